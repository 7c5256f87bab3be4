"""Finds the cell that holds a point, and where in it the point lies."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.checks import Array, Mask
from .arcs import Points, cross
from .base import BaseGrid
from .cartesian import Grid
from .curvilinear import CurvilinearGrid

Indices = NDArray[np.int_]

ON_FACE = 1e-9  # of a cell: a point so near a face belongs to both its cells
_NEWTON_STEPS = 12


class Places(NamedTuple):
    """The first two are shaped (dims, points), and are zero for a point that was not found."""

    cells: Indices
    offsets: Array  # from the centre, in fractions of the cell: -1/2 to 1/2
    found: Mask


class Box:
    """Locates points on a Cartesian grid."""

    def __init__(self, grid: Grid, periodic: Sequence[bool]) -> None:
        self._grid, self._periodic = grid, periodic
        self.widths = [np.broadcast_to(h, grid.shape) for h in np.ix_(*grid._widths)]

    def locate(self, points: Array) -> Places:
        grid, found = self._grid, np.full(points.shape[1], True)
        cells, offsets = np.empty(points.shape, np.int_), np.empty(points.shape)
        for axis, (x, edges) in enumerate(zip(points, grid._edges, strict=True)):
            if self._periodic[axis]:
                wrapped = edges[0] + (x - edges[0]) % (edges[-1] - edges[0])
                x = np.where((edges[0] <= x) & (x <= edges[-1]), x, wrapped)
            cells[axis] = cell = np.searchsorted(edges[1:-1], x)
            slack = ON_FACE * grid._widths[axis][cell] + 4 * np.spacing(np.abs(edges).max())
            found &= (edges[0] - slack <= x) & (x <= edges[-1] + slack)
            inside = np.clip(x, edges[0], edges[-1])
            offsets[axis] = (inside - grid._middles[axis][cell]) / grid._widths[axis][cell]
        return Places(cells * found, np.clip(offsets, -0.5, 0.5) * found, found)


class CurvedCells:
    """Locates points on a curvilinear grid, whose cells it takes to be biquadratic.

    A tree of bounding boxes gives the cells that may hold a point, and Newton's method decides.
    The nearest centre would not do: beside a wall, cells are far longer than they are thick.
    """

    def __init__(self, grid: CurvilinearGrid, periodic: Sequence[bool]) -> None:
        nodes, (x, y) = grid._nodes, grid.centers
        z = self._lattice = np.empty([2 * n + 1 for n in grid.shape], np.complex128)
        z[::2, ::2], z[1::2, 1::2] = nodes, x + 1j * y
        z[::2, 1::2], z[1::2, ::2] = grid._gather(
            lambda patches: [patches.face_starts(k) + patches.faces[k].at(0.0) for k in (0, 1)]
        )
        self.widths = [
            np.abs(np.diff(z[::2, 1::2], axis=0)),
            np.abs(np.diff(z[1::2, ::2], axis=1)),
        ]
        nine = np.lib.stride_tricks.sliding_window_view(z, (3, 3))[::2, ::2]
        bulges = np.max(
            [np.abs(np.diff(nine, 2, axis=k)).max(axis=(2, 3)) / 2 for k in (2, 3)], axis=0
        )
        # A parabola misses a curved side by a small part of its bulge.
        self._slack = bulges / 20 + ON_FACE * np.maximum(*self.widths)
        self._slack += 8 * np.spacing(np.abs(nodes).max())
        # Upper bounds of x, y, -x and -y: for each cell, then for blocks of 2 x 2, and so on.
        sides = (nine.real, nine.imag, -nine.real, -nine.imag)
        self._tree = [np.array([side.max(axis=(2, 3)) for side in sides]) + bulges + self._slack]
        while self._tree[-1][0].size > 1:
            bounds = self._tree[-1]
            for axis in (1, 2):
                bounds = np.maximum.reduceat(bounds, np.arange(0, bounds.shape[axis], 2), axis)
            self._tree.append(bounds)
        shifts = [np.mean(np.take(nodes, -1, k) - np.take(nodes, 0, k)) for k in (0, 1)]
        self._shifts = [  # an O-grid's sides coincide
            shift
            for shift, widths, repeats in zip(shifts, self.widths, periodic, strict=True)
            if repeats and abs(shift) > 0.1 * widths.mean()
        ]

    def locate(self, points: Array) -> Places:
        count = points.shape[1]
        images = self._images(points[0] + 1j * points[1])
        index, cells = self._candidates(images.ravel())
        offsets, misses = self._invert(images.ravel()[index], cells)
        order = np.argsort(misses, kind="stable")
        order = order[(misses <= self._slack[tuple(cells)])[order]]
        found, first = np.unique(index[order] % max(count, 1), return_index=True)
        places = Places(np.zeros((2, count), np.int_), np.zeros((2, count)), np.full(count, False))
        places.cells[:, found] = cells[:, order[first]]
        places.offsets[:, found], places.found[found] = offsets[:, order[first]], True
        return places

    def _images(self, z: Points) -> Points:
        """The points, moved by each number of periods that may bring them into the grid."""
        if not self._shifts:
            return z[None]
        first, second = (*self._shifts, 1j * self._shifts[0])[:2]
        choices = []
        for shift, other in [(first, second), (second, first)][: len(self._shifts)]:
            own, given = (cross(x, other) / cross(shift, other) for x in (self._lattice, z))
            fewest = np.ceil(given - own.max() - 0.01)
            choices.append([(fewest + k) * shift for k in range(math.ceil(np.ptp(own) + 0.02))])
        return np.array([z - sum(moves) for moves in itertools.product(*choices)])

    def _candidates(self, z: Points) -> tuple[Indices, Indices]:
        """Pairs of a point and a cell whose box holds it."""
        index: Indices = np.arange(z.size)
        cells: Indices = np.zeros((2, z.size), np.int_)
        sides = np.array([z.real, z.imag, -z.real, -z.imag])
        for bounds in self._tree[::-1]:
            index = np.repeat(index, 4)
            cells = (2 * cells[..., None] + np.indices((2, 2)).reshape(2, 1, 4)).reshape(2, -1)
            kept = (cells[0] < bounds.shape[1]) & (cells[1] < bounds.shape[2])
            kept[kept] = (sides[:, index[kept]] <= bounds[:, *cells[:, kept]]).all(axis=0)
            index, cells = index[kept], cells[:, kept]
        return index, cells

    def _invert(self, z: Points, cells: Indices) -> tuple[Array, Array]:
        """The offsets in each cell that come nearest to its point, and by how far they miss."""
        rows, columns = 2 * cells[:, None] + np.arange(3)[:, None]
        nine = self._lattice[rows[:, None], columns[None]] - z
        offsets: Array = np.zeros(cells.shape)
        for _ in range(_NEWTON_STEPS):
            lines, slopes = _parabola(nine, offsets[0])
            miss, second = _parabola(lines, offsets[1])
            first = _parabola(slopes, offsets[1])[0]
            area = cross(first, second)  # which is zero where a face has shrunk to a point
            step = np.array([cross(second, miss), cross(miss, first)]) / np.where(
                area, area, np.inf
            )
            offsets, earlier = np.clip(offsets + step, -0.5, 0.5), offsets
            if (np.abs(offsets - earlier) < ON_FACE).all():
                break
        return offsets, np.abs(_parabola(_parabola(nine, offsets[0])[0], offsets[1])[0])


def locator(grid: BaseGrid, periodic: Sequence[bool]) -> Box | CurvedCells:
    if isinstance(grid, CurvilinearGrid):
        return CurvedCells(grid, periodic)
    assert isinstance(grid, Grid)
    return Box(grid, periodic)


def _parabola(points: Points, offset: Array) -> tuple[Points, Points]:
    """The value and the slope of that through three points, at offsets of -1/2, 0 and 1/2."""
    lower, middle, upper = points
    chord, bend = upper - lower, 2 * (upper + lower - 2 * middle)
    return middle + offset * (chord + offset * bend), chord + 2 * offset * bend
