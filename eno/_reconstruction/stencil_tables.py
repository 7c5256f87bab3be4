"""The coefficients of ENO, from the widths of a stencil's cells.

The same code serves a uniform grid, in exact fractions, and a stretched one, in arrays with an
entry for each cell. Coordinates are in widths of the centre cell, from its middle.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

import numpy as np

from .._core.checks import Array, frozen

FACES = (-0.5, 0.5)

# The distances to the edges below and above the centre cell, nearest first.
Edges = tuple[Sequence[Any], Sequence[Any]]


def eno_table(order: int, points: tuple[float, ...], widths: Array | None) -> Array:
    """The table of src_pyx/reconstruction/adaptive.pyx. `widths` is None on a uniform grid."""
    if widths is None:
        return _uniform_eno_table(order, points)
    below, above = stretched_edges(widths, order - 1)
    rows = _newton_factors(order, (*FACES, *points), below, above)
    edges = [*(-edge for edge in below[::-1]), *above]
    for level in range(1, order):
        rows += [
            (level + 1) / (edges[first + level + 1] - edges[first])
            for first in range(2 * order - 1 - level)
        ]
    return np.array(rows).reshape(-1, widths.size)


@cache
def _uniform_eno_table(order: int, points: tuple[float, ...]) -> Array:
    exact_points = [Fraction(x) for x in (*FACES, *points)]
    factors = _newton_factors(order, exact_points, *uniform_edges(order - 1))
    return frozen(np.array(factors, dtype=float))


def uniform_edges(radius: int) -> Edges:
    distances = [Fraction(2 * k + 1, 2) for k in range(radius + 1)]
    return distances, distances


def stretched_edges(widths: Array, radius: int) -> Edges:
    padded = np.pad(widths, radius, mode="edge")
    sides = []
    for direction in (-1, 1):
        distances = [np.full(widths.size, 0.5)]
        for k in range(1, radius + 1):
            distances.append(
                distances[-1] + padded[radius + direction * k :][: widths.size] / widths
            )
        sides.append(distances)
    return sides[0], sides[1]


def _newton_factors(
    order: int, points: Sequence[Any], below: Sequence[Any], above: Sequence[Any]
) -> list[Any]:
    """For each point, level and stencil: the derivative of the product of (x - edge)."""
    factors = []
    for x in points:
        for level in range(1, order):
            for cells_above in range(level):
                # The two sides are multiplied apart, so that a mirror image rounds alike.
                a, da = _product([x + edge for edge in below[: level - cells_above]])
                b, db = _product([x - edge for edge in above[: cells_above + 1]])
                factors.append((da * b + a * db) / factorial(level + 1))
    return factors


def _product(terms: Sequence[Any]) -> tuple[Any, Any]:
    """A product of terms of slope one, and its derivative."""
    value, derivative = 1, 0
    for term in terms:
        value, derivative = value * term, derivative * term + value
    return value, derivative
