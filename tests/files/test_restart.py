"""Checkpoints continue a run to the same bits, whatever stopped it."""

import multiprocessing
import os
import resource
import signal
import time
from dataclasses import replace

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import density_wave, rough_problem, wavy_grid

import eno
from eno._cli import main
from eno._schemes.names import SCHEMES

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

OTHERS = {
    "non-convex": (eno.problems.buckley_leverett(40), None),
    "safeguards": (rough_problem((12, 9), 0.5), "fd-weno5"),
    "curved": (density_wave(wavy_grid((12, 9))), None),
    "moving inflow": (eno.problems.double_mach((32, 8)), None),
    "subcell": (eno.problems.sod(40), eno.FiniteDifference("eno3", sharpen="subcell")),
}
WAVE = density_wave(eno.Grid((0, 1), cells=30))


@pytest.mark.parametrize("name", [*SCHEMES, *OTHERS])
def test_the_same_bits_as_an_unbroken_run(name, tmp_path):
    problem, scheme = OTHERS.get(name, (WAVE, name))
    unbroken, resumed = (eno.Simulation(problem, scheme) for _ in range(2))
    for _ in range(3):
        unbroken.step()
    unbroken.checkpoint(tmp_path / "c")
    resumed.restore(tmp_path / "c")
    for simulation in (unbroken, resumed):
        simulation.advance(problem.t_end)
    assert_array_equal(resumed.state, unbroken.state)
    assert (resumed.steps, resumed.solution().stats) == (unbroken.steps, unbroken.solution().stats)


def in_child(function):
    child = multiprocessing.get_context("fork").Process(target=function)
    child.start()
    return child


def assert_same_files(one, other):
    assert eno.load(one).to_xarray().identical(eno.load(other).to_xarray())


@pytest.mark.parametrize("count", [3, pytest.param(20, marks=pytest.mark.slow)])
def test_kills_at_random_moments(count, tmp_path):
    problem = replace(eno.problems.step((30, 10)), t_end=0.04)
    options = {"save_at": np.linspace(0, 0.04, 3), "checkpoint_every": 0, "resume": True}

    def run(name):
        eno.solve(problem, output=tmp_path / f"{name}.nc", checkpoint=tmp_path / name, **options)

    for name in ("imports", "unbroken"):
        start = time.perf_counter()
        run(name)
    duration, rng, kills, attempt = time.perf_counter() - start, np.random.default_rng(0), 0, 0
    while kills < count:
        attempt += 1
        child = in_child(lambda name=str(attempt): run(name))
        time.sleep(rng.uniform(0, duration))
        child.kill()
        child.join()
        kills += child.exitcode == -signal.SIGKILL
        assert attempt < 200
        run(str(attempt))
        assert_same_files(tmp_path / f"{attempt}.nc", tmp_path / "unbroken.nc")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_the_run_and_then_stops_it(number, tmp_path):
    def stop(simulation):
        if simulation.steps == 4:
            os.kill(os.getpid(), number)

    child = in_child(lambda: eno.solve(WAVE, checkpoint=tmp_path / "c", callback=stop))
    child.join()
    assert child.exitcode != 0
    assert eno.load(tmp_path / "c").steps == 4
    resumed = eno.solve(WAVE, checkpoint=tmp_path / "c", resume=True)
    assert_array_equal(resumed.state, eno.solve(WAVE).state)


def test_a_full_disk_leaves_the_last_checkpoint(tmp_path):
    simulation = eno.Simulation(WAVE)
    simulation.checkpoint(tmp_path / "c")
    before = (tmp_path / "c").read_bytes()

    def save():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2,) * 2)
        simulation.step()
        try:
            simulation.checkpoint(tmp_path / "c")
        except OSError:
            os._exit(7)

    child = in_child(save)
    child.join()
    assert child.exitcode == 7
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def truncate(path):
    path.write_bytes(path.read_bytes()[:-100])


def change_a_value(path):
    with h5py.File(path, "r+") as file:
        file["state"][0, 1, 7] += 1e-15


def change_the_time(path):
    with h5py.File(path, "r+") as file:
        file.attrs["eno_restart"] = file.attrs["eno_restart"].replace(b'"t": 0.', b'"t": 1.')


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (truncate, "truncated"),
        (change_a_value, "state does not match"),
        (change_the_time, "header does not match"),
        (lambda path: eno.Simulation(WAVE, "fv-eno4").checkpoint(path), "order is 4 .* but 3"),
        (lambda path: eno.Simulation(WAVE, cfl=0.1).checkpoint(path), "cfl is 0.1"),
        (lambda path: eno.Simulation(eno.problems.sod(31)).checkpoint(path), r"shape is \[31\]"),
        (
            lambda path: eno.Simulation(replace(WAVE, equation=eno.Euler(2))).checkpoint(path),
            "gamma is 2",
        ),
        (lambda path: eno.solve(WAVE).save(path), "not a checkpoint"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_changes_nothing(damage, message, tmp_path):
    simulation = eno.Simulation(WAVE)
    simulation.checkpoint(tmp_path / "c.nc")
    damage(tmp_path / "c.nc")
    simulation.step()
    before = simulation.solution()
    with pytest.raises(ValueError, match=message):
        simulation.restore(tmp_path / "c.nc")
    assert simulation.t == before.t
    assert_array_equal(simulation.state, before.state)


def test_damage_to_the_heap_of_text_does_not_hang(tmp_path):
    """HDF5 loops for ever on a heap object of no size, so no setting may be kept there."""
    simulation = eno.Simulation(WAVE)
    simulation.checkpoint(tmp_path / "c")
    data = bytearray((tmp_path / "c").read_bytes())
    heap = data.index(b"GCOL") + 16
    data[heap : heap + 16] = bytes(16)
    (tmp_path / "c").write_bytes(data)
    child = in_child(lambda: (signal.alarm(60), simulation.restore(tmp_path / "c")))
    child.join()
    assert child.exitcode == 0


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run = "run sod --cells 30 --quiet --output run.nc --save-every 0.05 --checkpoint-every 60"
    for line, status, message in [
        (run, 0, "wrote run.nc"),
        (run, 2, "run.nc exists"),
        (f"{run} --resume", 0, "t = 0.2"),
        (f"{run} --resume --scheme fd-weno5", 2, "another run"),
        (f"{run} --overwrite --scheme fd-weno5", 0, "wrote run.nc"),
        ("run sod --output nowhere/run.nc", 2, "cannot write"),
        ("run sod --resume", 2, "need --output"),
        ("plot run.nc --time 0.1 --field pressure", 0, "wrote run.png"),
        ("plot run.nc --to run.gif", 0, "wrote run.gif"),
        ("plot run.png --to other.png", 2, "not a file of eno's"),
    ]:
        assert main(line.split()) == status, line
        assert message in "".join(capsys.readouterr())
    assert [frame.t for frame in eno.load("run.nc").frames] == pytest.approx(np.arange(5) / 20)
