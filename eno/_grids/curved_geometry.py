"""The metrics of a curvilinear grid (Casper 1990, 5.22 and 5.25). See geometry/metric.pyx."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from .._compiled import curved, scalar_upwind
from .._core.checks import Array, finite_array
from .._core.quadrature import gauss_rule
from .._core.tiles import Cut, cross_cuts
from .._reconstruction.stencil_tables import FACES
from .arcs import Points, weighted_sum
from .auxiliary import VelocityField
from .curvilinear import CurvilinearGrid
from .geometry import Geometry, SweepMetrics
from .patches import LOWER, UPPER, Patches, along

if TYPE_CHECKING:
    from .._compiled.auxiliary import TiledField
    from .._compiled.law import Law
    from .._compiled.metric import Metric
    from .._compiled.solver import RiemannSolver
    from .._compiled.tiling import Tiling

# A face that has shrunk to a point has no Jacobian to divide by.
_LEAST_JACOBIAN = 0.25
# Differences of log(Jacobian) at which weighting by it starts to fade, and is gone.
_ROUGH = (0.1, 0.25)
_STEEP = (0.2, 0.4)  # the same for first differences, as on a grid clustered at a wall


class CurvedGeometry(Geometry):
    """A scalar law's flux is `velocity` times the law's own; a system is turned into each frame."""

    is_curved = True
    _grid: CurvilinearGrid

    def __init__(
        self,
        grid: CurvilinearGrid,
        tiling: Tiling,
        periodic: Sequence[bool],
        velocity: VelocityField | None,
        law: Law,
        seams: Sequence[bool],
        cuts: Sequence[Cut],
    ) -> None:
        self._grid, self._tiling, self._periodic, self.cuts = grid, tiling, periodic, cuts
        self._velocity_field, self._law = velocity, law
        self._chords = _closed_chords(grid, periodic, seams)
        self._on_faces: dict[int, list[Array]] = {}
        self._bends: dict[int, list[Points]] = {}
        self._ones: Array | None = None
        self._cell_rows = [
            self._frame_rows(self._frames(k, _cell_means(self._chords[k], k))) for k in (0, 1)
        ]
        self._face_rows = [self._frame_rows(self._frames(k, self._chords[k])) for k in (0, 1)]
        self.widths = [np.ones(cells) for cells in grid.shape]
        self.crossings, self.divisors, self._velocities = list(self.widths), list(self.widths), []
        self._is_unsteady = velocity is not None and velocity.takes_time(2)
        self.inverse_widths = [
            self._longer_faces(axis, not self._is_unsteady) / grid._areas for axis in (0, 1)
        ]
        if grid._section is not None:
            radii, self.mean_areas = grid._nodes.imag, grid._mean_areas
            self.face_areas = [grid._section.at(_cell_means(radii, 1 - axis)) for axis in (0, 1)]

    def inverse_sizes(self, axis: int) -> Array:
        return 1 / self._grid.volumes

    def face_vectors(self, axis: int) -> list[Array]:
        vectors = self._normals(axis, self._chords[axis]) * np.abs(self._chords[axis])
        return [vectors.real, vectors.imag]

    def index_gradient(self, axis: int) -> list[Array]:
        return [_cell_means(part, axis) / self._grid._areas for part in self.face_vectors(axis)]

    def bulges(self) -> list[Array]:
        lenses = self._grid._gather(lambda patches: [x.lens_areas() for x in patches.faces])
        turn = 2 * np.pi * self._grid._whole._handedness
        return [turn * lenses[0], -turn * lenses[1]]

    def velocity_on_faces(self, points: int) -> TiledField | None:
        if self._velocity_field is None:
            return None
        sample = [
            [
                self._normal_velocity(k, x, t)
                for x, t in zip(gauss_rule(points)[0], tangents, strict=True)
            ]
            for k, tangents in enumerate(self._tangents(points))
        ]

        def of_axis(speeds: list[Array]) -> list[Array]:
            return [self.padded(x, -twin) for x, twin in zip(speeds, speeds[::-1], strict=True)]

        return self._velocity(lambda: np.array([of_axis([f() for f in x]) for x in sample]))

    def velocity_speeds(self) -> list[Any]:
        lengths = (np.where(self._grid.solid, 1.0, self._longer_faces(k, False)) for k in (0, 1))
        return [self._longer_faces(k, True) / length for k, length in enumerate(lengths)]

    def advecting_solver(self, solver: RiemannSolver, law: Law) -> RiemannSolver:
        return scalar_upwind.Advected(solver)

    def in_frames(self, axis: int, cells: tuple[Any, ...], states: Array) -> Array:
        row = self._law.momentum
        if row < 0:
            return states
        frames = self._frames(axis, _cell_means(self._chords[axis], axis, cells))
        momentum = (states[row] + 1j * states[row + 1]) / frames
        return np.vstack([states[:row], momentum.real, momentum.imag, states[row + 2 :]])

    def of_cells(self) -> list[Metric]:
        inverse_areas = self._row(self.inverse_sizes(0))
        is_steady = not self._is_unsteady  # or else `velocity_speeds` alone limits the step
        return [
            self._metric(*rows, self._row(is_steady * inverse_widths), inverse_areas)
            for rows, inverse_widths in zip(self._cell_rows, self.inverse_widths, strict=True)
        ]

    def normals(self, points: int) -> list[list[Metric]]:
        def metric(axis: int, tangents: Points, twins: Points) -> Metric:
            rows = self._face_rows[axis]
            if points > 1:
                rows = self._frame_rows(
                    self._frames(axis, tangents), partial(self._frames, axis, twins)
                )
            return self._metric(*rows, self._row(np.abs(tangents), lambda: np.abs(twins)))

        return [
            [metric(k, *pair) for pair in zip(tangents, tangents[::-1], strict=True)]
            for k, tangents in enumerate(self._tangents(points))
        ]

    def to_faces(self, axis: int, points: int) -> SweepMetrics:
        shared = _mean(self._face_jacobians(points)[axis], axis=0)
        targets = np.array([shared[along(axis, side)] for side in (LOWER, UPPER)])
        return self._sweep(axis, self._cell_rows[axis], self._grid._areas, targets)

    def along_faces(self, axis: int, points: int) -> SweepMetrics:
        targets = self._face_jacobians(points)[1 - axis]
        return self._sweep(axis, self._face_rows[1 - axis], _mean(targets, axis=0), targets)

    def inside(self, axis: int, points: int, line: int | None) -> SweepMetrics:
        nodes, rows = gauss_rule(points)[0], self._cell_rows[axis]
        if line is None:
            targets = _mean(self._lattice(axis, nodes, max(points, 3)), axis=1)
            return self._sweep(axis, rows, self._grid._areas, targets)
        sizes = _mean(self._lattice(1 - axis, nodes, max(points, 3))[line], axis=0)
        return self._sweep(axis, rows, sizes, self._lattice(1 - axis, nodes, points)[line])

    def _sweep(self, axis: int, frames: list[Array], sizes: Array, targets: Array) -> SweepMetrics:
        """Weights that jump or grow fast from cell to cell add no accuracy, and make small waves
        grow."""
        logs, log_gains = np.log(sizes), np.log(sizes / targets)
        roughness = np.maximum(
            self._differences(logs, axis, 4), self._differences(log_gains, axis, 3).max(axis=0)
        )
        growth = np.maximum(*(np.abs(self._shifted(logs, axis, k) - logs) for k in (-1, 1)))
        weight = np.minimum(
            np.interp(self._largest_around(roughness, axis), _ROUGH, (1, 0)),
            np.interp(self._largest_around(growth, axis), _STEEP, (1, 0)),
        )
        del roughness, growth
        for cut in self.cuts:
            if weight.shape[cut.axis] > self._grid.shape[cut.axis]:  # both sides must agree
                side = weight[along(cut.axis, -cut.end)]
                side[cut.joined] = np.minimum(side, side[cut.partners])[cut.joined]
        log_gains *= weight
        size_row, *gains = (
            self._tiling.tiled(np.exp(self._continued(row, twins, axis)))
            for row, twins in zip((logs, *log_gains), (logs, *log_gains[::-1]), strict=True)
        )
        return SweepMetrics(
            self._metric(
                *frames, size_row, self._weight_row(weight), *gains, *gains[: len(gains) == 1]
            ),
            self._metric(*self._face_rows[axis], size_row),
        )

    def _differences(self, values: Array, axis: int, order: int) -> Array:
        """The size of a high difference along an axis of the grid, near each cell."""
        cells, periodic = self._grid.shape[axis], self._periodic[axis]
        index = np.arange(cells) - order // 2
        if periodic:
            values = values.take(np.arange(cells + order), axis - 2, mode="wrap")
        sizes = np.abs(np.diff(values, min(order, values.shape[axis - 2] - 1), axis=axis - 2))
        mode: Any = "wrap" if periodic else "clip"
        # An odd difference lies between two cells.
        return np.asarray(
            np.maximum(*(sizes.take(index - k, axis - 2, mode=mode) for k in (0, order % 2)))
        )

    def _shifted(self, values: Array, axis: int, by: int) -> Array:
        index = np.arange(self._grid.shape[axis]) + by
        return values.take(index, axis, mode="wrap" if self._periodic[axis] else "clip")

    def _largest_around(self, values: Array, axis: int) -> Array:
        """Among each cell and two neighbours on each side."""
        return reduce(np.maximum, (self._shifted(values, axis, k) for k in range(-2, 3)))

    def _lattice(self, axis: int, offsets: tuple[float, ...], points: int) -> Array:
        """The Jacobian at these offsets along an axis, and at Gauss points along the other."""
        table = self._grid._jacobians(*_in_order(axis, offsets, points))
        return self._floored(table.swapaxes(0, axis))

    def _floored(self, jacobians: Array) -> Array:
        return np.asarray(np.maximum(jacobians, _LEAST_JACOBIAN * self._grid._areas))

    def _face_jacobians(self, points: int) -> list[Array]:
        """For each axis, at the Gauss points of its faces."""

        def find(patches: Patches) -> list[Any]:
            tables = (
                patches.jacobians(*_in_order(k, FACES, points)).swapaxes(0, k) for k in (0, 1)
            )
            return [*(self._grid._whole._handedness * x for x in tables), *_bends(patches, points)]

        if points not in self._on_faces:
            found = self._grid._gather(find)
            self._on_faces[points] = [self._shared(k, self._floored(found[k])) for k in (0, 1)]
            self._bends = {points: found[2:]}  # which saves `_tangents` a pass
        return self._on_faces[points]

    def _shared(self, axis: int, sides: Array) -> Array:
        """For each face of an axis, the mean of its two cells' values on it."""
        lower, upper = (np.moveaxis(side, axis - 2, 0) for side in sides)
        first, last = (upper[-1:], lower[:1]) if self._periodic[axis] else (lower[:1], upper[-1:])
        ends = [first.copy(), last.copy()]
        for cut in (cut for cut in self.cuts if cut.axis == axis):
            ends[cut.end][..., cut.joined] = ends[cut.end][:, ::-1, cut.partners[cut.joined]]
        first, last = ends
        mean = (np.concatenate([first, upper]) + np.concatenate([lower, last])) / 2
        return np.moveaxis(np.asarray(mean), 0, axis - 2)

    def _tangents(self, points: int) -> Iterator[Points]:
        """For each axis, at its faces' Gauss points. They add up to the chords, so a uniform flow
        stays so."""
        if points == 1:
            yield from (chords[None] for chords in self._chords)
            return
        found = self._bends.pop(points, None) or self._grid._gather(partial(_bends, points=points))
        for axis, end, partners, joined in self.cuts:  # each side has its own interpolant
            bends = np.moveaxis(found[axis], axis + 1, 0)[-end]
            bends[:, joined] = (bends[:, joined] - bends[::-1, partners[joined]]) / 2
        for chords in self._chords:
            found[0] += chords
            yield found.pop(0)

    def _frames(self, axis: int, tangents: Points) -> Points:
        """The turn that takes the axis to the faces' normal, which points toward a higher index."""
        length = np.abs(tangents)
        direction = np.divide(tangents, length, out=np.ones_like(tangents), where=length > 0)
        return np.asarray(self._grid._whole._handedness * (1 if axis else -1j) * direction)

    def _normals(self, axis: int, tangents: Points) -> Points:
        return self._frames(axis, tangents) * (1j if axis else 1)

    def _normal_velocity(self, axis: int, offset: float, tangents: Points) -> Callable[[], Array]:
        field, normal = self._velocity_field, self._normals(axis, tangents)
        assert field is not None
        (z,) = self._grid._gather(lambda x: [x.face_starts(axis) + x.faces[axis].at(offset)])

        def now() -> Array:
            u, v = (field.at((z.real, z.imag), k) for k in (0, 1))
            speed = u * normal.real + v * normal.imag
            return speed if self._grid.solid.any() else finite_array("the velocity", speed)

        return now

    def _longer_faces(self, axis: int, with_velocity: bool) -> Array:
        """The length of each cell's longer face, perhaps times the velocity field through it."""
        sizes = np.abs(self._chords[axis])
        if with_velocity and self._velocity_field is not None:
            sizes *= np.abs(self._normal_velocity(axis, 0.0, self._chords[axis])())
        larger = np.maximum(sizes[along(axis, LOWER)], sizes[along(axis, UPPER)])
        return finite_array("the velocity", np.where(self._grid.solid, 0.0, larger))

    def _metric(self, *rows: Array) -> Metric:
        return curved.Curved(self._tiling, self._law, rows)

    def _frame_rows(self, frames: Points, twins: Callable[[], Points] | None = None) -> list[Array]:
        """Across a cut the indices run the other way."""
        turned = -(frames if twins is None else twins()) if self.cuts else frames
        return [
            self._row(frames.real, lambda: turned.real),
            self._row(frames.imag, lambda: turned.imag),
        ]

    def _row(self, values: Array, twins: Callable[[], Array] | None = None) -> Array:
        return self._tiling.tiled(self.padded(values, twins() if twins and self.cuts else None))

    def _weight_row(self, weights: Array) -> Array:
        """On a smooth grid all are ones, and the sweeps can share them."""
        if weights.min() < 1:
            return self._row(weights)
        if self._ones is None:
            self._ones = self._row(weights)
        return self._ones

    def _continued(self, values: Array, twins: Array, axis: int) -> Array:
        """`padded`, but with the slope that the values have at each side of an axis."""
        padded, halo = self.padded(values, twins), self._tiling.halo
        if not self._periodic[axis] and self._grid.shape[axis] > 2:
            lines = np.moveaxis(padded, axis, 0)
            for line in (lines, lines[::-1]):
                first, second = np.diff(line[halo : halo + 3], axis=0)
                for m in range(1, halo + 1):
                    line[halo - m] = line[halo] - m * first + m * (m + 1) / 2 * (second - first)
        cuts = [x._replace(partners=np.where(x.joined, x.partners, -1)) for x in self.cuts]
        cuts = [cut for cut in cuts if cut.axis == axis]
        return cross_cuts(padded, twins, self._grid.shape, cuts, self._periodic)


