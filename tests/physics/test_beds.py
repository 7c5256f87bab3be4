"""Shallow water over a bed: lakes, shores, jumps and friction."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import order_between, quick_and_slow, totals, wavy_edges, wavy_grid

import eno

VOLUMES = ["fv-eno1", "fv-mc", "fv-eno3", "fv-eno4", "fv-weno5"]


def steps(*x):
    return 0.4 * (x[0] > 0.33) + 0.3 * np.sin(7 * x[-1]) ** 2 + 0.2 * (x[-1] > 0.71)


def lake(grid, level, boundary=None, bed=steps):
    def still(*x):
        return np.maximum(level - bed(*x), 0), *[0] * len(x)

    return eno.Problem(eno.ShallowWater(bed=bed), grid, still, boundary or eno.Wall(), 0.3)


def assert_at_rest(solution, level):
    wet = solution["depth"] > 0
    assert np.nanmax(solution["speed"]) < 1e-12
    assert_allclose(solution["surface"][wet], level, rtol=1e-13)


@pytest.mark.parametrize(
    "scheme", [*VOLUMES, "fd-eno3", "fd-weno5", eno.FiniteDifference("weno5", "lf")], ids=str
)
@pytest.mark.parametrize("side", [eno.Wall(), eno.Outflow(), eno.Periodic()], ids=str)
@pytest.mark.parametrize("cells", [(50,), (21, 17)])
def test_a_lake_stays_at_rest_over_steps(scheme, side, cells):
    assert_at_rest(
        eno.solve(lake(eno.Grid(*[(0, 1)] * len(cells), cells=cells), 1.5, side), scheme), 1.5
    )


@pytest.mark.parametrize("scheme", VOLUMES)
def test_and_round_an_island(scheme):
    solution = eno.solve(replace(eno.problems.lake(36), t_end=0.3), scheme)
    assert_at_rest(solution, 1)
    assert 10 < (solution["depth"] == 0).sum() < 60


@pytest.mark.parametrize(
    "grid",
    [
        wavy_grid((19, 16)),
        eno.Grid.from_edges(wavy_edges(19), wavy_edges(16)),
        eno.Grid(
            (0, 1), (0, 1), cells=(19, 16), solid=lambda x, y: np.hypot(x - 0.5, y - 0.4) < 0.15
        ),
        eno.Grid((0, 1), cells=30, geometry="cylindrical"),
        eno.Grid((0, 1), cells=30, area=lambda x: 2 + np.sin(5 * x)),
    ],
    ids=["curved", "stretched", "solid", "round", "channel"],
)
@pytest.mark.parametrize("level", [1.5, 0.65])
def test_and_on_every_grid(grid, level):
    assert_at_rest(eno.solve(lake(grid, level)), level)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from(VOLUMES))
def test_and_over_any_array_of_cells(seed, scheme):
    bed = np.random.default_rng(seed).uniform(0, 1.2, (11, 14))
    grid, still = eno.Grid((0, 1), (0, 1), cells=bed.shape), (np.maximum(1 - bed, 0), 0, 0)
    assert_at_rest(
        eno.solve(eno.Problem(eno.ShallowWater(bed=bed), grid, still, eno.Wall(), 0.1), scheme), 1
    )


def test_and_from_depths_at_the_centres():
    problem = lake(eno.Grid((0, 1), cells=40), 1.5)
    assert_at_rest(
        eno.solve(replace(problem, initial=(1.5 - steps(*problem.grid.centers), 0))), 1.5
    )


@quick_and_slow(
    ("scheme", "cells"), [("fv-eno3", 24)], [("fv-eno3", 60), ("fv-weno5", 40), ("fv-mc", 40)]
)
def test_thackers_bowl(scheme, cells):
    errors, speeds = [], []
    for count in (cells, 2 * cells):
        problem = eno.problems.thacker((count, count + count // 6))
        solution = eno.solve(
            problem, scheme, callback=lambda run: speeds.append(run.solution()["speed"].max())
        )
        assert totals(solution)[0] == pytest.approx(
            totals(eno.Simulation(problem).solution())[0], rel=1e-13
        )
        errors.append(solution.error())
    assert order_between(*errors) > 1.4
    assert max(speeds) < 2 * 0.7004


@quick_and_slow("scheme", [], ["fv-eno3", "fv-weno5", "fd-weno5"])
def test_flow_over_a_bump_settles_with_its_jump_in_place(scheme):
    check_bump(eno.solve(eno.problems.bump(250), scheme))


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@quick_and_slow("froude", [3], [10])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_bed_takes_no_momentum_from_a_strong_jump(axis, froude, scheme):
    deep = (np.sqrt(1 + 8 * froude**2) - 1) / 2  # Bélanger's depth

    def jump(*x):
        depth = np.where(x[axis] < 0.5, 1, deep)
        return depth, *(froude / depth * (k == axis) for k in range(2))

    along, across = "xy"[axis], "yx"[axis]
    grid = eno.Grid((0, 1), (0, 1), cells=[(40, 4), (4, 40)][axis])
    sides = {along: eno.Inflow(lambda x, y, t: jump(x, y)), across: eno.Periodic()}
    water = eno.ShallowWater(1, bed=lambda x, y: 1e-3 * (x + y))
    depth = eno.solve(eno.Problem(water, grid, jump, sides, 2), scheme)["depth"]
    assert np.mean(depth > (1 + deep) / 2) == pytest.approx(0.5, abs=0.03)


def check_bump(solution):
    (x,), depth = solution.grid.centers, solution["depth"]
    assert_allclose(depth[x < 7], 0.4137, atol=5e-4)
    assert depth[x > 14].mean() == pytest.approx(0.33, abs=1e-3)
    assert (
        abs(solution.grid.edges[0][np.diff(solution["surface"]).argmax() + 1] - 11.666)
        < x[1] - x[0]
    )


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_it_stays_there(scheme):
    bump = eno.problems.bump(200)
    sides = {"xmin": eno.Inflow((0.41374, 0.18 / 0.41374)), "xmax": eno.Outflow(depth=0.33)}
    check_bump(
        eno.solve(
            replace(bump, initial=lambda x: bump.exact(x, 0), boundary=sides, t_end=100), scheme
        )
    )


@pytest.mark.parametrize(
    ("scheme", "order", "grid"),
    [
        ("fv-eno3", 2.7, lambda n: eno.Grid((0, 1), cells=2 * n)),
        ("fv-weno5-z", 4.6, lambda n: eno.Grid((0, 1), cells=2 * n)),
        ("fd-weno5-z", 4.6, lambda n: eno.Grid((0, 1), cells=2 * n)),
        ("fv-eno4", 3.4, lambda n: eno.Grid((0, 1), (0, 1), cells=(n, n + n // 4))),
        ("fd-weno5-z", 4.4, lambda n: eno.Grid((0, 1), (0, 1), cells=(n, n + n // 4))),
        ("fv-eno4", 3.3, lambda n: wavy_grid((n, n + n // 4))),
    ],
)
def test_a_steady_stream_has_the_order_of_the_scheme(scheme, order, grid):
    def stream(*x, t=0.0):
        depth = 1 + 0.2 * np.sin(2 * np.pi * sum(x))
        return depth, *[1 / depth] * len(x)

    def bed(*x):
        depth = stream(*x)[0]
        return -depth - len(x) / (2 * 9.81 * depth**2)

    def make(n):
        return eno.Problem(
            eno.ShallowWater(bed=bed), grid(n), stream, eno.Periodic(), 0.03, exact=stream
        )

    assert eno.convergence(make, scheme, [24, 48]).orders()[0] > order


def test_a_flat_bed_changes_nothing_but_round_off():
    dam = eno.problems.dam_break(100)
    raised = eno.solve(replace(dam, equation=eno.ShallowWater(bed=3.0)))
    assert_allclose(raised.state, eno.solve(dam).state, atol=1e-9)
    assert_array_equal(raised["bed"], 3)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_channel_settles_at_the_normal_depth(scheme):
    assert eno.solve(eno.problems.rough_channel(12), scheme).error("linf") < 1e-3


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-weno5"])
@pytest.mark.parametrize(("slope", "discharge"), [(0.001, 1.0), (0.05, 1.0), (0.01, 0.002)])
@pytest.mark.parametrize("axis", [0, 1])
def test_uniform_flow_stays_so_through_a_plain_outflow(scheme, slope, discharge, axis):
    """The last is a sheet far thinner than a cell's drop, on which friction is stiff."""
    depth = (0.03 * discharge / slope**0.5) ** 0.6
    flow = (depth, *(discharge / depth, 0)[:: 1 - 2 * axis])
    water = eno.ShallowWater(bed=lambda *x: -slope * x[axis], manning=0.03)
    grid = eno.Grid((0, 400), (0, 400), cells=(20, 2)[:: 1 - 2 * axis])
    along, across = "xy"[:: 1 - 2 * axis]
    sides = {f"{along}min": eno.Inflow(flow), f"{along}max": eno.Outflow(), across: eno.Periodic()}
    solution = eno.solve(eno.Problem(water, grid, flow, sides, 1500), scheme)
    assert_allclose(solution["depth"], depth, rtol=2e-3)


