"""A run on a finer grid, in place of an exact solution."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._core.checks import Array
from .._grids.base import BaseGrid
from .._grids.cartesian import Grid
from .._physics.problem import Problem
from .._solver.solution import NORMS, Solution

_NODE_TOLERANCE = 1e-3  # of the fine cells' size, which allows for nodes in single precision


def subdivided(problem: Problem, parts: int) -> Problem:
    """A 1D problem, with each cell cut into equal parts."""
    grid, equation, initial = problem.grid, problem.equation, problem.initial
    cells = grid.shape[0]
    edges = np.interp(np.arange(cells * parts + 1) / parts, np.arange(cells + 1), grid.nodes[0])
    options: dict[str, Any] = grid._options | {"solid": np.repeat(grid.solid, parts)}
    fine = Grid.from_edges(edges, **options)
    if isinstance(initial, np.ndarray):
        initial = np.repeat(initial, parts, axis=-1)
    if np.ndim(problem._bed):
        equation = replace(equation, bed=np.repeat(problem._bed, parts))  # type: ignore[type-var]
    return replace(problem, equation=equation, grid=fine, initial=initial)


def halves(fine: BaseGrid, grid: BaseGrid) -> bool:
    """Whether `fine` cuts each cell of `grid` in two, along some of its axes or all."""
    if fine._dims != grid._dims or set(np.divide(fine.shape, grid.shape)) not in ({2}, {1, 2}):
        return False
    shared = tuple(slice(None, None, ratio) for ratio in _ratios(fine, grid))
    nodes = np.array(fine.nodes)
    size = min(np.linalg.norm(np.diff(nodes, axis=k), axis=0).min() for k in range(1, nodes.ndim))
    return bool(np.abs(nodes[:, *shared] - grid.nodes).max() <= _NODE_TOLERANCE * size)


def distances(
    solution: Solution, fine: Solution, field: str | None, pointwise: bool
) -> dict[str, float]:
    """Each norm of the difference, over the cells that are wholly fluid on both grids."""
    grid, name = solution.grid, solution.problem._field_name(field)
    if solution.scheme._averaged and not pointwise:
        volumes = fine.grid.volumes
        means = _totals(fine.state * volumes, grid) / _totals(volumes, grid)
        own, other = solution[name], solution._field(name, means, grid)
    else:
        own, other = (run._field(name, run.point_values(), run.grid) for run in (solution, fine))
        other = _at_centres(other, fine.grid, grid, fine.scheme.order)
    fluid = ~grid.solid & (_totals(fine.grid.solid, grid) == 0)
    errors, volumes = np.abs(own - other)[fluid], grid.volumes[fluid]
    norms = (errors @ volumes, np.sqrt(errors**2 @ volumes), errors.max(initial=0))
    return dict(zip(NORMS, map(float, norms), strict=True))


def _ratios(fine: BaseGrid, grid: BaseGrid) -> list[int]:
    return [m // n for m, n in zip(fine.shape, grid.shape, strict=True)]


def _totals(values: Any, grid: BaseGrid) -> Array:
    """Sums over the fine cells, on the last axes, that make up each cell of the grid."""
    for axis, cells in enumerate(grid.shape, -grid._dims):
        starts = np.arange(cells) * (values.shape[axis] // cells)
        values = np.add.reduceat(values, starts, axis, dtype=float)
    return np.asarray(values)


def _at_centres(values: Array, fine: BaseGrid, grid: BaseGrid, order: int) -> Array:
    """Interpolates at a higher order than the scheme's, so that its own error does not show."""
    for axis, ratio in enumerate(_ratios(fine, grid)):
        if ratio == 1:
            continue
        if isinstance(fine, Grid) and isinstance(grid, Grid):
            known, wanted = fine._middles[axis], grid._middles[axis]
        else:
            known = np.arange(fine.shape[axis]) + 0.5
            wanted = (np.arange(grid.shape[axis]) + 0.5) * ratio
        lines = _interpolated(np.moveaxis(values, axis, -1), known, wanted, order + 2)
        values = np.moveaxis(lines, -1, axis)
    return values


def _interpolated(values: Array, known: Array, wanted: Array, points: int) -> Array:
    """Along the last axis, from the widest and most central stencil that has no solid's NaN."""
    result = np.full((*values.shape[:-1], wanted.size), np.nan)
    above = np.searchsorted(known, wanted)
    is_fluid = ~np.isnan(values[..., above - 1] + values[..., above])
    for width in range(min(points, known.size), 1, -1):
        for below in sorted(range(1, width), key=lambda count: abs(2 * count - width)):
            stencils = np.clip(above - below, 0, known.size - width) + np.arange(width)[:, None]
            x, found = known[stencils], np.zeros_like(result)
            for k, cells in enumerate(stencils):
                others = np.delete(x, k, axis=0)
                found += values[..., cells] * np.prod((wanted - others) / (x[k] - others), axis=0)
            result = np.where(np.isnan(result), found, result)
            if not np.isnan(result[is_fluid]).any():
                return result
    return result
