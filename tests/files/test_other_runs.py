"""A checkpoint resumes only the run that wrote it, and one run cannot spoil another's files."""

import errno
import fcntl
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import density_wave, random_gas, wavy_edges

import eno
from eno._core.communicator import Communicator
from eno._solver.digests import own_digest, whole_digests

TESTS = Path(__file__).parents[1]
SOD, LINE = eno.problems.sod(30), eno.Grid((0, 1), cells=20)
PLANE = eno.Grid((0, 1), (0, 1), cells=(10, 7))


def hump(x, at):
    return 0.1 * np.maximum(1 - (10 * (x - at)) ** 2, 0)


def gas(grid=LINE, equation=None, initial=None):
    initial = (1, *[0] * len(grid.shape), 1) if initial is None else initial
    return eno.Problem(equation or eno.Euler(), grid, initial, eno.Outflow(), 0.02)


def bump(at):
    x, y = PLANE.nodes
    return gas(eno.CurvilinearGrid.from_nodes(x, y + hump(x, at) * (1 - y)))


def in_a_medium(at):
    law = eno.ConservationLaw(lambda q, a: a * q, 1, coefficients=lambda x: 1 + hump(x, at))
    return gas(equation=law, initial=1.0)


def stretched(at):
    edges = np.arange(11) / 10
    return gas(eno.Grid.from_edges(wavy_edges(5), edges + hump(edges, at) / 4))


MOVED = {
    "grid": bump,
    "grid, Cartesian": stretched,
    "initial state": lambda at: gas(initial=lambda x: (1 + (x < at), 0, 1)),
    "initial state, along y": lambda at: gas(PLANE, initial=lambda x, y: (1 + (y < at), 0, 0, 1)),
    "solid": lambda at: gas(eno.Grid((0, 1), cells=20, solid=lambda x: hump(x, at) > 0)),
    "area": lambda at: gas(eno.Grid((0, 1), cells=20, area=lambda x: 1 + hump(x, at))),
    "bed": lambda at: gas(equation=eno.ShallowWater(bed=lambda x: hump(x, at)), initial=(1, 0)),
    "medium": in_a_medium,
    "potential": lambda at: gas(equation=eno.Euler(potential=lambda x: hump(x, at))),
    "velocity field": lambda at: gas(PLANE, eno.Advection(lambda x, y: (1, 1 + hump(x, at))), 1.0),
}


@pytest.mark.parametrize("name", MOVED)
def test_a_moved_feature_makes_another_run(name, tmp_path):
    files = {"checkpoint": tmp_path / "c", "resume": True}
    first = eno.solve(MOVED[name](0.4), **files)
    with pytest.raises(ValueError, match=f"another run: .*{name.split(',')[0]}"):
        eno.solve(MOVED[name](0.6), **files)
    again = eno.solve(MOVED[name](0.4), callback=pytest.fail, **files)
    assert_array_equal(again.state, first.state)


def test_a_steady_run_is_compared_too(tmp_path):
    eno.solve_steady(bump(0.4), checkpoint=tmp_path / "c")
    with pytest.raises(ValueError, match="its grid changed"):
        eno.solve_steady(bump(0.6), checkpoint=tmp_path / "c", resume=True)


def test_another_machines_round_off_is_the_same_run(tmp_path):
    def problem(seed):
        def noisy(values):
            return values * (1 + 4e-16 * np.random.default_rng(seed).normal(size=values.shape))

        grid = eno.CurvilinearGrid.from_nodes(*map(noisy, bump(0.4).grid.nodes))
        return eno.Simulation(gas(grid, initial=noisy(random_gas(grid.shape))))

    first, second = problem(0), problem(1)
    first.step()
    first.checkpoint(tmp_path / "c")
    second.restore(tmp_path / "c")
    assert_array_equal(second.state, first.state)


@given(st.tuples(st.integers(0, 39), st.integers(0, 29), st.integers(0, 6)), st.integers(-90, 90))
def test_a_millionth_in_any_cell_shows_in_any_units(cell, exponent):
    grid = eno.Grid(*[(0, 1)] * 3, cells=(40, 30, 7))
    rows = np.full((2, *grid.shape), 10.0**exponent)
    rows[(1, *cell)] *= 1 + 1e-6
    plain, changed = np.array(own_digest(grid, rows))
    assert np.abs(plain - changed)[:2].max() > plain[2]


