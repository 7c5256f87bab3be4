"""Tracers keep their range, their sum and the scheme's order, and leave the flow alone."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import order_between, quick_and_slow, random_gas, totals, wavy_edges, wavy_grid

import eno

GAS = eno.Euler(tracers=("a", "b", "c"))
ONE = eno.Euler(tracers=("dye",))


def fractions(*x):
    a = np.where(np.sin(23 * x[0] + 9 * x[-1]) > 0, 0.7, 0.0)
    b = 0.3 * np.sin(5 * sum(x)) ** 2
    return a, b, 1 - a - b


def with_tracers(problem):
    flow = problem.initial if callable(problem.initial) else lambda *x: problem.initial
    return replace(
        problem, equation=GAS, initial=lambda *x: (*flow(*x), *fractions(*x)), exact=None
    )


def assert_in_range(solution, ranges=((0, 0.7), (0, 0.3), (0, 1))):
    values = [solution[name][~solution.grid.solid] for name in "abc"]
    for found, (lowest, highest) in zip(values, ranges, strict=True):
        assert lowest - 1e-12 <= found.min()
        assert found.max() <= highest + 1e-12
    assert_allclose(sum(values), 1, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "scheme",
    [
        "fv-eno1",
        "fv-mc",
        "fv-eno3",
        "fv-weno5",
        "fv-eno5",
        "fd-eno3",
        "fd-weno5",
        "fd-weno9-z",
        "hancock",
    ],
)
@pytest.mark.parametrize("name", ["blast_waves", "shu_osher", "double_rarefaction"])
def test_through_shocks_they_keep_their_range_and_sum(name, scheme):
    problem = with_tracers(replace(getattr(eno.problems, name)(100), boundary=eno.Wall()))
    solution = eno.solve(problem, scheme)
    assert_in_range(solution)
    start = eno.Simulation(problem, scheme).solution()
    assert_allclose(totals(solution)[3:], totals(start)[3:], rtol=1e-11)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-weno5", "hancock"])
@pytest.mark.parametrize("cells", [(31, 24), (11, 9, 10)])
def test_so_they_do_round_solids_in_2d_and_3d(scheme, cells):
    def blast(*x):
        inside = sum((line - 0.3) ** 2 for line in x) < 0.05
        return 1 + 9 * inside, *[0] * len(x), 1 + 99 * inside

    solid = np.random.default_rng(1).random(cells) < 0.03
    grid = eno.Grid(*[(0, 1)] * len(cells), cells=cells, solid=solid)
    sides = dict.fromkeys("xyz"[: len(cells)], eno.Wall()) | {"xmax": eno.Outflow()}
    problem = eno.Problem(eno.Euler(), grid, blast, sides, 0.1)
    assert_in_range(eno.solve(with_tracers(problem), scheme))


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from(["fv-eno3", "fd-weno5", "fv-weno5-z"]))
def test_random_fractions_stay_in_range(seed, scheme):
    parts = np.random.default_rng(seed).dirichlet([0.2] * 3, (13, 10)).transpose(2, 0, 1)
    initial = np.vstack([random_gas((13, 10), seed), parts])
    problem = eno.Problem(
        GAS, eno.Grid((0, 1), (0, 1), cells=(13, 10)), initial, eno.Periodic(), 0.2
    )
    assert_in_range(eno.solve(problem, scheme), [(x.min(), x.max()) for x in parts])


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5", "hancock"])
def test_the_flow_does_not_feel_them(scheme):
    marked, plain = (
        eno.solve(x(100), scheme) for x in (eno.problems.marked_tube, eno.problems.sod)
    )
    assert_array_equal(marked.state[:3], plain.state)
    assert marked.error("l1", "driver") < 0.015


def test_nor_does_it_when_a_smooth_peak_has_to_be_held_down():
    def flow(x, y):
        return 1 + 0.02 * np.sin(2 * np.pi * (x + y)), 0.5, -0.4, 1

    def dyed(x, y):
        return *flow(x, y), np.sin(np.pi * (x - y)) ** 2

    grid, sides = eno.Grid((0, 1), (0, 1), cells=(24, 64)), {"x": eno.Periodic(), "y": eno.Wall()}
    marked = eno.solve(eno.Problem(ONE, grid, dyed, sides, 0.15), "fd-weno5")
    plain = eno.solve(eno.Problem(eno.Euler(), grid, flow, sides, 0.15), "fd-weno5")
    assert marked.stats["flux_blends"] > 0
    assert_array_equal(marked.state[:4], plain.state)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-weno5", "hancock"])
def test_a_resting_contact_stays_sharp(scheme):
    def contact(x):
        return 1 + 4 * (x > 0.5), 0, 1, x > 0.5

    problem = eno.Problem(ONE, eno.Grid((0, 1), cells=40), contact, eno.Outflow(), 2)
    assert_allclose(eno.solve(problem, scheme)["dye"], np.arange(40) >= 20, rtol=0, atol=1e-13)


def stained_wave(grid, boundary=None):
    def exact(*x_and_t):
        *x, t = x_and_t
        velocity = (1.0, -0.5)[: len(x)]
        phase = 2 * np.pi * (sum(x) - sum(velocity) * t)
        return 1 + 0.4 * np.sin(phase), *velocity, 1, np.cos(phase / 2) ** 2

    sides = boundary(exact) if boundary else eno.Periodic()
    return eno.Problem(ONE, grid, lambda *x: exact(*x, 0), sides, 0.3, exact=exact)


def tracer_order(make, scheme, cells, **options):
    return eno.convergence(make, scheme, cells, field="dye", **options).orders()[-1]


@pytest.mark.parametrize(
    ("scheme", "order"),
    [
        ("fv-eno3", 2.8),
        ("fv-eno4", 3.7),
        ("fv-weno5-z", 4.6),
        ("fd-eno3", 2.8),
        ("fd-weno5-z", 4.6),
        ("hancock", 1.7),
    ],
)
def test_a_smooth_tracer_that_touches_its_bounds_keeps_the_order(scheme, order):
    assert (
        tracer_order(lambda n: stained_wave(eno.Grid((0, 1), cells=n)), scheme, [80, 160]) > order
    )


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_it_enters_and_leaves_at_high_order(scheme):
    def make(cells):
        grid = eno.Grid((0, 1), cells=cells)
        return stained_wave(grid, lambda exact: {"xmin": eno.Inflow(exact), "xmax": eno.Outflow()})

    assert tracer_order(make, scheme, [80, 160]) > 2.7


@pytest.mark.parametrize(
    "grid",
    [
        lambda n: wavy_grid((n, n + n // 4)),
        lambda n: eno.Grid.from_edges(wavy_edges(n), wavy_edges(n + n // 4)),
    ],
    ids=["curved", "stretched"],
)
def test_the_order_holds_on_other_grids(grid):
    assert tracer_order(lambda n: stained_wave(grid(n)), "fv-eno4", [24, 48]) > 3.4


@quick_and_slow(("scheme", "order"), [("fv-eno4", 3.5), ("fd-weno5-z", 4.3)], [("fv-weno5-z", 3.8)])
@pytest.mark.parametrize("axis", [0, 1])
def test_the_order_holds_in_a_shear_flow_that_stands_still_in_places(scheme, order, axis):
    def exact(x, y, t=0.0):
        along, across = (x, y)[:: 1 - 2 * axis]
        speed = 0.5 * np.sin(2 * np.pi * across)
        dye = np.sin(2 * np.pi * (along - speed * t)) * np.cos(2 * np.pi * across)
        return 1, *(speed, 0)[:: 1 - 2 * axis], 1, dye

    def make(n):
        grid = eno.Grid((0, 1), (0, 1), cells=(n, n + n // 4))
        return eno.Problem(ONE, grid, exact, eno.Periodic(), 0.1, exact=exact)

    assert tracer_order(make, scheme, [24, 96]) > order


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5"])
def test_water_carries_them_onto_a_dry_bed(scheme):
    water = eno.ShallowWater(tracers=("a", "b", "c"), bed=lambda x: 0.3 * np.sin(9 * x) ** 2)
    problem = eno.Problem(
        water,
        eno.Grid((0, 1), cells=80),
        lambda x: (0.5 * (x < 0.3), 0, *fractions(x)),
        eno.Wall(),
        0.5,
    )
    solution = eno.solve(problem, scheme)
    assert_allclose(
        totals(solution)[2:], totals(eno.Simulation(problem).solution())[2:], rtol=1e-11
    )
    values = np.array([solution[name] for name in "abc"])[:, solution["depth"] > 1e-9]
    assert -1e-12 <= values.min() <= values[0].max() <= 0.7 + 1e-12
    assert_allclose(values.sum(axis=0), 1, atol=1e-9)


def test_a_source_reacts_them_at_the_order_of_the_scheme():
    def error(cells):
        wave = stained_wave(eno.Grid((0, 1), cells=cells))

        def exact(x, t):
            *flow, dye = wave.exact(x, t)
            return *flow, dye / (1 + dye * t)

        problem = replace(wave, exact=exact, source=lambda q, x, t: (0, 0, 0, -(q[3] ** 2) / q[0]))
        return eno.solve(problem, "fv-eno4").error("l1", "dye")

    assert order_between(error(40), error(80)) > 3.5


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_pulse_from_an_inflow_or_a_reservoir_enters_clean_gas(scheme):
    line, stream = eno.Grid((0, 1), cells=100), (1, 0.5, 1, 0)
    pulse = eno.Inflow(lambda x, t: (*stream[:3], 0.2 < t < 0.8))
    problem = eno.Problem(ONE, line, stream, {"xmin": pulse, "xmax": eno.Outflow()}, 1.2)
    solution = eno.solve(problem, scheme)
    assert totals(solution)[3] == pytest.approx(0.3, rel=0.02)
    assert -1e-12 <= solution["dye"].min() <= solution["dye"].max() <= 1 + 1e-12
    sides = {"xmin": eno.Reservoir(1.2, 1.3, tracers=[0.8]), "xmax": eno.Outflow(pressure=1)}
    assert_allclose(
        eno.solve(replace(problem, boundary=sides, t_end=4), scheme)["dye"], 0.8, atol=1e-6
    )


def test_exact_solutions_and_fluxes_carry_them():
    left, right = (1, 0, 1, 0.25), (0.125, 0, 0.1, 1)
    assert_array_equal(eno.riemann.solve(ONE, left, right).sample([0.9, 1.0])[3], [0.25, 1])
    flux = eno.riemann.flux("roe", ONE, left, right)
    assert flux[3] == pytest.approx(0.25 * flux[0])
    assert ONE.behind_shock(left, 2) == (*eno.Euler().behind_shock(left[:3], 2), 0.25)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: eno.Euler(tracers=("Pressure",)), "cannot be named 'pressure'"),
        (lambda: eno.ShallowWater(tracers="surface"), "cannot be named 'surface'"),
        (lambda: eno.Euler(tracers=("a", "A")), "must differ"),
        (lambda: eno.Euler(tracers=2), "list of names"),
        (lambda: replace(eno.problems.sod(), equation=ONE), "needs 4 values"),
        (lambda: eno.Simulation(eno.problems.marked_tube(), "glimm"), "no flux of mass"),
    ],
)
def test_bad_tracers_are_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_a_tracer_that_is_not_finite_stops_the_run():
    simulation = eno.Simulation(eno.problems.marked_tube(20))
    simulation.state[3, 7] = np.nan
    with pytest.raises(eno.SolverError, match=r"cell \(7,\).*driver nan"):
        simulation.step()
