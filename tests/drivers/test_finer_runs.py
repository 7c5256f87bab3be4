"""Errors and orders against a finer run, checked on problems whose exact solution is withheld."""

from dataclasses import replace

import numpy as np
import pytest

import eno

VELOCITY = (1.0, -0.5, 0.75)


def wave(*x_and_t):
    *x, t = x_and_t
    return 2 + np.sin(2 * np.pi * sum(a - v * t for a, v in zip(x, VELOCITY, strict=False)))


def carried(grid, boundary=None):
    equation = eno.Advection(VELOCITY[: len(grid.shape)])
    sides = boundary or eno.Periodic()
    return eno.Problem(equation, grid, lambda *x: wave(*x, 0), sides, 0.1, exact=wave)


def uniform(cells):
    return carried(eno.Grid(*[(0, 1)] * np.size(cells), cells=cells))


def stretched(cells):
    lines = (np.linspace(0, 1, n + 1) for n in cells)
    return carried(eno.Grid.from_edges(*(s + 0.05 * np.sin(2 * np.pi * s) for s in lines)))


def curved(cells):
    def mapping(a, b):
        return a + 0.03 * np.sin(2 * np.pi * b), b + 0.03 * np.sin(2 * np.pi * a)

    return carried(eno.CurvilinearGrid.from_mapping(mapping, (0, 1), (0, 1), cells=cells))


def withheld(make):
    return lambda cells: replace(make(cells), exact=None)


@pytest.mark.parametrize(
    ("make", "scheme", "cells", "order", "options"),
    [
        (uniform, "fv-eno1", [100, 200, 400], 1, {}),
        (uniform, "lax-wendroff", [96, 64, 40], 2, {}),
        (uniform, "fd-upwind3", [30, 45, 70], 3, {}),
        (uniform, "fd-upwind5", [20, 40], 5, {"dt": 2e-4}),
        (uniform, "fv-upwind5", [20, 40], 5, {"dt": 2e-4, "pointwise": True}),
        (uniform, "fv-upwind3", [(16, 24), (32, 48)], 3, {}),
        (uniform, "fd-upwind3", [(24, 16), (48, 32)], 3, {}),
        (uniform, "fv-upwind3", [(12, 10, 14), (18, 15, 21)], 3, {}),
        (uniform, "fd-upwind3", [(12, 10, 14), (18, 15, 21)], 3, {}),
        (stretched, "fv-upwind3", [(24, 16), (48, 32)], 3, {}),
        (stretched, "fv-upwind3", [(24, 16), (48, 32)], 3, {"pointwise": True}),
        (curved, "fv-upwind3", [(24, 16), (48, 32)], 3, {}),
        (curved, "fv-upwind3", [(24, 16), (48, 32)], 3, {"pointwise": True}),
    ],
)
def test_the_order_is_the_true_one(make, scheme, cells, order, options):
    true, found = (eno.convergence(x, scheme, cells, **options) for x in (make, withheld(make)))
    for norm in ("l1", "l2", "linf"):
        assert found.orders(norm) == pytest.approx(order, abs=0.2)
        assert found.errors(norm) == pytest.approx((1 - 2.0**-order) * true.errors(norm), rel=0.05)
    assert "L1 from finer run" in repr(found)
    assert found.plot().get_ylabel() == "L1 from finer run"


@pytest.mark.parametrize("scheme", ["fv-upwind5", "fd-upwind5"])
def test_solids_lower_no_order(scheme):
    def make(cells):
        grid = eno.Grid((0, 1), (0, 1), cells=cells, solid=lambda x, y: (x > 0.5) & (y < 0.25))
        gas = lambda x, y: (wave(x, y, 0), 0, 0, 1)  # noqa: E731
        return eno.Problem(eno.Euler(), grid, gas, eno.Wall(), 0)

    table = eno.convergence(make, scheme, [(16, 24), (32, 48)])
    assert table.errors("linf")[1] < 1e-7
    assert table.errors("linf")[1] < max(table.errors("linf")[0] / 2**6, 1e-13)


def test_a_rounded_shape_and_a_staircase():
    table = eno.convergence(lambda n: replace(eno.problems.step(n), t_end=0.05), "fd-eno2", [25])
    assert table.cells == ((25, 8),)
    assert 0 < table.errors()[0] < 0.1


def test_grids_that_double_take_one_more_run():
    seen = set()
    callback = lambda run: seen.add((run, run.problem.grid.shape))  # noqa: E731
    eno.convergence(withheld(lambda n: uniform((4, n))), "fv-eno1", [8, 16], callback=callback)
    assert sorted(shape for _, shape in seen) == [(4, 8), (4, 16), (4, 32)]


@pytest.mark.parametrize(
    ("make", "cells", "message"),
    [
        (lambda level: uniform(2**level), [3, 4], "cuts each cell in two"),
        (lambda name: uniform(len(name)), ["coarse"], "cuts each cell in two"),
        (lambda n: carried(eno.Grid((0, n), cells=n)), [8], "keeps its nodes"),
        (lambda n: replace(uniform(n), t_end=1 / n), [8], "ends at t = 0.0625"),
    ],
)
def test_a_run_that_is_no_refinement_is_refused(make, cells, message):
    with pytest.raises(ValueError, match=message):
        eno.convergence(withheld(make), None, cells)


@pytest.mark.parametrize("scheme", ["fv-eno1", "fd-eno1"])
def test_compares_fine_run_keeps_the_geometry(scheme):
    problem = eno.problems.spherical_noh(20)
    found = eno.compare(replace(problem, exact=None), [scheme], plot=False).errors[scheme]
    assert found == pytest.approx(eno.solve(problem, scheme).error(), rel=0.25)


def test_compares_fine_run_takes_a_bed_of_cells():
    bed = np.linspace(0, 0.5, 12) ** 2
    lake = eno.Problem(
        eno.ShallowWater(bed=bed), eno.Grid((0, 1), cells=12), (1 - bed, 0), eno.Wall(), 0.05
    )
    assert eno.compare(lake, ["fv-eno2"], plot=False).errors["fv-eno2"] < 1e-13
