"""The two ways to fill the cells of a curvilinear grid: with a mapping, or from their corners."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import factorial, prod

import numpy as np

from .._compiled import grid_lines
from .._core.checks import Array, Mask
from .arcs import Arcs, Points, bulge_weights, cross, sample_offsets
from .cartesian import Grid

_ORDER = grid_lines.ORDER_OF_LINES
_LEAST_JACOBIAN = 0.3  # that a curved face may leave in a cell, as a share of its value without


def along(axis: int, index: slice | int) -> tuple[slice | int, ...]:
    """Indexes one axis of a 2D array."""
    return (slice(None), index) if axis else (index, slice(None))


LOWER, UPPER = slice(None, -1), slice(1, None)


def chords_of(nodes: Points) -> list[Points]:
    """Of the faces that each axis crosses."""
    return [np.diff(nodes, axis=1 - axis) for axis in (0, 1)]


def corner_jacobians(chords: Sequence[Points]) -> Array:
    """If the faces are straight. Shaped (4, *cells)."""
    sides = (LOWER, UPPER)
    return np.array([cross(chords[1][:, b], chords[0][a]) for a in sides for b in sides])


def perimeters(chords: Sequence[Points]) -> Array:
    first, second = map(np.abs, chords)
    return np.asarray(first[1:] + first[:-1] + second[:, 1:] + second[:, :-1])


class Patches(ABC):
    """`faces[axis]` are the faces that the axis crosses, and they run along the other axis."""

    nodes: Points
    faces: list[Arcs]

    @abstractmethod
    def points(self, offsets: Sequence[float]) -> Points:
        """One point in every cell."""

    @abstractmethod
    def jacobians(self, first: Sequence[float], second: Sequence[float]) -> Array:
        """On the lattice of these offsets, shaped (len(first), len(second), *cells)."""

    def face_starts(self, axis: int) -> Points:
        return self.nodes[along(1 - axis, LOWER)]

    def areas(self) -> Array:
        """Negative on a left-handed grid."""
        z = self.nodes
        straight = cross(z[1:, 1:] - z[:-1, :-1], z[:-1, 1:] - z[1:, :-1]) / 2
        first, second = (np.diff(self.faces[axis].lens_areas(), axis=axis) for axis in (0, 1))
        return straight + (first - second)


class Mapped(Patches):
    """Derivatives come from samples inside one cell, so the mapping may have kinks on faces."""

    def __init__(self, mapping: Callable[[Array, Array], Points], box: Grid, samples: int) -> None:
        self._map, self._box, self._samples = mapping, box, samples
        self.nodes = mapping(*box.edges)
        self.faces = [self._arcs(1 - axis, box.edges[axis]) for axis in (0, 1)]

    def is_resolved(self) -> bool:
        noise = 16 * np.spacing(np.abs(self.nodes).max())
        return all(arcs.unresolved() <= noise for arcs in self.faces)

    def points(self, offsets: Sequence[float]) -> Points:
        return self._map(*(self._line(axis, offset) for axis, offset in enumerate(offsets)))

    def jacobians(self, first: Sequence[float], second: Sequence[float]) -> Array:
        across = [self._curves(0, offset).tangents(first) for offset in second]
        result = np.empty((len(first), len(second), *across[0].shape[1:]))
        for a, offset in enumerate(first):
            for b, tangents in enumerate(self._curves(1, offset).tangents(second)):
                result[a, b] = cross(across[b][a], tangents)
        return result

    def _curves(self, axis: int, offset: float) -> Arcs:
        """In every cell, the curve along an axis at this offset on the other one."""
        if abs(offset) == 0.5:
            return self.faces[1 - axis].part(along(1 - axis, UPPER if offset > 0 else LOWER))
        return self._arcs(axis, self._line(1 - axis, offset))

    def _arcs(self, axis: int, across: Array) -> Arcs:
        lines = (self._line(axis, offset) for offset in sample_offsets(self._samples))
        pairs = ((across, line) if axis else (line, across) for line in lines)
        return Arcs.through(np.array([self._map(*pair) for pair in pairs]))

    def _line(self, axis: int, offset: float) -> Array:
        if abs(offset) == 0.5:  # exactly, so that neighbours share their ends
            return self._box.edges[axis][UPPER if offset > 0 else LOWER]
        return np.asarray(self._box._middles[axis] + offset * self._box._widths[axis])


class Interpolated(Patches):
    """Faces follow ENO interpolants of the grid lines, and Coons's blend of them fills a cell."""

    def __init__(self, nodes: Points) -> None:
        self.nodes = nodes
        chords = chords_of(nodes)
        self.faces = [
            Arcs(chords[k], grid_lines.smooth_bulges(nodes, 1 - k, _newton_factors()))
            for k in (0, 1)
        ]
        if self._is_nearly_straight():
            return
        checked = ((-0.5, 0.0, 0.5),) * 2
        straight = _coons_jacobians([Arcs(x, np.zeros_like(x)[None]) for x in chords], *checked)
        while any(arcs.bulges.any() for arcs in self.faces):
            curved = self.jacobians(*checked) * np.sign(straight)
            squeezed = curved < _LEAST_JACOBIAN * np.abs(straight)
            if not self._straighten(np.asarray(squeezed.any(axis=(0, 1)))):
                break

    def _is_nearly_straight(self) -> bool:
        """Whether the bulges are too small to squeeze any cell: a short cut for fine grids."""
        chords = [arcs.chords for arcs in self.faces]
        corners = corner_jacobians(chords)
        bulge = np.zeros(corners.shape[1:])
        for axis, arcs in enumerate(self.faces):
            parts = arcs.bulges.view(np.float64)
            sizes = np.maximum(parts.max(axis=0), -parts.min(axis=0))
            sizes = sizes[:, ::2] + sizes[:, 1::2]
            bulge = np.maximum(bulge, sizes[along(axis, LOWER)] + sizes[along(axis, UPPER)])
        values, slopes = (bulge_weights(_ORDER - 2, (-0.5, 0, 0.5), k) for k in (0, 1))
        change = bulge * (np.abs(values) + np.abs(slopes)).sum(axis=0).max()  # of any tangent
        least = np.maximum(corners.min(axis=0), -corners.max(axis=0))
        return bool((change * (perimeters(chords) + change) < (1 - _LEAST_JACOBIAN) * least).all())

    def crop(self, row: int, column: int, rows: int, columns: int) -> None:
        def cells(more_rows: int, more_columns: int) -> tuple[slice, slice]:
            return slice(row, row + rows + more_rows), slice(
                column, column + columns + more_columns
            )

        self.nodes = self.nodes[cells(1, 1)]
        self.faces = [self.faces[0].part(cells(1, 0)), self.faces[1].part(cells(0, 1))]

    def _straighten(self, cells: Mask) -> bool:
        """Return whether any face of these cells was curved."""
        changed = False
        for axis, arcs in enumerate(self.faces):
            for side in (LOWER, UPPER):
                bulges = arcs.part(along(axis, side)).bulges
                changed |= bool(bulges[:, cells].any())
                bulges[:, cells] = 0
        return changed

    def points(self, offsets: Sequence[float]) -> Points:
        first, second = offsets
        return _blend(self._on_faces(0, second), 0, first) + _blend(
            self._on_faces(1, first), 1, second
        )

    def jacobians(self, first: Sequence[float], second: Sequence[float]) -> Array:
        return _coons_jacobians(self.faces, first, second)

    def _on_faces(self, axis: int, offset: float) -> Points:
        """The points on the first axis's faces, or the bulges of the second's."""
        if (axis, offset) not in self._found:
            arcs = self.faces[axis]
            values = arcs.bulge(offset) if axis else self.face_starts(0) + arcs.at(offset)
            self._found[axis, offset] = values
        return self._found[axis, offset]

    @cached_property
    def _found(self) -> dict[tuple[int, float], Points]:
        return {}


