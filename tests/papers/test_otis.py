"""Energy stability, and the comparisons of Otis (2010)."""

import numpy as np
import pytest
from scipy.optimize import minimize

import eno


def energy_growth(method, velocity=1):
    """The largest rate of growth of the energy: over random periodic data, then climbing on."""
    rng, rates = np.random.default_rng(0), []
    for cells in (9, 12, 24):
        grid = eno.Grid((0, cells), cells=cells)
        problem = eno.Problem(
            eno.Advection(velocity), grid, np.arange(cells) % 2, eno.Periodic(), 1
        )
        simulation = eno.Simulation(problem, eno.FiniteDifference(method))

        def decay(u, simulation=simulation):
            return -u @ simulation.rhs(0, u) / np.sum((u - np.roll(u, 1)) ** 2)

        noise = rng.normal(size=(300, cells))
        worst = sorted([*noise, *noise**3, *noise.cumsum(axis=1)], key=decay)[:2]
        rates += [-minimize(decay, u, options={"maxiter": 20}).fun for u in worst]
    return max(rates)


@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("velocity", [1, -1])
def test_esweno_never_gains_energy(order, velocity):
    assert energy_growth(eno.ESWENO(order), velocity) <= 0


def test_plain_weno_can_gain_energy():
    """This search finds such data at order 9, but none at orders 3 and 5."""
    assert energy_growth(eno.WENO(9, eps=1e-6)) > 1e-3


@pytest.mark.parametrize("name", ["advected_step", "burgers_step"])
def test_only_fixed_stencils_ring_at_a_step(name):
    def overshoot(method):
        return eno.solve(getattr(eno.problems, name)(), f"fd-{method}", dt=0.001)["u"].max() - 1

    assert overshoot("upwind1") <= 0
    assert min(map(overshoot, ["upwind3", "upwind5"])) > 0.04
    assert max(map(overshoot, ["eno3", "eno5", "weno3", "weno5", "esweno3", "esweno5"])) < 0.02


def test_fifth_order_keeps_the_rotating_bodies_best():
    errors = [
        eno.solve(eno.problems.solid_rotation((60, 50)), eno.FiniteDifference(method, "lf")).error()
        for method in (eno.Upwind(1), eno.WENO(3, eps=1e-6), eno.ESWENO(3), eno.WENO(5, eps=1e-6))
    ]
    assert errors == sorted(errors, reverse=True)
