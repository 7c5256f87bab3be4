"""The metrics of the viscous terms: the differences of src_pyx/terms/gradients.pxd, taken of the
cells' own positions.

A vector is a complex number on a curvilinear grid. On a Cartesian one it is a real number, along
the axis that it belongs to. Every array has a halo, and holds a face's value in the cell above it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._compiled.viscous import FITS
from .._core.checks import Array, Mask
from .._core.quadrature import gauss_rule
from .arcs import cross
from .geometry import Geometry

SPARE_HALO = 5  # cells beyond a stencil on which its metrics depend
_UNEVEN = 0.4  # the change from one spacing to the next, over their mean
_WIDE_DECAY = 49 / 36  # the fastest decay of the wide stencil, over the narrow one's


class Line:
    """What is known along one axis."""

    def __init__(self, axis: int, is_open: Mask, to_faces: list[Any], has_room: bool) -> None:
        self.axis, self.below, self.to_faces = axis, is_open, to_faces
        self.above = self.moved(is_open, 1)
        lower, upper = self.of_cells(self.spacings)
        is_even = 2 * np.abs(upper - lower) < _UNEVEN * np.abs(upper + lower)
        width = to_faces[1] - to_faces[0]
        is_even &= np.abs((upper + lower) / 2 - width) < _UNEVEN / 4 * np.abs(width)
        self.three = self.below & self.above & is_even & has_room
        before, after = self.moved(self.three, -1), self.moved(self.three, 1)
        self.starts, self.ends = ~self.below & after, ~self.above & before
        self.four, self.five = self.three & before, self.three & (before & after)

    def moved(self, values: Any, by: int) -> Any:
        return np.roll(values, -by, self.axis)

    def of_cells(self, faces: Any) -> tuple[Any, Any]:
        return faces, self.moved(faces, 1)

    @property
    def spacings(self) -> Any:
        """From centre to centre across each face, or 0 at a boundary."""
        return np.where(self.below, self.moved(self.to_faces[1], -1) - self.to_faces[0], 0)

    def parabola(self, jumps: Any) -> tuple[Any, Any]:
        """The second difference, and the rise over two cells, of a field with these jumps."""
        lower, upper = self.of_cells(jumps)
        bend, rise = upper - lower, upper + lower
        bends = [bend, self.moved(bend, 1), self.moved(bend, -1)]
        rises = [rise, self.moved(rise, 1) - 2 * bends[1], self.moved(rise, -1) + 2 * bends[2]]
        cases = [self.three, self.starts, self.ends]
        return np.select(cases, bends), np.select(cases, rises)

    def growth(self, sizes: Array) -> Array:
        return np.asarray(self.parabola(sizes - self.moved(sizes, -1))[1] / (48 * sizes))

    def cell_slopes(self) -> Any:
        spacings = self.spacings
        total = np.add(*self.of_cells(spacings))
        outer = self.moved(spacings, -1) + self.moved(spacings, 2)
        slopes = np.where(self.below & self.above, total / 2, total)
        slopes = slopes + self.five * (total - outer) / 12
        return np.where(self.below | self.above, slopes, self.to_faces[1] - self.to_faces[0])

    def face_slopes(self) -> Any:
        own = self.spacings
        slopes = own + self.four * (2 * own - (self.moved(own, -1) + self.moved(own, 1))) / 24
        return np.where(self.below, slopes, self.to_faces[1] - self.to_faces[0])

    def face_values(self, cells: Any) -> Any:
        near = cells + self.moved(cells, -1)
        return near / 2 + self.four * (near - (self.moved(cells, 1) + self.moved(cells, -2))) / 16


class Sides(NamedTuple):
    """The boundary faces at one end of some cells. See the kernel's struct of this name."""

    cells: tuple[Any, ...]  # their indices in the grid
    weights: Array  # near, far and beyond
    metric: list[Any]  # the normal, the tangent and the area


