"""Ctrl-C, second threads and forks."""

import signal
from concurrent.futures import ThreadPoolExecutor

import h5netcdf
import h5py
import pytest
from numpy.testing import assert_array_equal
from support import run_python
from threadpoolctl import threadpool_info

import eno

SOD = eno.problems.sod(30)


class Interrupting:
    """Python drops what is raised in a finaliser, and HDF5's wrappers run many."""

    def __del__(self):
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("action", ["checkpoint", "restore", "save", "load"])
def test_ctrl_c_is_not_lost_in_hdf5(action, tmp_path, monkeypatch):
    simulation, path = eno.Simulation(SOD), tmp_path / "c.nc"
    simulation.checkpoint(path)
    kind, once = h5netcdf.File if action in ("checkpoint", "save") else h5py.File, [Interrupting]

    def leave(*arguments, leave=kind.__exit__):
        while once:
            once.pop()()
        leave(*arguments)

    monkeypatch.setattr(kind, "__exit__", leave)
    owner = {"save": simulation.solution(), "load": eno}.get(action, simulation)
    with pytest.raises(KeyboardInterrupt):
        getattr(owner, action)(path)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert list(tmp_path.iterdir()) == [path]


def test_a_second_ctrl_c_stops_a_blocked_callback(tmp_path):
    def blocked(simulation):
        for count in (1, 2):
            sent.append(count)
            signal.raise_signal(signal.SIGINT)
        sent.append("and it went on")

    sent = []
    with pytest.raises(KeyboardInterrupt):
        eno.solve(SOD, checkpoint=tmp_path / "c", callback=blocked)
    assert (sent, eno.load(tmp_path / "c").steps) == ([1, 2], 0)


def test_the_programs_own_handler_runs_once_the_step_is_saved(tmp_path):
    def send(simulation):
        for _ in range(2 * (simulation.steps in (2, 5))):
            signal.raise_signal(signal.SIGTERM)

    def handler(*_):
        saved.append(eno.load(tmp_path / "c").steps)

    saved, earlier = [], signal.signal(signal.SIGTERM, handler)
    try:
        assert eno.solve(SOD, checkpoint=tmp_path / "c", callback=send).t == SOD.t_end
    finally:
        assert signal.signal(signal.SIGTERM, earlier) is handler
    assert saved == [2, 5]


def test_a_second_thread_is_refused_and_changes_nothing(tmp_path):
    simulation, alone = eno.Simulation(SOD), eno.Simulation(SOD)
    calls = [
        simulation.step,
        simulation.stable_dt,
        lambda: simulation.advance(0.1),
        lambda: simulation.rhs(0, alone.state),
        lambda: simulation.checkpoint(tmp_path / "c"),
        lambda: simulation.restore(tmp_path / "c"),
        lambda: setattr(simulation, "state", 2 * alone.state),
    ]

    def intrude(t, state):
        for call in calls:
            with pytest.raises(RuntimeError, match="another thread"):
                pool.submit(call).result()

    with ThreadPoolExecutor(1) as pool:
        simulation.step(before_stage=intrude)
        pool.submit(simulation.step).result()  # in turn is fine
    alone.step()
    alone.step()
    assert_array_equal(simulation.state, alone.state)


@pytest.mark.parametrize("used", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_a_child_that_is_first_to_import_eno(used):
    """It keeps its threads unless the parent has had OpenMP's."""
    libraries = [x["filepath"] for x in threadpool_info() if x["prefix"] == "libgomp"]
    if not libraries:
        pytest.skip("only GNU's OpenMP hangs")
    result = run_python(f"""if True:
        import ctypes, os, signal
        if {used}:
            nothing = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None)
            ctypes.CDLL({libraries[0]!r}).GOMP_parallel(nothing, None, 2, 0)
        os.environ["OMP_NUM_THREADS"] = "2"
        if os.fork():
            raise SystemExit(os.wait()[1] != 0)
        signal.alarm(60)
        import eno
        eno.solve(eno.problems.quadrants(100), steps=1, threads=2)
        eno.show_config()
    """)
    assert f"threads: {1 if used else 2}" in result.stdout, result.stderr
