"""`solve(..., steps=n)`."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import eno

SOD = eno.problems.sod(30)


@pytest.mark.parametrize("count", [0, 1, 40])
@pytest.mark.parametrize(
    ("problem", "scheme"),
    [(SOD, None), (SOD, "glimm"), (eno.problems.step((15, 5)), "fd-eno2")],
)
def test_the_steps_are_those_of_a_run_without_end(problem, scheme, count):
    simulation = eno.Simulation(replace(problem, t_end=100), scheme)
    for _ in range(count):
        simulation.step()
    solution = eno.solve(problem, scheme, steps=count)
    assert (solution.steps, solution.t) == (count, simulation.t)
    assert_array_equal(solution.state, simulation.state)


def test_a_pulse_arrives_in_a_still_medium():
    pulse = eno.Inflow(lambda x, t: np.exp(-400 * (t - 0.3) ** 2) + 0 * x)
    sides = {"xmin": pulse, "xmax": eno.Outflow()}
    problem = eno.Problem(eno.Burgers(), eno.Grid((0, 1), cells=100), 0.0, sides, 1)
    solution = eno.solve(problem, steps=150)
    assert solution["u"].mean() == pytest.approx(np.sqrt(np.pi / 800) / 2, rel=0.03)


def test_a_fixed_step_passes_the_end_time(capsys):
    seen = []
    solution = eno.solve(
        SOD, dt=0.01, steps=23, callback=lambda run: seen.append(run.steps), progress=True
    )
    assert (solution.t, seen) == (pytest.approx(0.23), list(range(1, 24)))
    assert solution.error() < 0.02
    assert "step 23 of 23" in capsys.readouterr().err


def test_frames_are_kept_as_far_as_the_steps_go(tmp_path):
    for output in (None, tmp_path / "run.nc"):
        with pytest.warns(UserWarning, match="no frame from 9 on"):
            solution = eno.solve(SOD, dt=0.01, steps=4, save_at=[0, 0.015, 9], output=output)
        solution = eno.load(output) if output else solution
        assert [(frame.t, frame.steps) for frame in solution.frames] == [(0, 0), (0.015, 2)]
        assert (solution.t, solution.steps) == (pytest.approx(0.035), 4)


def test_a_resumed_run_counts_from_the_start(tmp_path):
    options = {"output": tmp_path / "run.nc", "checkpoint": tmp_path / "c", "resume": True}
    for count in (5, 5, 9):
        eno.solve(SOD, steps=count, save_at=[0.01], **options)
        unbroken = eno.solve(SOD, steps=count, save_at=[0.01])
        assert_array_equal(eno.load(options["output"]).state, unbroken.state)
    with pytest.raises(ValueError, match="after 9 steps, past the end"):
        eno.solve(SOD, steps=8, save_at=[0.01], **options)


@pytest.mark.parametrize("count", [-1, 2.5, True, 10**10])
def test_a_bad_count(count):
    with pytest.raises((ValueError, TypeError), match="steps must be"):
        eno.solve(SOD, steps=count)
