"""A run that could never finish, or never fit, is refused before its first step."""

import resource
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

import eno
from eno._core import memory, resources

SOD = eno.problems.sod(1000)


def solve(**options):
    eno.solve(SOD, callback=pytest.fail, **options)


@pytest.mark.parametrize("times", [range(10**12), np.broadcast_to(0.1, (10**4, 10**3))])
def test_too_many_times(times):
    with pytest.raises(ValueError, match="times; the most is 1000000"):
        solve(save_at=times)


@pytest.mark.parametrize("output", [None, "run.pvd"])
def test_frames_that_cannot_fit_in_memory(output, tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "machine_memory", lambda: 1e9)
    with pytest.raises(MemoryError, match=r"100000 frames needs about 2\.5 GB.*stream them"):
        solve(save_at=np.linspace(0, 0.2, 10**5), output=output and tmp_path / output)


@pytest.mark.parametrize("kind", [".nc", ".pvd", ".csv"])
def test_frames_that_cannot_fit_on_the_disk(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=1e12, free=2e7))
    with pytest.raises(OSError, match=r"1000 frames need about .* MB, but its disk has 20 MB free"):
        solve(save_at=np.linspace(0, 0.2, 1000), output=tmp_path / f"run{kind}")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("times", [None, np.linspace(0, 0.2, 1000)])
def test_a_step_too_short_to_finish(times):
    with pytest.raises(eno.SolverError, match=r"needs 1e\+10 steps"):
        solve(dt=2e-11, save_at=times)


def test_a_short_step_is_fine_for_a_short_way():
    simulation = eno.Simulation(SOD, dt=2e-11)
    simulation.advance(1e-10)
    assert simulation.steps == eno.solve(SOD, dt=2e-11, steps=5).steps == 5
    with pytest.raises(eno.SolverError, match="too small ever to finish"):
        simulation.advance(0.2)


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_ulimit(kind, monkeypatch):
    limits = {kind: (10**8, 10**8)}
    monkeypatch.setattr(resource, "getrlimit", lambda k: limits.get(k, [resource.RLIM_INFINITY]))
    with pytest.raises(MemoryError, match="112 MB of memory, but ulimit leaves"):
        eno.Grid((0, 1), cells=2 * 10**6)


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        (
            "0::/slurm/job/step\n",
            {"slurm/job/memory.max": "50000000", "slurm/job/step/memory.max": "max",
             "slurm/cpu.max": "150000 100000", "slurm/job/cpu.max": "max 100000"},
        ),
        (
            "4:memory:/slurm/job\n3:cpu,cpuacct:/job\n0::/\n",
            {"memory/slurm/memory.limit_in_bytes": "50000000",
             "memory/slurm/job/memory.limit_in_bytes": "9223372036854771712",
             "cpu,cpuacct/job/cpu.cfs_quota_us": "150000", "cpu,cpuacct/cpu.cfs_quota_us": "-1",
             "cpu,cpuacct/job/cpu.cfs_period_us": "100000", "cpu,cpuacct/cpu.cfs_period_us": "1"},
        ),
        ("0::/outside/a/container\n", {"memory.max": "50000000", "cpu.max": "150000 100000"}),
    ],
)  # fmt: skip
def test_nested_control_groups(groups, files, tmp_path, monkeypatch):
    for name, text in (files | {"cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(resources, "_PROCESS", tmp_path)
    monkeypatch.setattr(resources, "_GROUPS", tmp_path)
    assert resources.core_quota() == 1.5
    with pytest.raises(MemoryError, match="this machine has 50 MB"):
        eno.Grid((0, 1), cells=2 * 10**6)
