"""A field between the centres of its cells."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np

from .._core.checks import Array, Mask
from .._core.tiles import Cut
from .base import BaseGrid
from .locating import ON_FACE, Places, locator

_BATCH = 2**14  # points, which bounds the memory


def interpolate(
    grid: BaseGrid, values: Array, points: Array, periodic: Sequence[bool], cuts: Sequence[Cut]
) -> tuple[Array, Mask]:
    """The values at points shaped (dims, count), and which of those lie in the grid.

    It is linear along each axis. Cells that hold NaN, as solid ones do, lend nothing to the others.
    """
    cells = locator(grid, periodic)
    values, *widths = (_with_ghosts(x, periodic, cuts) for x in (values, *cells.widths))
    result, found = np.empty(points.shape[1]), np.empty(points.shape[1], bool)
    for start in range(0, result.size, _BATCH):
        batch = slice(start, start + _BATCH)
        places = cells.locate(points[:, batch])
        result[batch], found[batch] = _blend(values, widths, places), places.found
    return result, found


def _with_ghosts(values: Array, periodic: Sequence[bool], cuts: Sequence[Cut]) -> Array:
    """One more cell on every side: the grid's own across a join, and otherwise NaN."""
    padded = np.pad(values, 1, constant_values=np.nan)
    for cut in cuts:
        layers = np.moveaxis(padded, cut.axis, 0)[:: 1 - 2 * cut.end, 1:-1]
        layers[0] = np.where(cut.joined, layers[1][cut.partners], np.nan)
    for axis in np.flatnonzero(periodic):
        layers = np.moveaxis(padded, axis, 0)
        layers[[0, -1]] = layers[[-2, 1]]
    return padded


def _blend(values: Array, widths: Sequence[Array], places: Places) -> Array:
    """Of each point's own cell and the neighbours on its side: 2 x 2 x 2 cells in 3D."""
    own, dims = places.cells + 1, len(widths)
    lines, shares, touching = [], [], []
    for axis, offset in enumerate(places.offsets):
        beside = own.copy()
        beside[axis] += np.where(offset < 0, -1, 1)
        width, other = widths[axis][tuple(own)], widths[axis][tuple(beside)]
        share = 2 * np.abs(offset) * width / (width + np.where(np.isnan(other), width, other))
        on_face = np.abs(offset) > 0.5 - ON_FACE
        shape = [2 if k == axis else 1 for k in range(dims)] + [-1]
        lines.append(np.reshape([own[axis], beside[axis]], shape))
        shares.append(np.reshape([1 - share, share], shape))
        touching.append(np.reshape([np.full_like(on_face, True), on_face], shape))
    near = values[tuple(lines)]

    # Only fluid that joins the point's own counts, so nothing leaks through a diagonal wall.
    fluid = ~np.isnan(near)
    joined = fluid & reduce(np.logical_and, touching)
    for axis in [*range(dims)] * dims:
        joined |= fluid & np.flip(joined, axis)

    weights = (joined * reduce(np.multiply, shares)).reshape(2**dims, -1)
    near = near.reshape(weights.shape)
    with np.errstate(invalid="ignore"):  # in a solid there is no weight
        mean = (weights * np.where(weights > 0, near, 0)).sum(axis=0) / weights.sum(axis=0)
    used = np.where(weights > 0, near, np.nan)  # round-off must not spoil a constant, or a bound
    return np.asarray(np.clip(mean, np.fmin.reduce(used), np.fmax.reduce(used)))
