"""A stiff source never limits the step, and is of second order where it is slow."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import order_between, totals

import eno
from eno._schemes.steppers import STEPPERS


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-mc", "fd-weno5"])
@pytest.mark.parametrize("rate", [1e6, 1e12])
def test_a_fast_relaxation_reaches_its_equilibrium_law_at_the_waves_step(scheme, rate):
    problem = replace(eno.problems.relaxation(100, rate), t_end=0.2)
    solution = eno.solve(problem, scheme)
    assert solution.steps == eno.solve(replace(problem, stiff_source=None), scheme).steps
    assert solution.error() < 2e-3
    assert_allclose(solution["v"], solution["u"] ** 2 / 2, atol=1e-13 + 100 / rate)
    assert totals(solution)[0] == pytest.approx(1, rel=1e-13)


def test_a_start_far_from_equilibrium_costs_only_a_first_step():
    problem = replace(eno.problems.relaxation(100), t_end=0.2)
    off = replace(problem, initial=lambda x: (problem.initial(x)[0], 0))
    assert eno.solve(off).error() < 0.004


def test_in_that_limit_finite_differences_keep_their_order():
    table = eno.convergence(
        lambda n: replace(eno.problems.relaxation(n, 1e12), t_end=0.1), "fd-weno5-z", [60, 120]
    )
    assert table.orders()[0] > 3.8


@pytest.mark.parametrize("stepper", [name for name in STEPPERS if name != "euler"])
def test_a_slow_source_is_of_second_order(stepper):
    def exact(x, t=0.0):
        return 1 / (1 / (2 + np.sin(2 * np.pi * (x - t))) + t + t**2)

    def error(cells):
        problem = eno.Problem(
            eno.Advection(1), eno.Grid((0, 1), cells=cells), exact, eno.Periodic(), 0.2,
            exact=exact,
            stiff_source=lambda u, x, t: -(1 + 2 * t) * u**2,
        )  # fmt: skip
        return eno.solve(problem, "fd-weno5", stepper=stepper, cfl=0.4).error()

    assert order_between(error(60), error(120)) > 1.85


@pytest.mark.parametrize("rate", [3, 30, 300, 1e8])
@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_reaction_keeps_its_fractions_positive_at_any_rate(rate, scheme):
    gas = eno.Euler(tracers=("fuel", "ash"))
    grid = eno.Grid((0, 1), (0, 1), cells=(9, 7), solid=lambda x, y: x + y < 0.3)

    def burn(q, x, y, t):
        return 0, 0, 0, 2 * rate * q[4], -rate * q[4], rate * q[4]

    problem = eno.Problem(gas, grid, (1, 0, 0, 1, 1, 0), eno.Wall(), 0.3, stiff_source=burn)
    least = []
    solution = eno.solve(
        problem, scheme, callback=lambda run: least.append(np.nanmin(run.state[4]))
    )
    fuel, ash, pressure = (solution[name][~grid.solid] for name in ("fuel", "ash", "pressure"))
    assert min(least) >= 0
    assert_allclose(fuel, np.exp(-0.3 * rate), atol=2e-3)
    assert_allclose(fuel + ash, 1, rtol=1e-12)
    assert_allclose(pressure, 1 + 0.8 * ash, rtol=1e-9)


def test_a_bistable_source_runs_away_from_its_unstable_root():
    problem = eno.Problem(
        eno.Advection(0.001), eno.Grid((0, 1), cells=20), lambda x: 0.45 + 0.1 * x,
        eno.Outflow(), 0.1,
        stiff_source=lambda u, x, t: -1e4 * u * (u - 1) * (u - 0.5),
    )  # fmt: skip
    assert_allclose(eno.solve(problem, dt=0.01)["u"], np.arange(20) >= 10, atol=1e-3)


def test_the_time_derivative_includes_it():
    problem = eno.problems.relaxation(20, 5)
    stiff, plain = eno.Simulation(problem), eno.Simulation(replace(problem, stiff_source=None))
    u, v = stiff.state
    assert_allclose(
        (stiff.rhs(0, stiff.state) - plain.rhs(0, stiff.state))[1], 5 * (u**2 / 2 - v), atol=1e-13
    )


def test_a_source_that_cannot_be_solved_is_named():
    sod = eno.problems.sod(20)
    with pytest.raises(eno.SolverError, match=r"stiff source is not finite in cell \(10,\)"):
        eno.solve(replace(sod, stiff_source=lambda q, x, t: (0, 0, np.log(0.5 - x))))
    with pytest.raises(eno.SolverError, match="stiff source has no physical solution"):
        eno.solve(replace(sod, stiff_source=lambda q, x, t: (0, 0, -1e12)))
    with pytest.raises(TypeError, match="stiff_source must be a function of"):
        replace(sod, stiff_source=lambda q: q)
    with pytest.raises(ValueError, match="no stages"):
        eno.solve(eno.problems.relaxation(20), "hancock")
