import os
import pickle
import signal
import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import eno


def test_a_run_lands_on_every_time_asked_for():
    solution = eno.solve(eno.problems.sod(50), dt=0.003, save_at=[0.15, 0, 0.05, 0.2])
    assert [frame.t for frame in solution.frames] == [0, 0.05, 0.15, 0.2]
    assert solution.t == 0.2
    assert eno.solve(eno.problems.sod(50), dt=0.2 / 70).steps == 70


def test_stepping_by_hand_is_the_same_run():
    problem = eno.problems.lax(80)
    simulation = eno.Simulation(problem)
    state = simulation.state
    while simulation.t < problem.t_end:
        simulation.step()
    assert simulation.t == problem.t_end
    np.testing.assert_array_equal(state, eno.solve(problem).state)


def test_cfl_sums_over_the_axes():
    grid = eno.Grid((0, 1), (0, 1), cells=(10, 20))
    problem = eno.Problem(eno.Euler(), grid, (1.4, 2, -0.5, 1), eno.Periodic(), 1)
    assert eno.Simulation(problem, cfl=0.6).stable_dt() == pytest.approx(0.6 / (30 + 30))


def test_rhs_is_what_an_euler_step_takes():
    simulation = eno.Simulation(eno.problems.quadrants((12, 9)), stepper="euler")
    before = simulation.state.copy()
    rate = simulation.rhs(0, before.ravel())
    assert simulation.step(1e-3) == 1e-3
    np.testing.assert_array_equal(simulation.state, before + 1e-3 * rate.reshape(before.shape))


def test_a_callback_sees_every_step_and_may_change_the_state():
    times = []

    def speed_up(simulation):
        times.append(simulation.t)
        simulation.state = np.full(10, 4.0)

    problem = eno.Problem(eno.Burgers(), eno.Grid((0, 1), cells=10), 1, eno.Periodic(), 0.1)
    eno.solve(problem, cfl=0.5, callback=speed_up)
    assert times == pytest.approx([0.05, 0.0625, 0.075, 0.0875, 0.1])


def test_ctrl_c_leaves_the_last_whole_step():
    problem = eno.problems.quadrants((60, 50))
    interrupted, reference = eno.Simulation(problem), eno.Simulation(problem)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        interrupted.advance(1e4)
    interrupted.step(1e-4)
    for _ in range(interrupted.steps - 1):
        reference.step(reference.stable_dt())
    reference.step(1e-4)
    assert interrupted.t == reference.t
    np.testing.assert_array_equal(interrupted.state, reference.state)


def test_an_exception_in_mid_step_changes_nothing():
    def source(state, x, t):
        return np.zeros_like(state) if t < 0.05 else 1 / 0

    simulation = eno.Simulation(replace(eno.problems.sod(40), source=source), dt=0.004)
    with pytest.raises(ZeroDivisionError):
        simulation.advance(0.2)
    expected = eno.solve(replace(eno.problems.sod(40), t_end=simulation.t), dt=0.004)
    np.testing.assert_allclose(simulation.state, expected.state, atol=1e-13)


def test_memory():
    tracemalloc.start()
    try:
        simulation = eno.Simulation(eno.problems.quadrants((512, 400)), threads=2)
        simulation.step()
        held, peak = tracemalloc.get_traced_memory()
        assert peak < 10 * simulation.state.nbytes
        tracemalloc.reset_peak()
        simulation.step()
        assert tracemalloc.get_traced_memory()[1] - held < 20_000
    finally:
        tracemalloc.stop()


def test_only_a_progress_bar_prints(capsys):
    eno.solve(eno.problems.sod(20))
    assert capsys.readouterr() == ("", "")
    eno.solve(eno.problems.sod(20), progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cfl": 3}, "cfl=3 is unstable"),
        ({"cfl": 0}, "greater than 0"),
        ({"cfl": 0.5, "dt": 0.1}, "not both"),
        ({"dt": np.nan}, "must be finite"),
        ({"threads": 0}, "threads must be from 1"),
        ({"scheme": "eno"}, "nearest are fv-eno1"),
        ({"stepper": "rk9"}, "choose from euler, rk2"),
        ({"save_at": [0.3]}, "outside the run"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        eno.solve(eno.problems.sod(), **options)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"dt": 0.05}, "dt=0.05 is too large: its Courant number is 11.8"),
        ({}, {"dt": 1e-20}, "too small ever to finish"),
        (
            {"source": lambda q, x, t: np.where(x > 0.5, np.nan, 0 * q)},
            {},
            r"source is not finite in cell \(100,\)",
        ),
        (
            {"boundary": eno.Inflow(lambda x, t: (1, 0, 1 - 2 * (t > 0.1)))},
            {},
            "inflow at xmin: pressure must be positive",
        ),
    ],
)
def test_a_run_that_cannot_go_on_says_why(changes, options, message):
    with pytest.raises(eno.SolverError, match=message) as caught:
        eno.solve(replace(eno.problems.sod(), **changes), **options)
    assert np.isfinite(caught.value.solution.state).all()


def test_a_spoilt_state_is_found():
    simulation = eno.Simulation(eno.problems.quadrants((12, 9)))
    simulation.state[0, 7, 2] = np.nan
    with pytest.raises(eno.SolverError, match="density nan") as caught:
        simulation.step()
    assert pickle.loads(pickle.dumps(caught.value)).cell == (7, 2)