class Gradients:
    def __init__(self, geometry: Geometry, high: bool, averaged: bool) -> None:
        self._geometry, self._grid = geometry, geometry._grid
        self.curved, self._halo = geometry.is_curved, geometry._tiling.halo + SPARE_HALO
        axes = range(self._grid._dims)
        self.lines = [
            Line(k, geometry.inner_faces(k, self._halo), self._to_faces(k, averaged), high)
            for k in axes
        ]
        self.sizes = [self.wide(1 / geometry.inverse_sizes(k)) for k in axes]
        self.growth = [averaged * x.growth(self.sizes[x.axis]) for x in self.lines]
        if averaged:
            self._move_to_centres()
        self.areas = [self._areas(k) for k in axes]
        self.slopes = [line.cell_slopes() for line in self.lines]
        self.metrics = [self._metric(line) for line in self.lines]

    def wide(self, cells: Any, twins: Any = None) -> Any:
        return self._geometry.with_halo(cells, self._halo, twins)

    def narrow(self, values: Any) -> Any:
        """With the halo that the tiles have."""
        return np.ascontiguousarray(values[(slice(SPARE_HALO, -SPARE_HALO),) * len(self.lines)])

    def _to_faces(self, axis: int, averaged: bool) -> list[Any]:
        """From each cell's centroid, where a linear field has its mean, to its two faces."""
        grid, widths, nodes = self._grid, self._geometry.widths, gauss_rule(3)[0]

        def place(offsets: Any) -> Any:
            if not self.curved:
                return np.broadcast_to(offsets[axis] * np.ix_(*widths)[axis], grid.shape)
            x, y = np.subtract(grid._points(offsets), grid.centers)
            return x + 1j * y

        centroid: Any = 0.0
        if averaged and (self.curved or (grid._section and axis == grid._dims - 1)):
            centroid = grid._average(lambda at: place([nodes[k] for k in at]), 3)
        lower, upper = (place(way * np.eye(grid._dims)[axis]) - centroid for way in (-0.5, 0.5))
        return [self.wide(lower, upper), self.wide(upper, lower)]

    def _move_to_centres(self) -> None:
        """To where the kernel finds its fields."""
        shifts = []
        for line, growth in zip(self.lines, self.growth, strict=True):
            bend, rise = line.parabola(line.spacings)
            shifts.append(bend / 24 + growth * rise)
        for line, own in zip(self.lines, shifts, strict=True):
            line.to_faces = [x + (sum(shifts) if self.curved else own) for x in line.to_faces]

    def three_faces(self, line: Line, other: Line) -> Mask:
        beside = other.moved(line.below, -1) & other.moved(line.below, 1)
        return np.asarray(line.below & beside & other.three & line.moved(other.three, -1))

    def _areas(self, axis: int) -> list[Any]:
        """Of each cell's two faces, toward the higher index, as the scheme's fluxes have them."""
        geometry = self._geometry
        vectors = geometry.face_vectors(axis)
        areas = vectors[0] + 1j * vectors[1] if self.curved else vectors[axis]
        if self._grid._section and (section := geometry.face_areas[axis]) is not None:
            areas = areas * section
            if self.curved:
                areas += 1j * geometry.bulges()[axis] * (section != 0)
        lower, upper = geometry.lines(axis).of_cells(areas)
        return [self.wide(lower, -upper), self.wide(upper, -lower)]

    def _inverted(self, across: Any, along: Any) -> list[Any]:
        """The gradients of two indices, from the slopes of the position by them."""
        if not self.curved:
            return [1 / across, 0.0]
        jacobian = cross(across, along)
        jacobian = np.where(jacobian == 0, np.inf, jacobian)
        return [-1j * along / jacobian, 1j * across / jacobian]

    def _metric(self, line: Line) -> list[Any]:
        area, along = self.areas[line.axis][0], None
        if self.curved:
            other = self.lines[1 - line.axis]
            along = line.face_values(self.slopes[other.axis])
            bend = (other.moved(area, -1) + other.moved(area, 1)) - 2 * area
            area = area - self.three_faces(line, other) * bend / 24
        return [*self._inverted(line.face_slopes(), along), area]

    def index_gradient(self, axis: int) -> Any:
        return self._inverted(self.slopes[axis], self.slopes[axis - 1])[0]

    def fits(self, axis: int) -> Any:
        line, others = self.lines[axis], [x for x in self.lines if x.axis != axis]
        flags = [
            ~line.below,
            ~line.above,
            line.three,
            line.starts | line.ends,
            line.five,
            line.four,
        ]
        flags += [self.three_faces(line, other) for other in others]
        return sum(np.uint8(bit) * flag for bit, flag in zip(FITS, flags, strict=False))

    def at(self, cells: tuple[Any, ...], axis: int = 0, by: int = 0) -> tuple[Any, ...]:
        """The index in these arrays of some of the grid's cells, or of those further on."""
        return tuple(x + self._halo + by * (k == axis) for k, x in enumerate(cells))

    def sides(self, axis: int, end: int) -> Sides:
        """The slope is that of the parabola through the face and two cells."""
        line, inward = self.lines[axis], 1 - 2 * end
        inner = (slice(self._halo, -self._halo),) * len(self.lines)
        cells = np.nonzero(~(line.above if end else line.below)[inner] & ~self._grid.solid)
        own, following = self.at(cells), self.at(cells, axis, inward)
        first = -line.to_faces[end][own]
        step = inward * line.spacings[self.at(cells, axis, 1 - end)]
        near, gap = np.abs(first), np.where(step == 0, np.inf, np.abs(step))
        weights = np.array([1 / near + 1 / gap, -near / (gap * (near + gap)), near / gap])
        weights[2] = np.minimum(weights[2], 1)
        slopes, area = self.slopes[axis - 1], self.areas[axis][end][own]
        along = slopes[own] + weights[2] * (slopes[own] - slopes[following])
        gradients = self._inverted(weights[0] * first + weights[1] * (first + step), along)
        return Sides(cells, weights, [*(x * (area != 0) for x in gradients), area])

    def stiffness(self, sides: dict[tuple[int, int], Sides]) -> Array:
        """Half of Gershgorin's bound on the decay of each cell, at unit diffusivity."""
        total = np.zeros(self.sizes[0].shape)
        for line, (normal, tangent, area) in zip(self.lines, self.metrics, strict=True):
            faces = np.abs(area) * (np.abs(normal) + np.abs(tangent) / 4) * line.below
            rates = np.add(*line.of_cells(faces * np.where(line.four, _WIDE_DECAY, 1)))
            for end in (0, 1):
                cells, weights, (normal, _, area) = sides[line.axis, end]
                rates[self.at(cells)] += (2 / 3) * weights[0] * np.abs(normal) * np.abs(area)
            total += rates / self.sizes[line.axis]
        return total
