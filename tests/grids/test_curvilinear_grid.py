"""The geometry of curvilinear grids."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import order_between, ring, rough_grid, wavy_grid

import eno
from eno import CurvilinearGrid
from eno._grids import base


@pytest.mark.parametrize("cells", [(3, 5), (7, 24), (40, 300)])
def test_a_mapping_gives_areas_to_round_off(cells):
    radii = np.linspace(1, 2, cells[0] + 1)
    exact = np.diff(radii**2)[:, None] * np.pi / cells[1]
    assert np.abs(ring(cells).volumes / exact - 1).max() < 2e-13 * cells[1]


def test_a_mapping_gives_jacobians_to_near_round_off():
    grid, offsets = ring((7, 24)), (-0.5, 0.2)
    exact = np.hypot(*grid._points((0.2, -0.5))) / 7 * 2 * np.pi / 24
    assert grid._jacobians(offsets, offsets)[1, 0] == pytest.approx(exact, rel=1e-12)


def test_a_mapping_is_called_only_inside_its_bounds_and_may_have_a_kink():
    def ramp(xi, eta):
        assert (np.abs(xi) <= 1).all()
        assert ((eta >= 0) & (eta <= 1)).all()
        return xi, eta + (1 - eta) * np.abs(xi) / 2

    grid = CurvilinearGrid.from_mapping(ramp, (-1, 1), (0, 1), cells=(6, 5))
    assert grid.volumes.sum() == pytest.approx(1.5, rel=1e-14)


def test_nodes_give_curved_faces_of_high_order():
    errors = []
    for cells in ((6, 24), (12, 48)):
        exact = ring(cells)
        errors.append(
            np.abs(CurvilinearGrid.from_nodes(*exact.nodes).volumes / exact.volumes - 1).max()
        )
    assert order_between(*errors) > 5.5


@pytest.mark.parametrize("before", [1, 2, 4, 9])
@pytest.mark.parametrize("transpose", [False, True])
def test_faces_do_not_ring_at_a_corner(before, transpose):
    x, y = np.meshgrid(np.arange(-before, 12.0), np.arange(5.0), indexing="ij")
    y += np.maximum(x, 0)
    grid = CurvilinearGrid.from_nodes(*((x.T, y.T) if transpose else (x, y)))
    x, y = grid._side_points(0 if transpose else 1, 0, (0.2,))
    assert y == pytest.approx(np.maximum(x, 0), abs=1e-13)


def test_the_wedge_of_the_mach_reflection_stays_straight():
    x, y = eno.problems.mach_reflection().grid._side_points(1, 0, (0.2,))
    assert y == pytest.approx(np.tan(np.radians(40)) * np.maximum(x, 0), abs=1e-13)


@given(st.integers(0, 10**6), st.floats(0, 0.3))
def test_rough_nodes_tile_their_box(seed, roughness):
    grid = rough_grid((9, 7), seed, roughness)
    assert grid.volumes.min() > 0
    assert grid.volumes.sum() == pytest.approx(1, rel=1e-13)


def test_a_left_handed_grid_keeps_the_index_order():
    x, y = wavy_grid((9, 7)).nodes
    right, left = CurvilinearGrid.from_nodes(x, y), CurvilinearGrid.from_nodes(x.T, y.T)
    assert left.shape == (7, 9)
    assert left.volumes == pytest.approx(right.volumes.T, rel=1e-12)
    assert left.centers[0] == pytest.approx(right.centers[0].T, abs=1e-14)


def lattice():
    return np.meshgrid(np.arange(7.0), np.arange(5.0), indexing="ij")


def test_a_folded_cell_is_refused_with_its_index():
    x, y = lattice()
    x[3, 4] = 4.5
    with pytest.raises(ValueError, match=r"cell \(3, 3\), near \(3, 3\), is folded"):
        CurvilinearGrid.from_nodes(x, y)
    with pytest.raises(ValueError, match=r"cell \(0, 0\).* is folded, and so are 4 more"):
        CurvilinearGrid.from_mapping(lambda a, b: (a**2, b), (-1, 3), (0, 1), cells=(4, 5))


def test_a_cell_without_area_is_refused_with_its_index():
    x, y = lattice()
    y[:, 3] = y[:, 2]
    with pytest.raises(ValueError, match=r"cell \(0, 2\).* has no area"):
        CurvilinearGrid.from_nodes(x, y)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: CurvilinearGrid.from_nodes(np.ones((3, 4)), np.ones((4, 3))),
            "must both be shaped",
        ),
        (lambda: CurvilinearGrid.from_nodes([0, 1], [0, 1]), "must both be shaped"),
        (lambda: CurvilinearGrid.from_nodes(np.zeros((9, 9)), np.zeros((9, 9))), "no area"),
        (lambda: CurvilinearGrid.from_nodes(lattice()[0] * np.nan, lattice()[1]), "finite"),
        (lambda: CurvilinearGrid.from_mapping(np.add, (0, 1), (0, 1), cells=3), "two arrays"),
        (
            lambda: CurvilinearGrid.from_mapping(lambda a: a, (0, 1), (0, 1), cells=3),
            r"\(xi, eta\)",
        ),
        (lambda: CurvilinearGrid.from_mapping(lambda a, b: (a, b), (0, 1), cells=3), "2 axes"),
        (
            lambda: CurvilinearGrid.from_mapping(lambda a, b: (a, b[0]), (0, 1), (0, 1), cells=3),
            "shape",
        ),
        (lambda: CurvilinearGrid(*lattice()), "from_nodes"),
    ],
)
def test_bad_grids_are_refused(build, message):
    with pytest.raises((ValueError, TypeError), match=message):
        build()


def test_sides_that_do_not_fit_cannot_be_periodic():
    boundary = {"x": eno.Periodic(), "y": eno.Wall()}
    with pytest.raises(ValueError, match="xmin and xmax cannot be periodic"):
        eno.Problem(eno.Euler(), ring((6, 20)), (1, 0, 0, 1), boundary, 1)


def test_a_grid_is_a_value():
    x, y = (np.array(coordinate) for coordinate in wavy_grid((9, 7)).nodes)
    grid = CurvilinearGrid.from_nodes(x, y, solid=lambda x, y: x > 0.8)
    assert pickle.loads(pickle.dumps(grid)) == grid != CurvilinearGrid.from_nodes(x, y)
    x[...] = 0
    assert grid.nodes[0].max() > 0.9
    assert repr(grid) == f"CurvilinearGrid(cells=(9, 7), solid=<{grid.solid.sum()} cells>)"


@pytest.mark.parametrize("from_nodes", [False, True])
@pytest.mark.parametrize("equation", [eno.Euler(), eno.Advection(lambda x, y: (1 + 0.1 * y, -0.5))])
def test_a_grid_that_is_taken_in_slabs_gives_the_same_bits(monkeypatch, from_nodes, equation):
    def mapping(xi, eta):
        return xi + 0.2 * np.sin(2 * eta) * xi / 3, eta + 0.1 * np.cos(xi) + 0.1 * abs(xi - 1)

    def initial(x, y):
        bump = 1 + np.exp(-((x - 1) ** 2) - (y - 1) ** 2)
        return (bump, 0.3, -0.2, bump) if equation == eno.Euler() else bump

    def run():
        grid = eno.CurvilinearGrid.from_mapping(mapping, (0, 3), (0, 2), cells=(45, 14))
        grid = eno.CurvilinearGrid.from_nodes(*grid.nodes) if from_nodes else grid
        problem = eno.Problem(
            equation, grid, initial, eno.Outflow(), 0.1, source=lambda q, x, y, t: -x * q
        )
        return grid.volumes, *grid.centers, *grid.nodes, eno.solve(problem).state

    whole = run()
    monkeypatch.setattr(base, "_SLAB", 14 * 11)
    for found, expected in zip(run(), whole, strict=True):
        np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("order", [3, 4, 6, 7])
def test_faces_follow_the_eno_interpolant_of_the_nodes(order):
    """So few nodes give one polynomial, and more give `interpolate`'s choice of stencils."""
    x = np.arange(40.0 if order == 7 else order)
    y = np.sin(x / 9) + 0.3 * abs(x - 20) if order == 7 else 0.01 * x * x
    grid = eno.CurvilinearGrid.from_nodes(np.c_[x, x], np.c_[y, y + 1])
    expected = eno.interpolate(x, y, x[1:] - 0.5, order) + 0.5
    assert grid.centers[1][:, 0] == pytest.approx(expected, abs=1e-13)
