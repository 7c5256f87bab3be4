"""Any number of ranks gives the serial run's bits."""

import os
import subprocess
import sys
from pathlib import Path

import on_ranks
import pytest
from numpy.testing import assert_array_equal

import eno
from eno._solver.ranks import blocks_along


def mpiexec(ranks, *arguments):
    command = [Path(sys.executable).with_name("mpiexec"), "-n", str(ranks), sys.executable, "-P"]
    settings = {"PYTHONPATH": str(Path(__file__).parents[1]), "MPIEXEC_TIMEOUT": "280"}
    return subprocess.run(
        [*command, *arguments], env=os.environ | settings, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "ranks", [4, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))]
)
def test_bits_files_and_errors(ranks, tmp_path):
    unbroken, resumed = (eno.Simulation(*on_ranks.cases()["step"]) for _ in range(2))
    unbroken.step()
    unbroken.checkpoint(tmp_path / "serial.checkpoint")
    result = mpiexec(ranks, "-m", "mpi4py", on_ranks.__file__, tmp_path)
    assert result.returncode == 0, result.stderr
    unbroken.step()
    resumed.restore(tmp_path / "ranks.checkpoint")
    assert_array_equal(resumed.state, unbroken.state)


def test_the_command_line(tmp_path):
    run = ["-m", "eno", "run", "sod", "--cells", "50", "--quiet", "--output", tmp_path / "run.nc"]
    result = mpiexec(4, *run)
    assert result.stdout.count("L1 error") == 1, result.stderr
    assert_array_equal(eno.load(tmp_path / "run.nc").state, eno.solve(eno.problems.sod(50)).state)
    result = mpiexec(2, *run)
    assert (result.returncode, result.stderr.count("exists")) == (2, 1)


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
