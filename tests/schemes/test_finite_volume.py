"""Accuracy of the finite-volume scheme."""

from dataclasses import replace

import numpy as np
import pytest
from support import SOLVERS, density_wave, order_between, wavy_edges

import eno


def vortex(cells):
    return replace(eno.problems.isentropic_vortex(cells), t_end=0.25)


@pytest.mark.parametrize("order", [3, 4, 5])
def test_design_order_on_the_vortex(order):
    table = eno.convergence(vortex, f"fv-eno{order}", [(80, 96), (160, 192)])
    assert table.orders()[0] > order - 0.35


@pytest.mark.parametrize(
    "order", [1, 2, 3, 4, *(pytest.param(k, marks=pytest.mark.slow) for k in (5, 6))]
)
def test_design_order_on_a_stretched_grid(order):
    def problem(n):
        return density_wave(eno.Grid.from_edges(wavy_edges(n), wavy_edges(3 * n // 4)), t_end=0.05)

    stepper = {"stepper": "rk5"} if order > 4 else {}
    assert (
        eno.convergence(problem, f"fv-eno{order}", [32, 64], **stepper).orders()[0] > order - 0.35
    )


@pytest.mark.parametrize(
    ("variables", "least", "most"), [("conserved", 2.7, 3.3), ("primitive", 1.8, 2.6)]
)
def test_only_primitive_variables_lower_the_order(variables, least, most):
    scheme = eno.FiniteVolume(eno.ENO(4 if variables == "primitive" else 3), variables=variables)
    assert least < eno.convergence(vortex, scheme, [(80, 96), (160, 192)]).orders()[0] < most


@pytest.mark.parametrize("riemann", SOLVERS)
@pytest.mark.parametrize("name", ["sod", "lax", "double_rarefaction"])
def test_shock_tubes_converge_with_every_solver(name, riemann):
    scheme = eno.FiniteVolume("eno3", riemann)
    table = eno.convergence(getattr(eno.problems, name), scheme, [100, 400])
    assert table.orders()[0] > 0.65
    assert table.errors()[-1] < 0.012


def test_first_order_lax_friedrichs_is_the_classical_scheme():
    u = np.random.default_rng(0).uniform(-1, 1, 20)
    problem = eno.Problem(eno.Burgers(), eno.Grid((0, 20), cells=20), u, eno.Periodic(), 0.4)
    found = eno.solve(problem, eno.FiniteVolume("eno1", "lax-friedrichs"), dt=0.4)["u"]
    above, below = np.roll(u, -1), np.roll(u, 1)
    np.testing.assert_allclose(found, (above + below) / 2 - 0.1 * (above**2 - below**2))


@pytest.mark.parametrize("order", range(1, 7))
def test_a_square_wave_hardly_overshoots_with_the_default_step(order):
    grid = eno.Grid((0, 1), cells=100)
    problem = eno.Problem(eno.Advection(1), grid, lambda x: abs(x - 0.5) < 0.2, eno.Periodic(), 1)
    u = eno.solve(problem, f"fv-eno{order}")["u"]
    assert u.min() > -0.01
    assert u.max() < 1.01


def test_burgers_converges_after_its_shock_forms():
    table = eno.convergence(
        lambda n: replace(eno.problems.burgers_2d(n), t_end=0.6), None, [(20, 30), (80, 120)]
    )
    assert table.orders()[0] > 0.9


@pytest.mark.parametrize("order", [2, 3, 4, pytest.param(5, marks=pytest.mark.slow)])
@pytest.mark.parametrize("dims", [1, 2])
def test_a_nonlinear_source_keeps_the_order(order, dims):
    def exact(*x_and_t):
        *x, t = x_and_t
        start = 1 + 0.5 * np.sin(2 * np.pi * (sum(x) - dims * t))
        return start / (1 + start * t**2)

    def problem(n):
        grid = eno.Grid(*[(0, 1)] * dims, cells=(n, 3 * n // 4)[:dims])
        return eno.Problem(
            eno.Advection(1), grid, lambda *x: exact(*x, 0), eno.Periodic(), 0.3,
            source=lambda u, *x, t: -2 * t * u**2, exact=exact,
        )  # fmt: skip

    assert eno.convergence(problem, f"fv-eno{order}", [48, 96], cfl=0.2).orders()[0] > order - 0.4


def test_point_values_are_of_the_schemes_order():
    def error(n):
        return eno.solve(replace(vortex((n, n + n // 4)), t_end=0), "fv-eno4").error(pointwise=True)

    assert order_between(error(48), error(96)) > 3.7


def test_the_default_solver_has_no_carbuncle_and_keeps_a_contact():
    """Quirk's (1994) shock in a duct, with a little noise."""
    grid = eno.Grid((0, 200), (0, 12), cells=(200, 12))
    behind = (7.37560976, 4.86111111, 0, 41.8333333)  # Mach 6
    initial = np.where(
        grid.centers[0] < 5, np.reshape(behind, (4, 1, 1)), np.reshape((1.4, 0, 0, 1), (4, 1, 1))
    )
    initial[0] *= 1 + 1e-3 * np.random.default_rng(0).normal(size=grid.shape)
    boundary = {"xmin": eno.Inflow(behind), "xmax": eno.Outflow(), "y": eno.Periodic()}
    problem = eno.Problem(eno.Euler(), grid, initial, boundary, 30)

    def crossflow(riemann):
        return np.abs(eno.solve(problem, eno.FiniteVolume("eno1", riemann))["velocity_y"]).max()

    assert crossflow(None) < 0.01 < 0.3 < crossflow("roe")
    contact = replace(
        problem,
        initial=lambda x, y: (1 + (y > 6), 0.5 - (y > 6), 0, 1),
        boundary=eno.Periodic(),
        t_end=5,
    )
    np.testing.assert_allclose(eno.solve(contact).state, eno.Simulation(contact).state, atol=1e-13)


@pytest.mark.parametrize(("scheme", "order"), [("fv-mc", 1.8), ("fv-eno3", 2.8), ("fv-weno5", 3.8)])
@pytest.mark.parametrize("dims", [1, 2])
def test_a_source_in_a_gas_keeps_the_order(scheme, order, dims):
    def exact(*x_and_t):
        *x, t = x_and_t
        density = 1 + 0.2 * np.sin(2 * np.pi * (x[-1] - t))
        return density / (1 + density * t), *[1] * dims, 1

    def decay(state, *x_and_t):
        rate = -(state[0] ** 2)
        return rate, *[rate] * dims, dims * rate / 2

    def make(cells):
        grid = eno.Grid(*[(0, 1)] * dims, cells=(5, cells)[-dims:])
        return eno.Problem(
            eno.Euler(), grid, lambda *x: exact(*x, 0), eno.Periodic(), 0.2, decay, exact
        )

    assert eno.convergence(make, scheme, [40, 80]).orders()[-1] > order