def _blend(faces: Points, axis: int, offset: float) -> Points:
    """Linear interpolation between each cell's two faces."""
    lower = faces[along(axis, LOWER)]
    return lower + (offset + 0.5) * (faces[along(axis, UPPER)] - lower)


def _coons_jacobians(faces: list[Arcs], first: Sequence[float], second: Sequence[float]) -> Array:
    offsets = (second, first)  # along the faces that each axis crosses
    tangents = [faces[k].tangents(offsets[k]) for k in (0, 1)]
    rises = [np.diff(faces[k].bulge(offsets[k]), axis=k + 1) for k in (0, 1)]
    result = np.empty((len(first), len(second), *rises[0].shape[1:]))
    for a, b in np.ndindex(result.shape[:2]):
        result[a, b] = cross(
            _blend(tangents[1][a], 1, second[b]) + rises[0][b],
            _blend(tangents[0][b], 0, first[a]) + rises[1][a],
        )
    return result


@cache
def _newton_factors() -> Array:
    """The table of `smooth_bulges`."""
    shares = [Fraction(offset + 0.5) for offset in sample_offsets(_ORDER)[1:-1]]
    orders = range(_ORDER)
    factors = [
        [[prod(t + back - j for j in range(k)) / factorial(k) for t in shares] for back in orders]
        for k in orders
    ]
    return np.array(factors, dtype=np.float64)
