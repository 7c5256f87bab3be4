"""The same bits on every machine setting, and under every symmetry."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import cycle, product
from pathlib import Path

import numpy as np
import pytest
from fingerprints import SCHEMES
from support import random_gas, rough_problem, run_python

import eno
from eno._compiled import AVAILABLE
from eno._core import tiles
from eno._schemes.names import CLASSIC


def mirror_x(state):
    return state[:, ::-1] * np.reshape([1, -1, 1, 1, 1][: len(state)], (-1, 1, 1))


def swap(state):
    return state[[0, 2, 1, *range(3, len(state))]].transpose(0, 2, 1)


def mirror_y(state):
    return swap(mirror_x(swap(state)))


def fingerprints(t_end, threads, **environment):
    code = f"import sys; sys.path[:0] = [{str(Path(__file__).parents[1])!r}]; import fingerprints"
    code += f"; fingerprints.main({t_end}, {threads})"
    result = run_python(code, os.environ | {"OMP_WAIT_POLICY": "passive"} | environment)
    assert result.stdout.count("\n") == len(SCHEMES) + 4, result.stderr
    return result.stdout


@pytest.mark.parametrize(
    ("t_end", "runs"),
    [
        (0.02, list(zip(cycle(AVAILABLE), (1, 2, 3)))),
        pytest.param(0.1, list(product(AVAILABLE, (1, 2, 3))), marks=pytest.mark.slow),
    ],
)
def test_every_instruction_set_and_thread_count_gives_the_same_bits(t_end, runs):
    assert len({fingerprints(t_end, threads, ENO_SIMD=simd) for simd, threads in runs}) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("compiler", "option"),
    [
        ("cc", "-Dc_args=-DENO_WIDTH=1"),
        ("cc", "-Dc_args=-DENO_WIDTH=8"),
        ("clang", "-Dsimd=true"),
    ],
    ids=["plain C", "eight lanes", "Clang"],
)
def test_other_builds_give_the_same_bits(tmp_path, compiler, option):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    options = [f"-Csetup-args={x}" for x in ("-Dsimd=false", option)]
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path, *options]
    subprocess.run(
        [*install, Path(__file__).parents[2]], env=os.environ | {"CC": compiler}, check=True
    )
    environment = {"PYTHONPATH": str(tmp_path), "ENO_SIMD": ""}
    assert (
        str(tmp_path)
        in run_python("import eno; print(eno.__file__)", os.environ | environment).stdout
    )
    assert fingerprints(0.02, 1, **environment) == fingerprints(0.02, 1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_mirrored_and_swapped_data_give_that_answer(scheme):
    plain = eno.solve(rough_problem((19, 14), 1), scheme)
    for transform in (mirror_x, mirror_y, swap):
        image = eno.solve(rough_problem((19, 14), 1, transform), scheme)
        np.testing.assert_array_equal(image.state, transform(plain.state))
        assert image.stats == plain.stats


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-eno5", "fv-weno5", "fv-upwind4"])
def test_symmetric_functions_on_a_stretched_grid_stay_symmetric(scheme):
    edges = np.sinh(np.arange(-12, 13) / 12)

    def initial(x, y):
        return 1 + np.exp(-(x * x + y * y)), 0, 0, np.where(abs(x) + abs(y) < 0.5, 5, 1)

    problem = eno.Problem(
        eno.Euler(), eno.Grid.from_edges(edges, edges), initial, eno.Wall(), 0.5,
        source=lambda q, x, y, t: (0, -x * q[0], -y * q[0], -(x * q[1] + y * q[2])),
    )  # fmt: skip
    state = eno.solve(problem, scheme).state
    for transform in (mirror_x, mirror_y, swap):
        np.testing.assert_array_equal(transform(state), state)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_tiles_leave_no_trace(monkeypatch, scheme):
    whole = eno.solve(rough_problem((30, 41), 1), scheme)
    monkeypatch.setitem(tiles._ROW, 2, 9)
    monkeypatch.setitem(tiles._CELLS, 2, 40)
    cut = eno.solve(rough_problem((30, 41), 1), scheme)
    np.testing.assert_array_equal(cut.state, whole.state)
    assert cut.stats == whole.stats
    assert whole.stats["flux_blends"] > 0


def threaded_run():
    return eno.solve(replace(eno.problems.quadrants(100), t_end=0.01), threads=2).state


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_does_not_hang():
    expected = threaded_run()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(threaded_run()), daemon=True)
    child.start()
    assert receiver.poll(60)
    np.testing.assert_array_equal(receiver.recv(), expected)
    child.join()


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-eno3", "fd-weno5", *CLASSIC])
def test_skipping_constant_strips_changes_no_bit(monkeypatch, scheme):
    """Other tiles put other faces in the strips that are skipped."""
    plateaus = np.repeat(random_gas((12,)), 290, axis=1)
    grid = eno.Grid((0, 1), cells=plateaus.shape[1])
    problems = [eno.Problem(eno.Euler(), grid, plateaus, eno.Outflow(), 0.002)]
    if scheme != "glimm":
        problems.append(replace(eno.problems.quadrants((40, 70)), t_end=0.03))
    expected = [eno.solve(problem, scheme).state for problem in problems]
    monkeypatch.setattr(tiles, "_ROW", {1: 50, 2: 12})
    monkeypatch.setattr(tiles, "_CELLS", {1: 50, 2: 100})
    for problem, state in zip(problems, expected, strict=True):
        np.testing.assert_array_equal(eno.solve(problem, scheme).state, state)
