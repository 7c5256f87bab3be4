"""Installs from each kind of source into a new environment, and runs outside the checkout."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
QUICK_BUILD = "-Csetup-args=-Dsimd=false"

pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path):
    """Runs a command of a new environment, which sees nothing of the present one."""
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    scripts = str(tmp_path / "venv/bin")

    def run(*command, has_compiler=True):
        path = os.pathsep.join([scripts, *os.get_exec_path() * has_compiler])
        environment = os.environ | {"PATH": path, "PYTHONPATH": ""}
        result = subprocess.run(
            list(map(str, command)), cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


def test_a_manylinux_wheel_from_the_sdist_needs_no_compiler(run, tmp_path):
    run("pip", "install", "build", "auditwheel", "patchelf")
    run("python", "-m", "build", QUICK_BUILD, "--outdir", tmp_path, ROOT)
    assert len(list(tmp_path.glob("eno_schemes-*.tar.gz"))) == 1
    run("auditwheel", "repair", *tmp_path.glob("*.whl"))
    (wheel,) = tmp_path.glob("wheelhouse/*manylinux*.whl")
    run("pip", "install", f"{wheel}[plot]", has_compiler=False)
    info = run("eno", "info", has_compiler=False)
    assert "instruction set: baseline" in info
    assert "(OpenMP)" in info
    assert "L1 error of density: 2." in run("eno", "run", "sod", has_compiler=False)
    run("eno", "run", "step", "--plot", "step.png", has_compiler=False)
    assert (tmp_path / "step.png").read_bytes().startswith(b"\x89PNG")


def test_a_git_url_without_openmp(run):
    run("pip", "install", QUICK_BUILD, "-Csetup-args=-Dopenmp=disabled", f"git+{ROOT.as_uri()}")
    assert "L1 error of density: 2." in run("eno", "run", "sod")
    assert "no OpenMP" in run("eno", "info")


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the oldest releases have no wheels for it")
def test_every_dependency_at_its_lower_bound(run, tmp_path):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras = settings["project"]["optional-dependencies"]
    needs = [*settings["build-system"]["requires"], *settings["project"]["dependencies"]]
    needs += [need for name, extra in extras.items() if name != "test" for need in extra]
    assert [need for need in needs if ">=" not in need and "eno-schemes" not in need] == []
    pins = {need.replace(">=", "==") for need in needs if ">=" in need}
    run("pip", "install", *pins, "ninja", "patchelf", "mpich", "pytest-xdist", "hypothesis", "vtk")
    run("pip", "install", "--no-build-isolation", "--no-deps", QUICK_BUILD, ROOT)
    tests = ["cli", "drivers", "files", "papers", "released", "physics/test_tracing.py"]
    tests += ["solver/test_mpi.py", "solver/test_steady_runs.py"]
    # Old releases warn of what their own newer dependencies have deprecated.
    options = ["-W", "ignore::DeprecationWarning"]
    run("pytest", *options, *(ROOT / "tests" / x for x in tests))
    run("sphinx-build", "-q", ROOT / "docs", tmp_path / "site")