def test_the_digest_of_stored_checkpoints_does_not_drift():
    """Its weights are part of the format."""

    def weight(cell, axis, which):
        mixed = 6 * cell + 2 * axis + which
        for factor in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
            mixed = mixed * factor % 2**64
            mixed ^= mixed >> 29
        return (mixed - 2**64 * (mixed >= 2**63)) / 2**63

    row = random_gas(PLANE.shape)[0]
    sums = [
        np.mean([x * weight(i, 0, k) * weight(j, 1, k) for (i, j), x in np.ndenumerate(row)])
        for k in (1, 2)
    ]
    digests = whole_digests(gas(PLANE), True, own_digest(PLANE, [row]), Communicator())
    assert digests["initial state"][0][:2] == pytest.approx(sums, abs=1e-15)


def test_version_1_is_compared_on_its_nodes():
    ramp = eno.load(TESTS / "released/983d4c4/ramp.checkpoint")
    x, y = map(np.array, ramp.grid.nodes)
    x[len(x) // 2, 2] += 1e-5
    moved = replace(eno.problems.ramp(ramp.grid.shape), grid=eno.CurvilinearGrid.from_nodes(x, y))
    with pytest.raises(ValueError, match="another run"):
        eno.Simulation(moved, ramp.scheme).restore(TESTS / "released/983d4c4/ramp.checkpoint")


def test_a_streamed_output_of_version_1_goes_on(tmp_path):
    output, checkpoint = (
        shutil.copyfile(TESTS / "version_1" / name, tmp_path / name)
        for name in ("sod.nc", "sod.checkpoint")
    )
    solution = eno.solve(SOD, save_at=[0, 0.1], output=output, checkpoint=checkpoint, resume=True)
    assert_array_equal(eno.load(output).state, solution.state)


def test_the_output_of_another_grid_is_not_continued(tmp_path):
    eno.solve(bump(0.4), checkpoint=tmp_path / "c")
    eno.solve(bump(0.6), output=tmp_path / "run.nc")
    with pytest.raises(ValueError, match="another grid"):
        eno.solve(bump(0.4), output=tmp_path / "run.nc", checkpoint=tmp_path / "c", resume=True)


def meanwhile(function):
    """A callback that, once, calls a function in another thread as if it were another job."""

    def callback(simulation):
        if simulation.steps == 2:
            with ThreadPoolExecutor() as pool:
                pool.submit(function).result()

    return callback


@pytest.mark.parametrize("kind", ["output", "checkpoint"])
def test_a_second_writer_is_refused(kind, tmp_path):
    path, other = tmp_path / "run.nc", density_wave(LINE)

    def second():
        with pytest.raises(OSError, match=r"run\.nc: another run is writing it"):
            eno.solve(other, overwrite=True, **{kind: path})
        with pytest.raises(OSError, match="another run is writing it"):
            eno.solve(other).save(path)

    first = eno.solve(SOD, callback=meanwhile(second), **{kind: path})
    assert_array_equal(eno.load(path).state, first.state)
    assert list(tmp_path.iterdir()) == [path]


def test_other_programs_may_read_while_frames_stream(tmp_path):
    def read():
        with h5py.File(tmp_path / "run.nc") as file:
            seen.extend([file["time"][0], eno.load(tmp_path / "run.nc").t])

    seen = []
    eno.solve(SOD, save_at=[0], output=tmp_path / "run.nc", callback=meanwhile(read))
    assert seen == [0, 0]


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, 524])
def test_without_locks_the_first_writer_fails_and_the_file_is_whole(number, tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(number, "no locks")

    monkeypatch.setattr(fcntl, "flock", refuse)
    path, other = tmp_path / "run.nc", density_wave(LINE)
    second = meanwhile(lambda: eno.solve(other, output=path, overwrite=True))
    with pytest.raises(OSError, match="replaced or removed during the run"):
        eno.solve(SOD, output=path, callback=second)
    assert_array_equal(eno.load(path).state, eno.solve(other).state)
    assert list(tmp_path.iterdir()) == [path]
