import numpy as np
import pytest
from support import order_between

import eno
from eno._schemes.steppers import STEPPERS

ORDERS = {
    "euler": 1, "rk2": 2, "rk3": 3, "rk4-casper": 4, "rk4-shu-osher": 4, "rk5": 5, "rk4": 4,
    "ssprk54": 4, "ssprk104": 4,
}  # fmt: skip
SSP_FACTORS = {
    "euler": 1, "rk2": 1, "rk3": 1, "rk4-casper": 0.87, "rk4-shu-osher": 2 / 3, "rk5": 0.2303,
    "ssprk54": 1.508, "ssprk104": 6,
}  # fmt: skip


@pytest.mark.parametrize("stepper", STEPPERS)
def test_order_on_a_nonlinear_equation_that_depends_on_time(stepper):
    problem = eno.Problem(
        eno.Advection(0), eno.Grid((0, 1), cells=4), 1, eno.Periodic(), 1,
        source=lambda u, x, t: -np.cos(t) * u**2, exact=lambda x, t: 1 / (1 + np.sin(t)),
    )  # fmt: skip
    errors = [eno.solve(problem, stepper=stepper, dt=dt).error() for dt in (1 / 32, 1 / 64)]
    assert -0.2 < order_between(*errors) - ORDERS[stepper] < 0.5


@pytest.mark.parametrize(("stepper", "factor"), SSP_FACTORS.items())
def test_total_variation_never_grows_up_to_the_published_step(stepper, factor):
    """Steppers with a negative beta pass only because they use the adjoint."""
    assert STEPPERS[stepper]._ssp_factor == pytest.approx(factor, abs=0.005)
    u = np.random.default_rng(0).integers(0, 2, 60).astype(float)
    problem = eno.Problem(eno.Advection(1), eno.Grid((0, 1), cells=60), u, eno.Periodic(), 1)
    simulation = eno.Simulation(problem, "fv-eno1", stepper=stepper, cfl=0.999 * factor)
    for _ in range(5):
        before = np.abs(simulation.state - np.roll(simulation.state, 1)).sum()
        simulation.step()
        assert np.abs(simulation.state - np.roll(simulation.state, 1)).sum() <= before + 1e-12
        assert -1e-14 <= simulation.state.min() <= simulation.state.max() <= 1 + 1e-14


def test_a_users_table_is_the_named_one():
    heun = eno.RungeKutta([[1, 0], [0.5, 0.5]], np.array([[1, 0], [0, 0.5]]))
    ours, named = (eno.solve(eno.problems.sod(50), stepper=table) for table in (heun, "RK2"))
    np.testing.assert_array_equal(ours.state, named.state)


@pytest.mark.parametrize(
    ("alpha", "beta", "message"),
    [
        ([[0.9]], [[1]], "add up to 1"),
        ([[1]], [[0.5]], "advances time by 0.5"),
        ([[1], [1]], [[1], [0, 1]], "must have 2 entries"),
        ([[1], [0, 1]], [[1]], "2 rows"),
    ],
)
def test_bad_tables(alpha, beta, message):
    with pytest.raises(ValueError, match=message):
        eno.RungeKutta(alpha, beta)
