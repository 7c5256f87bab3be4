"""Installs from each kind of source into a new environment, and runs outside the checkout."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
QUICK_BUILD = "-Csetup-args=-Dsimd=false"

pytestmark = pytest.mark.slow


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install_and_run(folder, *source):
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    run("venv/bin/python", "-m", "pip", "install", *source, cwd=folder)
    assert "L1 error of density: 2." in run("venv/bin/eno", "run", "sod", cwd=folder)
    return run("venv/bin/eno", "info", cwd=folder)


def test_a_wheel_built_from_the_sdist(tmp_path):
    run(sys.executable, "-m", "build", QUICK_BUILD, "--outdir", tmp_path, ROOT, cwd=tmp_path)
    assert len(list(tmp_path.glob("eno_schemes-*.tar.gz"))) == 1
    assert "instruction set: baseline" in install_and_run(tmp_path, *tmp_path.glob("*.whl"))


def test_a_git_url_without_openmp(tmp_path):
    options = (QUICK_BUILD, "-Csetup-args=-Dopenmp=disabled")
    assert "no OpenMP" in install_and_run(tmp_path, *options, f"git+{ROOT.as_uri()}")
