"""Finds the faces of a side that coincide with each other, as along the wake of a C-grid."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._core.checks import Mask
from .._core.tiles import Cut
from .base import BaseGrid, side_name

if TYPE_CHECKING:
    from .arcs import Points

_CLEAR_ROWS = 16  # of solid cells; no stencil is as long


def find_partners(nodes: Points) -> NDArray[np.int_] | None:
    """For each face between these nodes, the one that runs back along it, or -1."""
    from scipy.spatial import KDTree  # slow to import

    if nodes.size < 3:
        return None
    middles, lengths, own = (
        (nodes[1:] + nodes[:-1]) / 2,
        np.abs(np.diff(nodes)),
        np.arange(nodes.size - 1),
    )
    points = np.column_stack([middles.real, middles.imag])
    nearest = np.asarray(KDTree(points).query(points, 2)[1])
    partners = np.where(nearest[:, 0] == own, nearest[:, 1], nearest[:, 0])
    gaps = np.maximum(abs(nodes[:-1] - nodes[partners + 1]), abs(nodes[1:] - nodes[partners]))
    # Nodes in single precision pass, and the two sides of a cusp do not.
    joined = gaps < np.minimum(1e-3 * lengths, 1e-6 * (np.abs(middles) + lengths))
    joined &= joined[partners] & (partners[partners] == own)
    return np.where(joined, partners, -1) if joined.any() else None


def make_cut(grid: BaseGrid, axis: int, end: int, joined: Mask, is_open: Mask) -> Cut:
    """Past the cut's ends each face has the partner that it would have if the cut went on, so that
    both sides see the same cells. One that `is_open` must see its own."""
    partners, own, name = (
        grid._whole._partners(axis, end),
        np.arange(joined.size),
        side_name(axis, end),
    )
    assert partners is not None
    if np.moveaxis(grid.solid, axis, 0)[:: 1 - 2 * end][:_CLEAR_ROWS].any():
        raise ValueError(f"a WakeCut needs {_CLEAR_ROWS} rows without solid cells along {name}")
    if not joined[partners[joined]].all():
        raise ValueError(f"the WakeCut at {name} must hold on both sides of the cut")
    known = own[joined]
    nearest = known[np.abs(np.subtract.outer(own, known)).argmin(axis=1)]
    continued = partners[nearest] + nearest - own
    is_usable = ~is_open & (continued >= 0) & (continued < own.size)
    return Cut(axis, end, np.where(is_usable, continued, -1), joined)
