from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eno


def holding(grid, values, boundary=None):
    """A solution with these values at the centres."""
    values = values(*grid.centers) if callable(values) else values
    problem = eno.Problem(eno.Advection(1), grid, values, boundary or eno.Outflow(), 0)
    return eno.Solution(problem, eno.FiniteVolume(eno.ENO(1)), 0, 0, values[None].copy(), {})


def polar(r, a):
    return r * np.cos(a), r * np.sin(a)


def ring(cells, inner=1, sense=1):
    return eno.CurvilinearGrid.from_mapping(
        lambda r, a: polar(r, sense * a), (inner, 2), (0, 2 * np.pi), cells=cells
    )


ROUND = {
    "xmin": eno.Outflow(),
    "xmax": eno.Outflow(),
    "ymin": eno.Periodic(),
    "ymax": eno.Periodic(),
}


@pytest.mark.parametrize("shape", [(7,), (5, 8), (4, 6, 5)])
def test_a_linear_field_is_exact_on_a_stretched_grid(shape):
    random = np.random.default_rng(0)
    grid = eno.Grid.from_edges(*(np.cumsum(random.uniform(0.1, 2, n + 1)) for n in shape))

    def linear(*x):
        return sum((k + 1) * part for k, part in enumerate(x))

    solution, points = (
        holding(grid, linear),
        [random.uniform(x.min(), x.max(), 50) for x in grid.centers],
    )
    assert solution.sample("u", *points) == pytest.approx(linear(*points), rel=1e-13)
    assert solution.sample("u", *grid.centers) == pytest.approx(solution["u"], rel=1e-14)
    assert solution.sample("u", *(x.max() for x in grid.nodes)) == solution["u"].max()


def test_points_broadcast_and_a_number_gives_a_number():
    solution = holding(eno.Grid((0, 1), (0, 2), cells=(4, 6)), np.add)
    assert solution.sample("u", [[0.3], [0.4]], [0.5, 1, 1.5]).shape == (2, 3)
    assert solution.sample("U", [], []).shape == (0,)
    assert isinstance(solution.sample("u", 0.5, 1), float)
    assert holding(ring((3, 8)), np.add).sample("u", [], []).shape == (0,)


def test_outside_is_refused_or_filled():
    solution = holding(eno.Grid((0, 1), (0, 2), cells=(4, 6)), np.add)
    with pytest.raises(ValueError, match=r"x = 0\.5, y = 2\.1 is outside"):
        solution.sample("u", 0.5, [1, 2.1])
    assert solution.sample("u", [0.5, -1e300], 1, outside=-7).tolist() == [1.5, -7]
    assert holding(ring((3, 12)), np.hypot).sample("u", [0, 2.02, 1e300], 0, outside=0).sum() == 0
    with pytest.raises(TypeError, match=r"coordinates \(x, y\)"):
        solution.sample("u", 0.5)
    with pytest.raises(ValueError, match="y must be finite"):
        solution.sample("u", 0.5, np.nan)
    with pytest.raises(ValueError, match="do not fit"):
        solution.sample("u", [0, 1], [0, 1, 2])
    with pytest.raises(ValueError, match="unknown field"):
        solution.sample("v", 0.5, 1)


