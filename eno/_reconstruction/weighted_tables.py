"""The coefficients of fixed stencils, alone and as WENO combines them.

A stencil's polynomial, less the centre cell's average, is a sum over its differences. As in
`_stencil_tables`, a uniform grid is worked in fractions and a stretched one in arrays.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import comb, perm, sqrt
from typing import Any

import numpy as np

from .._core.checks import Array, frozen
from .stencil_tables import Edges, stretched_edges, uniform_edges

Polynomial = list[Any]  # coefficients, lowest power first

# An ideal weight below this is as good as negative: the blend would not be convex.
_LEAST_WEIGHT = 1e-4


def upwind_table(order: int, points: tuple[float, ...], widths: Array | None) -> Array:
    """For even orders, each point takes the stencil with the extra cell on its far side."""
    radius = order // 2
    edges = uniform_edges(radius) if widths is None else stretched_edges(widths, radius)
    rows = []
    for x in points:
        sides = [(radius, order - 1 - radius)] * (x >= 0) + [(order - 1 - radius, radius)] * (
            x <= 0
        )
        stencils = [
            [0] * (radius - below) + _values(edges, below, above, x) + [0] * (radius - above)
            for below, above in sides
        ]
        rows += [(a + b) / 2 for a, b in zip(stencils[0], stencils[-1], strict=True)]
    return _table(rows, widths)


def weno_table(order: int, points: tuple[float, ...], widths: Array | None) -> Array:
    """The table of src_pyx/reconstruction/weighted.pyx."""
    if widths is None:
        return _uniform_weno_table(order, points)
    return _table(_weno_rows(order, points, stretched_edges(widths, order // 2)), widths)


@cache
def _uniform_weno_table(order: int, points: tuple[float, ...]) -> Array:
    return frozen(_table(_weno_rows(order, points, uniform_edges(order // 2)), None))


def _table(rows: Sequence[Any], widths: Array | None) -> Array:
    shape = () if widths is None else widths.shape
    table = np.empty((len(rows), *shape))
    for index, row in enumerate(rows):
        table[index] = row
    return table


def _weno_rows(order: int, points: tuple[float, ...], edges: Edges) -> list[Any]:
    radius = order // 2
    stencils = [(radius - above, above) for above in range(radius + 1)]
    rows = []
    for stencil in stencils:
        polynomials = _polynomials(edges, *stencil)
        for form in _smoothness_forms(radius):
            rows += [sum(c * p[k + 1] for k, c in enumerate(form)) for p in polynomials]
    for x in points:
        small = [_floats(_values(edges, *stencil, x)) for stencil in stencils]
        full = _floats(_values(edges, radius, radius, x))
        weights, ideal = _linear_weights(small, full)
        rows += weights + [value for values in small for value in values]
        for m, value in enumerate(full):
            terms = [
                w * small[s][m - s] if 0 <= m - s < radius else 0 for s, w in enumerate(weights)
            ]
            mean = sum(a + b for a, b in zip(terms, terms[::-1], strict=True)) / 2
            rows.append(np.where(ideal, 0.0, value - mean))
    return rows


def _linear_weights(small: list[list[Array]], full: list[Array]) -> tuple[list[Any], Any]:
    """The ideal weights where they exist and are positive, and where that is.

    Elsewhere, as in the middle of a cell, the mean of the two faces' weights stands in.
    """
    count = len(small)

    def from_one_end(small: list[list[Array]], full: list[Array]) -> list[Array]:
        weights: list[Array] = []
        for s in range(count // 2):
            known = sum(w * small[k][s - k] for k, w in enumerate(weights))
            weights.append((full[s] - known) / small[s][0])
        return weights

    with np.errstate(divide="ignore", invalid="ignore"):
        lower = from_one_end(small, full)
        upper = from_one_end([values[::-1] for values in small[::-1]], full[::-1])
        weights = lower + [1 - (sum(lower) + sum(upper))] * (count % 2) + upper[::-1]
        ideal = np.all(np.array([(w > _LEAST_WEIGHT) & (w < 1) for w in weights]), axis=0)
    face = [comb(count, s) * comb(count - 1, s) / comb(2 * count - 1, count) for s in range(count)]
    spare = [(a + b) / 2 for a, b in zip(face, face[::-1], strict=True)]
    return [np.where(ideal, w, other) for w, other in zip(weights, spare, strict=True)], ideal


@cache
def _smoothness_forms(degree: int) -> list[list[float]]:
    """Forms in a polynomial's coefficients, from the first on, whose squares add up to beta."""

    def inner(a: int, b: int) -> Fraction:
        return sum(
            (
                Fraction(perm(a, k) * perm(b, k), (a + b - 2 * k + 1) * 2 ** (a + b - 2 * k))
                for k in range(1, min(a, b) + 1)
                if (a + b) % 2 == 0
            ),
            Fraction(0),
        )

    powers = range(1, degree + 1)
    rows = [[inner(a, b) for b in powers] for a in powers]
    # Cholesky's factor, in fractions, since LAPACK's last bits depend on the processor.
    for k, pivot in enumerate(rows):
        for row in rows[k + 1 :]:
            row[:] = [x - y * row[k] / pivot[k] for x, y in zip(row, pivot, strict=True)]
    return [[float(x / row[k]) * sqrt(row[k]) for x in row] for k, row in enumerate(rows)]


def _floats(values: list[Any]) -> list[Array]:
    return [np.asarray(value, dtype=float) for value in values]


def _values(edges: Edges, below: int, above: int, x: float) -> list[Any]:
    """The weight at x of each difference in a stencil with so many cells on each side."""
    at = Fraction(x) if isinstance(edges[0][0], Fraction) else x
    return [sum(c * at**k for k, c in enumerate(p)) for p in _polynomials(edges, below, above)]


def _polynomials(edges: Edges, below: int, above: int) -> list[Polynomial]:
    """For each difference, lowest first, the reconstruction of a unit jump there."""
    mirrored = [_jump_above(edges[::-1], above, below, edge) for edge in range(below)]
    lower = [[c if k % 2 else -c for k, c in enumerate(p)] for p in mirrored[::-1]]
    return lower + [_jump_above(edges, below, above, edge) for edge in range(above)]


def _jump_above(edges: Edges, below: int, above: int, edge: int) -> Polynomial:
    """The derivative of the polynomial through the primitive of a jump at an upper edge."""
    nodes = [-x for x in edges[0][below::-1]] + list(edges[1][: above + 1])
    jump = below + 1 + edge
    primitive: Polynomial = [0] * len(nodes)
    for j in range(jump + 1, len(nodes)):
        term = [nodes[j] - nodes[jump]]
        for node in nodes[:j] + nodes[j + 1 :]:
            pairs = zip([0, *term], [*term, 0], strict=True)
            term = [(raised - node * kept) / (nodes[j] - node) for raised, kept in pairs]
        primitive = [a + b for a, b in zip(primitive, term, strict=True)]
    return [k * c for k, c in enumerate(primitive)][1:]