@pytest.mark.parametrize("bed", [None, lambda x: 0.02 * x])
def test_friction_on_a_dry_bed_needs_no_shorter_step(bed):
    smooth = replace(
        eno.problems.dam_break(100, tailwater=0),
        equation=eno.ShallowWater(bed=bed),
        boundary=eno.Wall(),
    )
    rough = eno.solve(replace(smooth, equation=eno.ShallowWater(bed=bed, manning=0.1)))
    assert rough.steps <= eno.solve(smooth).steps
    assert rough.stats["retries"] == 0
    assert -0.13 < rough["velocity"].min() <= rough["velocity"].max() < 2.5
    assert totals(rough)[0] == pytest.approx(5, rel=1e-13)


@pytest.mark.parametrize(("scheme", "order"), [("fv-eno4", 3.5), ("fd-weno5-z", 4.5)])
def test_friction_keeps_the_order(scheme, order):
    """A source makes up for it at each point, so the stream is steady."""

    def stream(x, t=0.0):
        depth = 1 + 0.2 * np.sin(2 * np.pi * x)
        return depth, 1 / depth

    def bed(x):
        return -stream(x)[0] - 1 / (2 * 9.81 * stream(x)[0] ** 2)

    def make(cells):
        water, grid = eno.ShallowWater(bed=bed, manning=0.5), eno.Grid((0, 1), cells=cells)
        return eno.Problem(
            water, grid, stream, eno.Periodic(), 0.1, exact=stream,
            source=lambda q, x, t: (0, 9.81 * 0.25 / stream(x)[0] ** (7 / 3)),
        )  # fmt: skip

    assert eno.convergence(make, scheme, [40, 80], field="velocity").orders()[0] > order


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: replace(
                eno.problems.dam_break(10), equation=eno.ShallowWater(bed=np.zeros(11))
            ),
            r"grid's shape, \(10,\)",
        ),
        (lambda: eno.ShallowWater(bed=[0, np.nan]), "bed must be finite"),
        (lambda: eno.ShallowWater(manning=-1), "manning must be at least 0"),
        (
            lambda: replace(eno.problems.dam_break(10), equation=eno.ShallowWater(bed=np.sqrt)),
            "bed is not finite",
        ),
        (
            lambda: replace(
                eno.problems.dam_break(10), equation=eno.ShallowWater(bed=lambda x: x[1:])
            ),
            "bed must have shape",
        ),
        (lambda: eno.solve(eno.problems.bump(20), "hancock"), "takes no bed"),
        (
            lambda: eno.solve(eno.problems.bump(20), eno.FiniteDifference("eno3", "nfu")),
            "need the splitting",
        ),
    ],
)
def test_a_bad_bed_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
