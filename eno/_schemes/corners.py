"""Finds a problem's singular places: convex corners of walls, ends of cuts, jumps and axes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._compiled.tiling import Mark
from .._core.checks import Array, Mask
from .._grids.covariance import Lines
from .._physics.boundaries import pieces_of

if TYPE_CHECKING:
    from .._physics.problem import Problem

RADIUS = 3  # in cells
Index = Sequence[NDArray[np.int_]]  # of nodes or cells, along each axis


def near_corners(problem: Problem) -> Mask | None:
    """It looks at the whole problem, so that every rank finds the same cells."""
    whole, shape = problem._whole, problem.grid.shape
    grid, periodic = whole.grid, whole._periodic
    nodes = [np.arange(r.start - RADIUS + 1, r.stop + RADIUS) for r in problem.grid._index]
    found = np.zeros(shape, dtype=bool)
    for plane in combinations(range(grid._dims), 2):
        index = [nodes[k] if k in plane else np.array(r) for k, r in enumerate(problem.grid._index)]
        corners = _wall_corners(whole, index)
        if grid._fluid is not None:
            corners |= _solid_corners(grid.solid, periodic, index, plane)
        if corners.any():
            for axis in plane:
                windows = np.lib.stride_tricks.sliding_window_view(corners, 2 * RADIUS, axis)
                corners = np.asarray(windows.any(axis=-1))
            found |= corners
    return found if found.any() else None


def near_cut_ends(problem: Problem, halo: int) -> Mask | None:
    """Where a cut meets a wall, a stencil along it would see other cells from each of its sides."""
    found = np.zeros(problem.grid.shape, dtype=bool)
    for axis, end, _, joined in problem._cuts:
        radius, faces = max(RADIUS, halo), np.arange(joined.size)
        for node in np.flatnonzero(np.diff(joined)) + 1:
            rows = np.moveaxis(found, axis, 0)[:: 1 - 2 * end]
            rows[:RADIUS, np.abs(faces + 0.5 - node) < radius] = True
    return found if found.any() else None


def on_axes(problem: Problem) -> Mask | None:
    """For each axis, the cells that it ends in with no area. A parabola through such a cell's
    mirror image would drain it after a blast, and its speed of sound would grow without bound."""
    grid = problem.grid
    found = np.zeros((grid._dims, *grid.shape), dtype=bool)
    for axis, end in np.ndindex(grid._dims * (grid._section is not None), 2):
        np.moveaxis(found[axis], axis, 0)[-end] = grid._on_axis(axis, end)
    return found if found.any() else None


def beside_interfaces(problem: Problem, coefficients: Array) -> Mask | None:
    """The cells beside a face across which a coefficient changes far more than across the next."""
    found = np.zeros(problem.grid.shape, dtype=bool)
    for axis, wraps in enumerate(problem._periodic):
        lines = Lines(~problem.grid.solid, axis, wraps)
        for values in coefficients:
            jumps, size = lines.jumps(values), np.abs(lines.on_faces(values)).sum(axis=0)
            before, after = lines.moved(jumps, -1), lines.moved(jumps, 1)
            is_sharp = np.minimum(np.abs(jumps - before), np.abs(jumps - after)) > 0.75 * np.abs(
                jumps
            )
            is_sharp &= np.abs(before + after - 2 * jumps) > np.abs(jumps)
            found |= np.logical_or(*lines.of_cells(is_sharp & (np.abs(jumps) > 1e-3 * size)))
    return found if found.any() else None


def _solid_corners(
    solid: Mask, periodic: Sequence[bool], index: Index, plane: Sequence[int]
) -> Mask:
    """Of the four cells round such a node, one is solid, or two that touch only there."""

    def cells(*back: int) -> Mask:
        part = solid
        for axis, line in enumerate(index):
            shift = back[plane.index(axis)] if axis in plane else 0
            part = part.take(line - shift, axis, mode="wrap" if periodic[axis] else "clip")
        return part

    a, b, c, d = (cells(*back) for back in product((0, 1), repeat=2))
    return np.asarray(((a | d) & ~(b | c)) | ((b | c) & ~(a | d)))


def _wall_corners(problem: Problem, index: Index) -> Mask:
    """Casper's own wall stays as he gave it."""
    grid, periodic = problem.grid, problem._periodic
    corners = np.zeros([len(line) for line in index], dtype=bool)
    for axis, end in product(range(grid._dims), (0, 1)):
        kinks = grid._convex_kinks(axis, end, periodic[1 - axis % 2]) if grid._dims == 2 else None
        if kinks is None or periodic[axis]:
            continue
        walls = np.zeros(grid.shape[1 - axis], dtype=bool)
        for faces, piece in pieces_of(problem._sides[axis][end], grid, axis, end):
            walls |= faces.where & (piece._mark() in (Mark.WALL, Mark.MIRROR))
        kinks &= walls & np.roll(walls, 1)
        along = kinks.take(index[1 - axis], mode="wrap")
        if not periodic[1 - axis]:
            along &= (index[1 - axis] > 0) & (index[1 - axis] < walls.size)
        lines = [index[axis] == end * grid.shape[axis], along]
        corners |= np.logical_and.outer(*lines[:: -1 if axis else 1])
    return corners