def _in_order(axis: int, offsets: tuple[float, ...], points: int) -> list[tuple[float, ...]]:
    """For each axis: these offsets along the given one, and Gauss points along the other."""
    return [offsets if k == axis else gauss_rule(points)[0] for k in (0, 1)]


def _bends(patches: Patches, points: int) -> list[Points]:
    """For each axis, the tangents at its faces' Gauss points, less their mean."""
    slopes = (arcs.bulge(gauss_rule(points)[0], derivative=1) for arcs in patches.faces)
    return [slope - _mean(slope, axis=0) for slope in slopes]


def _mean(values: Any, axis: int) -> Any:
    """Gauss's rule along one axis of an array."""
    return weighted_sum(gauss_rule(values.shape[axis])[1], np.moveaxis(values, axis, 0))


def _cell_means(faces: Any, axis: int, cells: Any = ...) -> Any:
    return (faces[along(axis, LOWER)][cells] + faces[along(axis, UPPER)][cells]) / 2


def _closed_chords(
    grid: CurvilinearGrid, periodic: Sequence[bool], seams: Sequence[bool]
) -> list[Points]:
    """The chords of the faces, with the last line of each seam moved to match the first.

    `seams` are the periodic axes of the whole grid, of which this may be a part.
    """
    chords, index = grid._chords(), grid._wrapped_index
    for axis in np.flatnonzero(seams).tolist():
        moves = np.append(0, np.cumsum(np.subtract(*grid._seam(axis))))
        lines = np.append(index[1 - axis], index[1 - axis][-1] + 1)
        for layer in np.flatnonzero(index[axis] == grid._whole.shape[axis] - 1).tolist():
            chords[1 - axis][along(axis, layer)] += moves[lines]
    for axis in np.flatnonzero(periodic).tolist():
        chords[axis][along(axis, -1)] = chords[axis][along(axis, 0)]
    return chords
