"""The claims of Katzer and Osher (1988) for ENO without the field-by-field decomposition."""

from functools import cache

import numpy as np
import pytest

import eno


@cache
def density(splitting, cells=190, mach=2.0, order=3):
    scheme = eno.FiniteDifference(eno.ENO(order), splitting)
    return eno.solve(eno.problems.shock_entropy(cells, mach), scheme, stepper="rk3")["density"]


def error(splitting, mach=2.0, order=3):
    fine = density("rndl", 190 * 15, mach)[7::15]
    return np.abs(density(splitting, mach=mach, order=order) - fine).mean()


@pytest.mark.parametrize("mach", [2.0, 3.2])
def test_ndrl_is_more_dissipative_than_rndl_and_nrdl_is_not(mach):
    assert error("ndrl", mach) > 1.1 * error("rndl", mach)
    assert error("nrdl", mach) == pytest.approx(error("rndl", mach), rel=0.15)


@pytest.mark.parametrize(
    ("splitting", "order"), [("rndl", 3), ("nrdl", 3), ("ndrl", 3), ("nfu", 2), ("nfa", 2)]
)
def test_a_moving_shock_leaves_under_one_per_cent_of_noise_at_the_safe_orders(splitting, order):
    problem = eno.problems.moving_shock(240)
    solution = eno.solve(problem, eno.FiniteDifference(eno.ENO(order), splitting), stepper="rk3")
    x, pressure = solution.grid.centers[0], solution["pressure"] * 1.4
    assert pressure[(x > 3) & (x < 3.8)] == pytest.approx(4.5, rel=0.01)
    assert x[np.argmax(pressure < 2.75)] == pytest.approx(4, abs=0.03)
