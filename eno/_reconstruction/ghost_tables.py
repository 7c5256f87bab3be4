"""The weights with which src_pyx/boundary/ghost_cells.pyx extrapolates."""

from math import prod
from typing import Any

import numpy as np

from .._core.checks import Array

HIGHEST_DEGREE = 3  # of an extrapolation


def ghost_table(degree: int, depth: int, widths: Array | None) -> Array:
    """For `depth` ghost cells. `widths` is None on a uniform grid, and otherwise has a halo."""
    if widths is None:
        return np.round(_below(degree, depth, np.ones(1)))[None].repeat(2, axis=0)
    return np.array([_below(degree, depth, widths), _below(degree, depth, widths[::-1])[::-1]])


def _below(degree: int, depth: int, widths: Array) -> Array:
    """For a face below each cell."""
    spare = max(depth, degree + 2)
    padded = np.pad(widths, spare, mode="edge")
    around = {m: padded[spare + m :][: widths.size] / widths for m in range(-depth, degree + 2)}
    inside = np.cumsum([0 * widths, *(around[m] for m in range(degree + 2))], axis=0)
    outside = -np.cumsum([0 * widths, *(around[-1 - m] for m in range(depth))], axis=0)
    rows = [_averages(inside[:-1], *outside[m : m + 2]) for m in range(depth)]
    error = _averages(inside, *outside[:2])
    rows = [np.vstack([row, 0 * widths]) for row in rows]
    return np.ascontiguousarray(np.moveaxis(np.array([*rows, error - rows[0]]), -1, 0))


def _averages(edges: Array, start: Array, stop: Array) -> Array:
    """From start to stop, the mean of the polynomial that has a unit jump at each inner edge."""

    def primitive(jump: int, x: Array) -> Any:
        return sum(
            (edges[j] - edges[jump])
            * prod((x - edge) / (edges[j] - edge) for k, edge in enumerate(edges) if k != j)
            for j in range(jump + 1, len(edges))
        )

    jumps = range(1, len(edges) - 1)
    means = [(primitive(jump, stop) - primitive(jump, start)) / (stop - start) for jump in jumps]
    return np.reshape(means, (len(jumps), start.size))
