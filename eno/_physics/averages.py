"""From a user's functions to values in the cells."""

from collections.abc import Callable, Sequence

import numpy as np

from .._core.checks import Array
from .._core.quadrature import gauss_rule
from .._grids.base import BaseGrid

# Gauss points along each axis of a cell: even, so that a jump through the centre counts half.
_POINTS = 4
_POINTS_1D = 32  # cheap there, and it resolves a jump inside a cell to a few per cent


def in_cells(grid: BaseGrid, function: Callable[[Sequence[Array]], Array], averaged: bool) -> Array:
    """Cell averages, or values at the centres."""
    count = (_POINTS_1D if grid._dims == 1 else _POINTS) if averaged else 1
    nodes = gauss_rule(count)[0]
    return grid._average(lambda index: function(grid._points([nodes[k] for k in index])), count)


def with_wet_parts(water: Array, bed: Array) -> Array:
    """Adds the rows that `level_shores` needs the averages of."""
    wet = water[0] > 0
    return np.concatenate([water, [wet, wet * (water[0] + bed), bed]])


def level_shores(averages: Array) -> Array:
    """A cell has one surface and one bed. So one that is partly dry gets only the water that stands
    over its mean bed, or a lake would not be level."""
    water, (wet, surface, bed) = averages[:-3], averages[-3:]
    shore = (wet > 0) & (wet < 1) & (water[0] > 0)
    depth = surface[shore] / wet[shore] - bed[shore]
    water[:, shore] *= np.clip(depth / water[0][shore], 0, 1)
    return water


def level_cells(depth: Array, bed: Array) -> int:
    """How many wet cells have their surface at the usual height."""
    surface = (depth + bed)[depth > 0]
    if not surface.size:
        return 0
    return int(np.sum(np.abs(surface - np.median(surface)) <= 1e-13 * np.abs([depth, bed]).max()))
