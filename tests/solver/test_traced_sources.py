"""Sources as vector code, on grids that are large enough for it."""

import math
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from support import density_wave, in_python, wavy_grid

import eno

GRIDS = {
    "1D": lambda: eno.Grid((0, 1), cells=4101),
    "2D": lambda: eno.Grid((0, 1), (0, 1), cells=(67, 62)),
    "3D": lambda: eno.Grid((0, 1), (0, 1), (0, 1), cells=(15, 17, 18)),
    "solids": lambda: eno.Grid((0, 1), (0, 1), cells=(67, 62), solid=lambda x, y: x + y < 0.5),
    "stretched": lambda: eno.Grid.from_edges(np.linspace(0, 1, 68) ** 2, np.linspace(0, 1, 63)),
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
        *product(["2D", "3D", "solids"], ["nonlinear"], ["fv-weno5"]),
        ("stretched", "varying factor", "fv-mc"),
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


def test_a_source_without_the_time_follows_a_variable_between_steps_and_stages():
    rate = [1.0]
    simulation = eno.Simulation(decay(source=lambda u, x, y, t: rate[0] + 0 * u), dt=0.01)
    simulation.step()
    rate[0] = 3.0
    simulation.step()
    assert simulation.state == pytest.approx(1.04)

    def clock(t, state):
        rate[0] = 200 * t

    simulation.step(before_stage=clock)
    assert simulation.state == pytest.approx(1.04 + 100 * (0.03**2 - 0.02**2))


def test_a_source_follows_a_clock_that_an_inflow_sets():
    now = [0.0]

    def inflow(x, y, t):
        now[0] = t
        return 1

    problem = decay(source=lambda u, x, y, t: 2 * now[0] + 0 * u)
    sides = {"x": eno.Inflow(inflow), "y": eno.Periodic()}
    solution = eno.solve(replace(problem, boundary=sides), dt=0.02)
    assert solution.state == pytest.approx(1.01)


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


def source_alone(problem, scheme, source):
    with_it, without = (eno.Simulation(replace(problem, source=x), scheme) for x in (source, None))
    return with_it.rhs(0, with_it.state) - without.rhs(0, with_it.state)


def ripple(*x):
    return 1 + 0.5 * np.sin(sum((k + 2) * along for k, along in enumerate(x)) + x[0] * x[1])


def reaction(u, *rest):
    return np.exp(u) * (1 + rest[0] * rest[-2])


@pytest.mark.parametrize(("scheme", "order"), [("fv-eno3", 4), ("fv-weno5", 5)])
@pytest.mark.parametrize("cells", [(48, 40), (16, 18, 22)])
def test_a_nonlinear_source_is_averaged_at_high_order_beside_sides_and_solids(scheme, order, cells):
    errors, still = [], eno.Advection((0,) * len(cells))
    for shape in (cells, [2 * n for n in cells]):
        grid = eno.Grid(*[(0, 1)] * len(cells), cells=shape, solid=lambda x, y, *_: x + y < 0.5)
        problem = eno.Problem(still, grid, ripple, eno.Outflow(), 1)
        means = replace(problem, initial=lambda *x: reaction(ripple(*x), *x, 0))
        exact = eno.Simulation(means, "fv-weno5").state
        errors.append(
            np.abs(source_alone(problem, scheme, reaction) - exact)[0, ~grid.solid].mean()
        )
    assert np.log2(errors[0] / errors[1]) > order - 0.3


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5"])
def test_it_sees_only_physical_states_and_keeps_every_symmetry(scheme):
    def cooling(q, x, y, t):
        internal = q[3] - 0.5 * (q[1] ** 2 + q[2] ** 2) / q[0]
        burning = np.sqrt(q[4] * (q[0] - q[4]))  # not a number unless the fraction is one
        return 0, 0, 0, -np.sqrt(internal * q[0]), -burning

    rng = np.random.default_rng(1)
    quarter = rng.random((5, 20, 20)) ** 6
    quarter = quarter + quarter[[0, 2, 1, 3, 4]].swapaxes(1, 2)
    quarter = quarter * np.reshape([1, 9, 9, 1e-3, 0.5], (5, 1, 1))
    half = np.concatenate([quarter[:, ::-1] * np.reshape([1, -1, 1, 1, 1], (5, 1, 1)), quarter], 1)
    whole = np.concatenate([half[..., ::-1] * np.reshape([1, 1, -1, 1, 1], (5, 1, 1)), half], 2)
    grid = eno.Grid((0, 1), (0, 1), cells=40)
    problem = eno.Problem(eno.Euler(tracers=("fuel",)), grid, whole, eno.Wall(), 1, source=cooling)
    simulation = eno.Simulation(problem, scheme)
    found = simulation.rhs(0, simulation.state)[3]
    for image in (found[::-1], found[:, ::-1], found.T):
        assert np.array_equal(found, image)


def test_a_source_that_never_reads_the_time_needs_no_look_ahead():
    calls = []

    def steady(u, x, y, t):
        calls.append(len(u))
        return -u

    assert eno.solve(decay(source=steady)).steps * 4 > len(calls) - 10


def pulse(t):
    return np.exp(-(((t - 0.05) / 0.002) ** 2)) / (0.002 * np.pi**0.5)


@pytest.mark.parametrize(
    "source",
    [
        lambda u, x, t: pulse(t),
        lambda u, x, t: u * 0 + (lambda: pulse(t))(),
        lambda u, *rest: pulse(rest[-1]),
        partial(lambda factor, u, x, t: factor * pulse(t), 1),
    ],
)
def test_any_other_is_looked_ahead_at(source):
    line = eno.Problem(eno.Advection(0), eno.Grid((0, 1), cells=8), 1.0, eno.Periodic(), 0.1)
    assert eno.solve(replace(line, source=source)).state == pytest.approx(2, abs=1e-2)
