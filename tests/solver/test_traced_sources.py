"""Sources as vector code, on grids that are large enough for it."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from support import density_wave, in_python, wavy_grid

import eno

GRIDS = {
    "1D": lambda: eno.Grid((0, 1), cells=4101),
    "2D": lambda: eno.Grid((0, 1), (0, 1), cells=(67, 62)),
    "3D": lambda: eno.Grid((0, 1), (0, 1), (0, 1), cells=(15, 17, 18)),
    "curved": lambda: wavy_grid((67, 62)),
}
SOURCES = {
    "linear": lambda q, *rest: -math.cos(rest[-1]) * q[::-1] / 20,
    "linear, with a place": lambda q, *rest: q / 2 - np.sin(rest[-2] + 2 * rest[0]),
    "varying factor": lambda q, *rest: q * rest[-2] if rest[-1] > 0 else -q,
    "switch": lambda q, *rest: np.where(q[0] > 1, 1.0, 0.0) * np.ones_like(q),
    "nonlinear": lambda q, *rest: q**2 / q[0],
}


def rates(problem, scheme):
    simulation = eno.Simulation(problem, scheme)
    return [simulation.rhs(t, simulation.state) for t in (0, 0.5)], repr(simulation)


@pytest.mark.parametrize(
    ("grid", "name", "scheme"),
    [
        *product(["2D"], SOURCES, ["fv-eno3", "fd-weno5"]),
        *product(["1D", "3D"], ["linear, with a place"], ["fv-eno3", "fd-weno5"]),
        ("curved", "linear, with a place", "fv-eno3"),
    ],
)
def test_a_traced_source_is_the_python_one(grid, name, scheme):
    problem = density_wave(GRIDS[grid]())
    found, text = rates(replace(problem, source=SOURCES[name]), scheme)
    expected, other = rates(replace(problem, source=in_python(SOURCES[name])), scheme)
    assert text.endswith(", traced>")
    assert "the source runs in Python" in other
    # Curved cells keep their averages at the Gauss points only to truncation error.
    assert np.abs(np.subtract(found, expected)).max() < (1e-6 if grid == "curved" else 1e-11)


def decay(**terms):
    return eno.Problem(eno.Advection((0, 0)), GRIDS["2D"](), 1.0, eno.Periodic(), 0.1, **terms)


@pytest.mark.parametrize("kind", ["source", "stiff_source"])
def test_a_source_follows_a_variable_and_the_time(kind):
    rate = [1.0]
    simulation = eno.Simulation(decay(**{kind: lambda u, x, y, t: -rate[0] * t * u * u}), dt=0.01)
    simulation.advance(0.04)
    rate[0] = 3.0
    simulation.advance(0.1)
    assert repr(simulation).endswith(", traced>")
    exact = 1 / (1 + 0.04**2 / 2 + 3 * (0.1**2 - 0.04**2) / 2)
    assert np.abs(simulation.state - exact).max() < 1e-5


def test_a_sponge_that_is_idle_at_first_is_not_taken_for_a_function_of_each_point():
    def sponge(u, x, y, t):
        result = np.zeros_like(u)
        result[:, -10:] = 1 - u[:, -10:]
        return result

    simulation = eno.Simulation(decay(source=sponge), "fd-weno5")
    assert not simulation.rhs(0, simulation.state).any()
    assert simulation.rhs(0, 0 * simulation.state).sum() == 10 * 62


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_traced_source_that_is_not_finite_names_the_cell(scheme):
    problem = decay(source=lambda u, x, y, t: np.sqrt(0.5 - y))
    with (
        np.errstate(invalid="ignore"),
        pytest.raises(eno.SolverError, match=r"source is not finite in cell \(0, 31\)"),
    ):
        eno.solve(problem, scheme)