@pytest.mark.parametrize("is_curved", [False, True])
def test_periodic_axes_repeat_and_join(is_curved):
    def wavy(a, b):
        return a + 0.1 * np.sin(np.pi * b), b + 0.1 * np.sin(2 * np.pi * a)

    def field(x, y):
        return np.sin(2 * np.pi * x + 1) * np.cos(np.pi * y + 1)

    make = (
        (lambda *a, **k: eno.CurvilinearGrid.from_mapping(wavy, *a, **k)) if is_curved else eno.Grid
    )
    x, y = np.random.default_rng(0).uniform(-5, 5, (2, 2000))
    coarse, fine = (
        np.abs(
            holding(make((0, 1), (0, 2), cells=(n, n + n // 2)), field, eno.Periodic()).sample(
                "u", x, y
            )
            - field(x, y)
        ).max()
        for n in (16, 32)
    )
    assert fine < min(coarse / 3.5, 0.015)


def test_solids_are_nan_and_lend_nothing():
    grid = eno.Grid((0, 4), (0, 5), cells=(4, 5), solid=lambda x, y: np.abs(x - y) < 0.1)
    solution = holding(grid, lambda x, y: np.where(x > y, 1.0, 2.0))
    x, y = np.random.default_rng(0).uniform(0, 4, (2, 500))
    expected = np.where(x // 1 == y // 1, np.nan, np.where(x > y, 1, 2))
    np.testing.assert_array_equal(solution.sample("u", x, y), expected)
    assert solution.sample("u", [1, 2, 1.5, 1.5], [1.5, 1.5, 1, 2]).tolist() == [2, 1, 1, 2]


@pytest.mark.parametrize("sense", [1, -1])
def test_second_order_round_an_o_grid_and_over_its_seam(sense):
    def field(x, y):
        return np.sin(x) + x * y

    points = polar(*np.random.default_rng(0).uniform((1.1, 0), (1.9, 7), (3000, 2)).T)
    coarse, fine = (
        np.abs(
            holding(ring((n, 5 * n), sense=sense), field, ROUND).sample("u", *points)
            - field(*points)
        ).max()
        for n in (8, 16)
    )
    assert fine < coarse / 3.5


def test_thin_curved_cells_and_points_on_their_walls():
    """The first cells are far thinner than the gap between the wall and its chords."""
    grid = eno.CurvilinearGrid.from_mapping(
        lambda s, a: polar(1 + np.expm1(6 * s) / 400, a), (0, 1), (0, 2 * np.pi), cells=(30, 40)
    )
    solution, angle = holding(grid, np.hypot, ROUND), np.linspace(0, 7, 300)
    for radius in (1.001, 1.01, 1.5):
        assert solution.sample("u", *polar(radius, angle)) == pytest.approx(
            radius, abs=0.02 * (radius - 1)
        )
    for radius, cell in ((1, 0), (1 + np.expm1(6) / 400, -1)):
        assert solution.sample("u", *polar(radius, angle)) == pytest.approx(solution["u"][cell, 0])
    assert solution.sample("u", *grid.centers) == pytest.approx(solution["u"], rel=1e-12)


def test_a_disc_has_values_at_its_centre():
    solution = holding(ring((5, 12), inner=0), np.hypot, ROUND)
    assert solution.sample("u", [0, 1e-9, -0.01], [0, 1e-9, 0.02]) == pytest.approx(0.2)


def test_a_wake_cut_is_no_edge():
    problem = replace(eno.problems.airfoil(), t_end=0)
    solution = eno.solve(problem)
    state = solution.state.copy()
    state[0] = 100 + problem.grid.centers[1]
    (x, y), solution = problem.grid.nodes, replace(solution, state=state)
    heights = y[5, 0] + np.linspace(-0.4, 0.4, 5) * abs(y[5, 1] - y[5, 0])
    assert solution.sample("density", x[5, 0], heights) - 100 == pytest.approx(
        heights, abs=0.05 * np.ptp(heights)
    )


@given(st.integers(0, 10**6), st.integers(1, 6), st.integers(1, 6))
def test_every_point_of_a_rough_grid_is_found_and_bounded(seed, nx, ny):
    random = np.random.default_rng(seed)
    nodes = np.mgrid[: nx + 1, : ny + 1].astype(float)
    nodes[:, 1:-1, 1:-1] += random.uniform(-0.2, 0.2, (2, nx - 1, ny - 1))
    values = random.normal(size=(nx, ny))
    solution = holding(eno.CurvilinearGrid.from_nodes(*nodes), values)
    found = solution.sample("u", random.uniform(0, nx, 200), random.uniform(0, ny, 200))
    assert values.min() <= found.min() <= found.max() <= values.max()
    assert solution.sample("u", *solution.grid.centers) == pytest.approx(values, abs=1e-8)


def test_a_file_that_lacks_its_boundarys_functions(tmp_path):
    solution = eno.solve(replace(eno.problems.double_mach(24), t_end=0))
    solution.save(tmp_path / "run.nc")
    points = solution.grid.nodes
    assert np.array_equal(
        eno.load(tmp_path / "run.nc").sample("mach", *points), solution.sample("mach", *points)
    )
