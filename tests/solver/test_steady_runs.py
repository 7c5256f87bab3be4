"""A steady run's options, files and failures."""

import os
import signal
from dataclasses import replace

import h5py
import numpy as np
import pytest
import steady_flows
from numpy.testing import assert_array_equal
from support import run_python

import eno
from eno._cli import main

NOZZLE = eno.problems.nozzle(40)


def test_the_residuals():
    solution, rough = eno.solve_steady(NOZZLE), eno.solve_steady(NOZZLE, tolerance=1e-3)
    assert (len(solution.residuals), max(solution.residuals)) == (solution.steps + 1, 1)
    assert rough.residuals == solution.residuals[: rough.steps + 1]
    assert rough.residuals[-1] <= 1e-3 < min(rough.residuals[:-1])
    assert eno.solve(replace(NOZZLE, t_end=0.1)).residuals == ()


def test_the_end_time_is_ignored():
    short, long = (eno.solve_steady(replace(NOZZLE, t_end=t)) for t in (0, 1e9))
    assert_array_equal(short.state, long.state)


def test_a_tolerance_under_round_off_still_ends():
    assert eno.solve_steady(NOZZLE, tolerance=1e-30).residuals[-1] < 1e-11


def test_threads_change_no_bit():
    problem = steady_flows.reflection(eno.Grid((0, 4), (0, 1), cells=(150, 70)))
    one, three = (eno.solve_steady(problem, tolerance=0.3, threads=n) for n in (1, 3))
    assert one.steps > 1
    assert_array_equal(one.state, three.state)


def test_a_flow_with_no_steady_state_stalls():
    sides = {"xmin": eno.Inflow(1.0), "xmax": eno.Outflow()}
    runaway = eno.Problem(
        eno.Advection(1), eno.Grid((0, 1), cells=20), 1.0, sides, 1, lambda u, x, t: 5 + u**2
    )
    with pytest.raises(
        eno.SolverError, match=r"the residual is still .* largest in cell"
    ) as caught:
        eno.solve_steady(runaway)
    assert caught.value.solution.residuals[-1] > 1e-8
    assert np.isfinite(caught.value.solution.state).all()


def test_a_source_that_is_not_finite():
    with pytest.raises(eno.SolverError, match="source is not finite in cell"):
        eno.solve_steady(replace(NOZZLE, source=lambda q, x, t: q * np.nan))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "lax-wendroff"}, "takes whole steps"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": 1}, "tolerance must be under 1"),
        ({"max_steps": -1}, "max_steps"),
        ({"resume": True}, "resume needs checkpoint"),
        ({"problem": eno.problems.step((30, 10), corner_treatment=True)}, "can only be marched"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        eno.solve_steady(**{"problem": NOZZLE} | options)


@pytest.mark.parametrize("steps", [2, 9])
@pytest.mark.parametrize("problem", [NOZZLE, steady_flows.bump((24, 10))], ids=["nozzle", "bump"])
def test_a_resumed_run_has_the_same_bits(problem, steps, tmp_path):
    files = {"checkpoint": tmp_path / "c", "output": tmp_path / "run.nc", "resume": True}
    with pytest.raises(eno.SolverError, match=f"max_steps is {steps}"):
        eno.solve_steady(problem, max_steps=steps, **files)
    resumed, unbroken = eno.solve_steady(problem, **files), eno.solve_steady(problem)
    for solution in (resumed, eno.load(tmp_path / "run.nc"), eno.solve_steady(problem, **files)):
        assert_array_equal(solution.state, unbroken.state)
        for name in ("residuals", "steps", "stats", "scheme"):
            assert getattr(solution, name) == getattr(unbroken, name)
    assert_array_equal(resumed.to_xarray().residuals, unbroken.residuals)


def test_a_fresh_process_knows_the_scheme_of_a_file(tmp_path):
    solution = eno.solve_steady(NOZZLE, output=tmp_path / "run.nc")
    result = run_python(f"import eno; print(eno.load({str(tmp_path / 'run.nc')!r}).scheme)")
    assert result.stdout.strip() == repr(solution.scheme), result.stderr


def test_a_signal_saves_the_run(tmp_path):
    calls = []

    def source(q, x, t):
        calls.append(t)
        if len(calls) == 200:
            os.kill(os.getpid(), signal.SIGINT)
        return 0 * q

    problem, path = replace(NOZZLE, source=source), tmp_path / "c"
    with pytest.raises(KeyboardInterrupt):
        eno.solve_steady(problem, checkpoint=path)
    assert eno.load(path).steps > 0
    resumed = eno.solve_steady(problem, checkpoint=path, resume=True)
    assert resumed.residuals == eno.solve_steady(problem).residuals


def test_checkpoints_that_do_not_fit_are_refused(tmp_path):
    steady = eno.solve_steady(NOZZLE, checkpoint=tmp_path / "steady")
    marching = eno.Simulation(NOZZLE, steady.scheme)
    marching.checkpoint(tmp_path / "marching")
    with pytest.raises(ValueError, match="stepper is steady in the file"):
        marching.restore(tmp_path / "steady")
    with pytest.raises(ValueError, match="but steady here"):
        eno.solve_steady(NOZZLE, checkpoint=tmp_path / "marching", resume=True)
    with h5py.File(tmp_path / "steady", "r+") as file:
        file["residuals"][-1] = 0.5
    with pytest.raises(ValueError, match="residuals do not match"):
        eno.solve_steady(NOZZLE, checkpoint=tmp_path / "steady", resume=True)


def test_the_command_line(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = "run nozzle --cells 40 --steady --output n.nc --resume --plot n.png"
    assert main(line.split()) == 0
    out, err = capsys.readouterr()
    solution = eno.solve_steady(NOZZLE)
    summary = f"residual {solution.residuals[-1]:.1e} after {solution.steps} steps"
    assert (out.startswith(summary), summary in err, "100%" in err) == (True, True, True)
    assert_array_equal(eno.load("n.nc").state, solution.state)
    line = "run nozzle --cells 40 --steady --scheme fd-eno2 --tolerance 1e-3 --quiet"
    assert main(line.split()) == 0
    assert "smoothed to FiniteDifference(WENO(3, weights='smooth')" in capsys.readouterr().out


@pytest.mark.parametrize(
    "options",
    ["--steady --cfl 0.5", "--steady --t-end 1", "--steady --animate a.gif", "--tolerance 1"],
)
def test_options_that_do_not_apply(options, capsys):
    assert main(["run", "nozzle", *options.split()]) == 2
    assert "--steady" in capsys.readouterr().err
