"""Energy stability, and the comparisons of Otis (2010)."""

import numpy as np
import pytest

import eno


def energy_growth(method, velocity):
    """The largest rate of growth of the energy over many periodic data, as a share of it."""
    rng, rates = np.random.default_rng(0), []
    for cells in (7, 16, 40):
        grid = eno.Grid((0, cells), cells=cells)
        problem = eno.Problem(
            eno.Advection(velocity), grid, np.arange(cells) % 2, eno.Periodic(), 1
        )
        simulation = eno.Simulation(problem, eno.FiniteDifference(method))
        for _ in range(300):
            rough = rng.normal(size=cells) * 10 ** rng.uniform(-3, 1, cells)
            for u in (rough, np.cumsum(rough), np.cumsum(np.cumsum(rough))):
                rates.append(u @ simulation.rhs(0, u) / np.var(u))
    return max(rates)


@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("velocity", [1, -1])
def test_esweno_never_gains_energy(order, velocity):
    assert energy_growth(eno.ESWENO(order), velocity) <= 0


def test_plain_weno_can_gain_energy():
    assert energy_growth(eno.WENO(5), 1) > 1e-3


@pytest.mark.parametrize("name", ["advected_step", "burgers_step"])
def test_only_fixed_stencils_ring_at_a_step(name):
    def overshoot(method):
        return eno.solve(getattr(eno.problems, name)(), f"fd-{method}", dt=0.001)["u"].max() - 1

    assert overshoot("upwind1") <= 0
    assert min(map(overshoot, ["upwind3", "upwind5"])) > 0.04
    assert max(map(overshoot, ["eno3", "eno5", "weno3", "weno5", "esweno3", "esweno5"])) < 0.02


def test_fifth_order_keeps_the_rotating_bodies_best():
    errors = [
        eno.solve(eno.problems.solid_rotation((60, 50)), f"fd-{name}").error()
        for name in ("upwind1", "weno3", "esweno3", "weno5")
    ]
    assert errors == sorted(errors, reverse=True)
