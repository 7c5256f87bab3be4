"""The two ways to fill the cells of a curvilinear grid: with a mapping, or from their corners."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from .._core.checks import Array, Mask
from .._reconstruction.arrays import interpolate
from .arcs import Arcs, Points, cross, sample_offsets
from .cartesian import Grid

_ORDER_OF_LINES = 7
_LEAST_JACOBIAN = 0.3  # that a curved face may leave in a cell, as a share of its value without


def along(axis: int, index: slice | int) -> tuple[slice | int, ...]:
    """Indexes one axis of a 2D array."""
    return (slice(None), index) if axis else (index, slice(None))


LOWER, UPPER = slice(None, -1), slice(1, None)


class Patches(ABC):
    """`faces[axis]` are the faces that the axis crosses, and they run along the other axis."""

    nodes: Points
    faces: list[Arcs]

    @abstractmethod
    def points(self, offsets: Sequence[float]) -> Points:
        """One point in every cell."""

    @abstractmethod
    def inner_lines(self, axis: int, offset: float) -> Arcs:
        """In every cell, the curve along an axis at this offset on the other one."""

    def lines(self, axis: int, offset: float) -> Arcs:
        if abs(offset) == 0.5:
            return self.faces[1 - axis].part(along(1 - axis, UPPER if offset > 0 else LOWER))
        return self.inner_lines(axis, offset)

    def face_starts(self, axis: int) -> Points:
        return self.nodes[along(1 - axis, LOWER)]

    def jacobians(self, first: Sequence[float], second: Sequence[float]) -> Array:
        """On the lattice of these offsets, shaped (len(first), len(second), *cells)."""
        across = [self.lines(0, offset).tangents(first) for offset in second]
        result = np.empty((len(first), len(second), *across[0].shape[1:]))
        for a, offset in enumerate(first):
            for b, tangents in enumerate(self.lines(1, offset).tangents(second)):
                result[a, b] = cross(across[b][a], tangents)
        return result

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

    def inner_lines(self, axis: int, offset: float) -> Arcs:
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
        chords = [np.diff(nodes, axis=1 - axis) for axis in (0, 1)]
        self.faces = [Arcs(faces, np.zeros_like(faces)[None]) for faces in chords]
        checked = ((-0.5, 0.0, 0.5),) * 2
        straight = self.jacobians(*checked)
        self.faces = [_smooth_arcs(nodes, 1 - axis) for axis in (0, 1)]
        while any(arcs.bulges.any() for arcs in self.faces):
            squeezed = self.jacobians(*checked) * np.sign(straight) < _LEAST_JACOBIAN * np.abs(
                straight
            )
            if not self._straighten(np.asarray(squeezed.any(axis=(0, 1)))):
                break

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
        start = self.nodes[:-1, :-1] + self.lines(1, -0.5).at(second)
        return start + self.lines(0, second).at(first)

    def inner_lines(self, axis: int, offset: float) -> Arcs:
        lower, upper = self.lines(axis, -0.5), self.lines(axis, 0.5)
        blend = ((0.5 - offset) * a + (0.5 + offset) * b for a, b in zip(lower, upper, strict=True))
        chords, bulges = blend
        return Arcs(chords + np.diff(self.faces[axis].bulge(offset), axis=axis), bulges)


def _smooth_arcs(nodes: Points, axis: int) -> Arcs:
    """Along the grid lines of an axis. Where the orders of interpolation disagree, the nodes do
    not resolve a curve, and it stays straight."""
    lines = np.moveaxis(np.array([nodes.real, nodes.imag]), axis + 1, -1)
    index = np.arange(lines.shape[-1], dtype=float)
    shares = sample_offsets(_ORDER_OF_LINES)[1:-1, None] + 0.5

    def bulges(order: int) -> Points:
        curve = interpolate(index, lines, index[:-1] + shares, order)
        x, y = curve - ((1 - shares) * lines[..., None, :-1] + shares * lines[..., None, 1:])
        return np.moveaxis(np.asarray(x + 1j * y), (1, 2), (0, axis + 1))

    chords = np.diff(nodes, axis=axis)
    direction = np.exp(1j * np.angle(chords))
    order = min(_ORDER_OF_LINES, index.size)
    estimates = [bulges(max(order - less, min(order, 3))) / direction for less in (0, 2, 4)]
    tangential, normal = (
        _settled(*(x.real for x in estimates)),
        _settled(*(x.imag for x in estimates)),
    )
    return Arcs(chords, np.ascontiguousarray((tangential + 1j * normal) * direction))


def _settled(fine: Array, middle: Array, coarse: Array) -> Array:
    """The finest estimate of each face, or zero unless the three converge quickly."""
    last, before, size = (np.abs(x).max(axis=0) for x in (fine - middle, middle - coarse, middle))
    return np.asarray(fine * (last <= np.maximum(0.2 * np.minimum(before, size), 0.02 * size)))
