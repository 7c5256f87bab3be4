"""Any number of ranks gives the serial run's bits."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import on_ranks
import pytest
from numpy.testing import assert_array_equal
from support import quick_and_slow

import eno
from eno._core import launcher
from eno._solver.ranks import blocks_along, share_of_cores


def mpiexec(ranks, *arguments, flags=(), seconds=280):
    command = [Path(sys.executable).with_name("mpiexec"), *flags, "-n", str(ranks)]
    paths = os.pathsep.join([str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    settings = {"PYTHONPATH": paths.rstrip(os.pathsep), "MPIEXEC_TIMEOUT": str(seconds)}
    return subprocess.run(
        [*command, sys.executable, "-P", *arguments],
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )


@quick_and_slow(("ranks", "extent"), [(2, "quick")], [(n, "all") for n in (1, 2, 3, 4)])
def test_bits_files_and_errors(ranks, extent, tmp_path):
    unbroken, resumed = (eno.Simulation(*on_ranks.cases()["step"]) for _ in range(2))
    unbroken.step()
    unbroken.checkpoint(tmp_path / "serial.checkpoint")
    limit = 280 if extent == "quick" else 1500
    result = mpiexec(ranks, "-m", "mpi4py", on_ranks.__file__, tmp_path, extent, seconds=limit)
    assert result.returncode == 0, result.stderr
    unbroken.step()
    resumed.restore(tmp_path / "ranks.checkpoint")
    assert_array_equal(resumed.state, unbroken.state)


@pytest.mark.slow
def test_the_command_line(tmp_path):
    run = ["-m", "eno", "run", "sod", "--cells", "50", "--quiet", "--output", tmp_path / "run.nc"]
    result = mpiexec(2, *run, flags=["-pmi-port"])  # which tells a rank only where to ask
    assert result.stdout.count("L1 error") == 1, result.stderr
    assert_array_equal(eno.load(tmp_path / "run.nc").state, eno.solve(eno.problems.sod(50)).state)


@pytest.mark.slow
def test_the_command_line_reports_once(tmp_path):
    (tmp_path / "run.nc").touch()
    result = mpiexec(4, "-m", "eno", "run", "sod", "--output", tmp_path / "run.nc")
    assert (result.returncode, result.stderr.count("exists")) == (2, 1)


@pytest.mark.slow
def test_an_interrupt_between_the_programs_own_calls_ends_every_rank():
    program = """if True:
        import eno
        from mpi4py import MPI
        simulation = eno.Simulation(eno.problems.sod(60), comm=MPI.COMM_WORLD)
        if MPI.COMM_WORLD.rank == 1:
            raise KeyboardInterrupt
        simulation.step()
    """
    result = mpiexec(2, "-c", program)
    assert result.returncode == 130, result.stderr


@pytest.mark.parametrize(
    ("variables", "size", "outcome"),
    [
        ({}, 4, None),
        ({"SLURM_STEP_NUM_TASKS": "4"}, 1, None),
        ({"PMI_RANK": "0", "PMI_SIZE": "1"}, 1, None),
        ({"PMIX_RANK": "0"}, 4, "world"),
        ({"PMIX_RANK": "2", "SLURM_STEP_NUM_TASKS": "4"}, 4, "world"),
        ({"PMIX_RANK": "0", "SLURM_STEP_NUM_TASKS": "4"}, 1, "MPI sees only one"),
        ({"OMPI_COMM_WORLD_RANK": "0", "OMPI_COMM_WORLD_SIZE": "2"}, 1, "MPI sees only one"),
        ({"PMIX_RANK": "1"}, None, "pip install mpi4py"),
    ],
)
def test_launchers(variables, size, outcome, monkeypatch):
    world = SimpleNamespace(size=size)
    monkeypatch.setattr(os, "environ", variables)
    monkeypatch.setitem(sys.modules, "mpi4py.MPI", size and SimpleNamespace(COMM_WORLD=world))
    if outcome in (None, "world"):
        assert launcher.launched_world() is (outcome and world)
    else:
        with pytest.raises((OSError, ImportError), match=outcome):
            launcher.launched_world()


@pytest.mark.parametrize(
    ("cores", "quota", "threads"),
    [
        ([range(64)] * 4, 64, 16),
        ([range(8)] * 8, 64, 1),
        ([range(3), range(3, 6)], 64, 3),
        ([range(12)] * 3 + [range(12, 24)], 64, 4),
        ([range(64)] * 2, 6, 3),
    ],
)
def test_ranks_share_the_cores_that_they_may_use(cores, quota, threads, monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr("eno._solver.ranks.thread_count", lambda _: len(cores[0]))
    monkeypatch.setattr("eno._solver.ranks.core_quota", lambda: quota)
    assert share_of_cores(set(cores[0]), list(map(set, cores))) == threads


@pytest.mark.parametrize(
    ("shape", "ranks", "blocks"),
    [
        ((100, 100), 4, (2, 2)),
        ((400, 20), 4, (4, 1)),
        ((5, 99), 3, (1, 3)),
        ((50,) * 3, 1000, (10,) * 3),
    ],
)
def test_the_cuts_are_shortest(shape, ranks, blocks):
    assert blocks_along(shape, ranks, 4) == blocks
