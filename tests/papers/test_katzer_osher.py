"""The claims of Katzer and Osher (1988) for ENO without the field-by-field decomposition."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import density_wave

import eno


@cache
def density(splitting, cells=190, mach=2.0, order=3):
    scheme = eno.FiniteDifference(eno.ENO(order), splitting)
    return eno.solve(eno.problems.shock_entropy(cells, mach), scheme, stepper="rk3")["density"]


def error(splitting, mach=2.0, order=3):
    fine = density("rndl", 190 * 15, mach)[7::15]
    return np.abs(density(splitting, mach=mach, order=order) - fine).mean()


@pytest.mark.slow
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


WITH_BETA = ["llf", "lf", "rndl", "nrdl", "ndrl", "nfu", "nfa"]


def periodic(equation, initial):
    cells = np.shape(initial)[1:]
    grid = eno.Grid(*((0, n) for n in cells), cells=cells)
    return eno.Problem(equation, grid, initial, eno.Periodic(), 1)


@pytest.mark.parametrize("splitting", ["rndl", "nrdl", "nfa"])
def test_beta_enters_the_flux_of_a_linear_system_as_in_3_36(splitting):
    matrix, beta = np.array([[0.5, 4], [1, 0.5]]), 1.7
    speeds, right = np.linalg.eig(matrix)
    damping = beta * right @ np.diag(np.abs(speeds)) @ np.linalg.inv(right)
    u = np.random.default_rng(0).uniform(-1, 1, (2, 20))

    def upwind3(f, sense):
        return (5 * f + 2 * np.roll(f, -sense, 1) - np.roll(f, sense, 1)) / 6

    up, down = (upwind3((matrix + sense * damping) @ u / 2, sense) for sense in (1, -1))
    flux = up + np.roll(down, -1, 1)
    scheme = eno.FiniteDifference("upwind3", splitting, beta=beta)
    rate = eno.Simulation(periodic(eno.LinearSystem(matrix), u), scheme).rhs(0, u)
    assert rate == pytest.approx(np.roll(flux, 1, 1) - flux, abs=1e-13)


@pytest.mark.parametrize("splitting", WITH_BETA)
def test_the_ends_of_betas_range_are_the_upwind_and_lax_friedrichs_schemes(splitting):
    u = np.random.default_rng(1).uniform(-1, 1, (1, 20))
    problem, below, above = periodic(eno.Advection(-0.25), u), np.roll(u, 1), np.roll(u, -1)
    steps = {1: u + (above - u) / 4, 4: (above + below) / 2 + (above - below) / 8}
    for beta, expected in steps.items():
        scheme = eno.FiniteDifference("eno1", splitting, beta=beta)
        assert eno.solve(problem, scheme, dt=1).state == pytest.approx(expected, abs=1e-14)


def test_beta_damps_along_every_axis():
    u = np.random.default_rng(2).uniform(-1, 1, (1, 7, 5, 6))
    velocity = (1, -2, 3)
    plain, damped = (
        eno.Simulation(
            periodic(eno.Advection(velocity), u), eno.FiniteDifference("eno1", "rndl", beta=beta)
        ).rhs(0, u)
        for beta in (1, 3)
    )
    bends = (np.roll(u, 1, axis) - 2 * u + np.roll(u, -1, axis) for axis in (1, 2, 3))
    assert damped - plain == pytest.approx(sum(map(np.multiply, np.abs(velocity), bends)))


@pytest.mark.parametrize("splitting", WITH_BETA)
def test_beta_smears_a_gas_and_keeps_its_order(splitting):
    plain, damped = (eno.FiniteDifference("eno3", splitting, beta=beta) for beta in (1, 2.5))
    tube = eno.problems.sod(100)
    assert 1.1 < eno.solve(tube, damped).error() / eno.solve(tube, plain).error() < 2
    table = eno.convergence(lambda n: density_wave(eno.Grid((0, 1), cells=n)), damped, [40, 80])
    assert table.orders()[0] > 2.7


def test_beta_limits_the_step_as_in_3_33():
    scheme, tube = eno.FiniteDifference("eno3", "rndl", beta=10), eno.problems.sod(100)
    density = eno.solve(tube, scheme)["density"]
    assert 0.124 < density.min() < density.max() < 1.001
    with pytest.raises(ValueError, match=r"up to 0\.1 "):
        eno.Simulation(tube, scheme, cfl=0.11)


def test_a_file_keeps_beta(tmp_path):
    scheme = eno.FiniteDifference("eno3", "ndrl", beta=1.5)
    eno.solve(eno.problems.sod(20), scheme).save(tmp_path / "sod.nc")
    assert eno.load(tmp_path / "sod.nc").scheme == scheme != replace(scheme, beta=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"splitting": "rndl", "beta": 0.9}, "beta must be at least 1"),
        ({"beta": 2}, "one of the splittings 'llf'"),
        ({"splitting": "van-leer", "beta": 2}, "one of the splittings 'llf'"),
        ({"splitting": "llf", "sharpen": "subcell", "beta": 2}, "no sharpening"),
    ],
)
def test_a_beta_that_cannot_work(options, message):
    with pytest.raises(ValueError, match=message):
        eno.FiniteDifference("eno3", **options)
