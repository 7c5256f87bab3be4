"""What the kernels need to know of the cells' shapes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled import scalar_upwind
from .._compiled.auxiliary import TiledField, TiledRows
from .._core.checks import Array, Mask
from .._core.tiles import Cut, cross_cuts, pad_faces
from .auxiliary import VelocityField
from .base import BaseGrid
from .cartesian import Grid
from .covariance import Lines

if TYPE_CHECKING:
    from .._compiled.law import Law
    from .._compiled.metric import Metric
    from .._compiled.solver import RiemannSolver
    from .._compiled.tiling import Tiling


class SweepMetrics(NamedTuple):
    """A CellSweep's arguments of these names."""

    metric: Metric | None = None
    faces: Metric | None = None


class Geometry:
    """That of a Cartesian grid, on which every frame is the x and y axes, and no metric is needed.

    Attributes
    ----------
    widths
        For each axis, the widths of the cells that a stencil sees.
    stretched
        For each axis, those widths if they differ anywhere on the whole grid, or else None.
    inverse_widths
        For each axis, what turns a cell's wave speed into a rate. They broadcast to the grid.
    crossings, divisors
        For each axis, the lines that a stage multiplies its wave speeds and its differences of flux
        by. A curvilinear grid has ones, and its metrics do the rest.
    mean_areas, face_areas
        With a section: its area in the cells, and on the faces of each axis whose fluxes it scales.
    """

    widths: Sequence[Array]
    stretched: Sequence[Array | None] = (None, None)
    inverse_widths: Sequence[Array]
    crossings: list[Array]
    divisors: list[Array]
    mean_areas: Array
    face_areas: list[Array | None]
    is_regular = False  # whether all cells are alike
    is_curved = False
    cuts: Sequence[Cut] = ()
    _grid: BaseGrid
    _periodic: Sequence[bool]

    def __init__(
        self,
        grid: Grid,
        tiling: Tiling,
        periodic: Sequence[bool],
        velocity: VelocityField | None,
        averaged: bool,
    ) -> None:
        self._where = (grid, periodic, tiling.halo)
        self._grid, self._periodic = grid, periodic
        self._tiling, self._velocity_field = tiling, velocity
        self._velocities: list[tuple[Array, Callable[[], Array]]] = []
        self.widths = grid._widths
        self.stretched = [None if grid._is_uniform(k) else x for k, x in enumerate(grid._widths)]
        self.is_regular = grid._section is None and all(x is None for x in self.stretched)
        self.crossings, self.divisors = ([1 / x for x in grid._widths] for _ in range(2))
        if grid._section is not None:
            faces = grid._section.at(grid.edges[-1])
            # Point values keep their order with the area at the centre. Round a centre of symmetry
            # that is lost anyway, and the true volume keeps the totals.
            at_centres = not averaged and grid.geometry is None
            self.mean_areas = (
                grid._section.at(grid._middles[-1]) if at_centres else grid._mean_areas()
            )
            self.face_areas = [*[None] * (grid._dims - 1), faces]
            self.divisors[-1] /= self.mean_areas
            self.crossings[-1] *= np.maximum((faces[1:] + faces[:-1]) / (2 * self.mean_areas), 1)
        self.inverse_widths = np.ix_(*self.crossings)

    def inverse_sizes(self, axis: int) -> Array:
        """What turns the differences of an axis's fluxes into rates, in the grid's shape."""
        return np.broadcast_to(np.ix_(*self.divisors)[axis], self._grid.shape)

    def face_scales(self, axis: int) -> Array:
        """What turns an axis's fluxes into those through whole faces, in the shape of a side."""
        across = [1 / x for k, x in enumerate(self.divisors) if k != axis]
        return np.asarray(reduce(np.multiply.outer, across, np.ones(())))

    def face_vectors(self, axis: int) -> list[Array]:
        """The components of its faces' normals, in the units of a plane flow's fluxes."""
        shape = np.add(self._grid.shape, np.eye(self._grid._dims, dtype=int)[axis])
        return [np.broadcast_to(float(k == axis), shape) for k in range(self._grid._dims)]

    def index_gradient(self, axis: int) -> list[Array]:
        """The components of the gradient of the cells' index along an axis."""
        inverse = 1 / np.ix_(*self.widths)[axis]
        return [inverse * (k == axis) for k in range(self._grid._dims)]

    def bulges(self) -> list[Array]:
        """With a section: what each axis's curved faces add to their areas, toward the radius."""
        return []

    def lines(self, axis: int) -> Lines:
        return Lines(~self._grid.solid, axis, self._periodic[axis])

    def padded(self, values: Any, twins: Array | None = None) -> Array:
        """Values of the cells, or of their lower faces, with a halo. `twins` are what they become
        when the indices run the other way, as they do across a cut."""
        return self.with_halo(values, self._tiling.halo, twins)

    def with_halo(self, values: Any, halo: int, twins: Any = None) -> Array:
        padded = pad_faces(values, self._grid.shape, halo, self._periodic)
        twins = values if twins is None else twins
        return cross_cuts(padded, twins, self._grid.shape, self.cuts, self._periodic)

    def inner_faces(self, axis: int, halo: int) -> Mask:
        """With a halo: whether each cell's lower face lies between two fluid cells."""
        fluid = self.with_halo(~self._grid.solid, halo).astype(bool)
        inner: Mask = fluid & np.roll(fluid, 1, axis)
        for end in range(0 if self._periodic[axis] else 2):
            joined = [cut.joined for cut in self.cuts if cut[:2] == (axis, end)]
            mode: Any = "wrap" if self._periodic[axis - 1] else "edge"
            side = np.pad(joined[0], halo, mode) if joined else False
            np.moveaxis(inner, axis, 0)[-halo if end else halo] &= side
        return inner

    def rows(self, *groups: Sequence[Any], sign: int = 1) -> TiledRows:
        """Such values, for a term. The rows of a group are left out if they are all zero. Across a
        cut they are multiplied by `sign`."""
        rows = [row for group in groups for row in self.tiled(group, sign)]
        return TiledRows(self._tiling, rows if any(row is not None for row in rows) else [])

    def tiled(self, group: Sequence[Array], sign: int = 1) -> list[Array | float | None]:
        if not any(np.any(values) for values in group):
            return [None] * len(group)
        return [
            self._tiling.tiled(self.padded(x, sign * x if self.cuts else None))
            if np.ptp(x)
            else float(np.max(x))
            for x in group
        ]

    def face_rows(self, *stencils: Sequence[Array]) -> TiledRows:
        """The three weights of each of some stencils round a face."""
        rows: list[Array | float | None] = []
        for weights in stencils:
            (below, above), (own,) = self.tiled(weights[::2]), self.tiled(weights[1:2])
            rows += [below, 0.0 if own is None and below is not None else own, above]
        return TiledRows(self._tiling, rows)

    def velocity_on_faces(self, points: int) -> TiledField | None:
        field = self._velocity_field
        if field is None:
            return None
        return self._velocity(lambda: field.on_faces(*self._where, points))

    def velocity_at_centres(self) -> TiledField | None:
        field = self._velocity_field
        return None if field is None else self._velocity(lambda: field.at_centres(*self._where))

    def _velocity(self, find: Callable[[], Array]) -> TiledField:
        self._velocities.append((find(), find))
        return TiledField(self._tiling, self._velocities[-1][0])

    def update_velocities(self) -> None:
        """After a change of the field's time."""
        for values, find in self._velocities:
            values[...] = find()

    def velocity_speeds(self) -> list[Any]:
        """For each axis, the velocity field's speed in each cell, as `inverse_widths` wants it."""
        assert self._velocity_field is not None
        return self._velocity_field.largest_in_cells(self._where[0])

    def advecting_solver(self, solver: RiemannSolver, law: Law) -> RiemannSolver:
        """What takes a Riemann solver's place where there is a velocity field."""
        return scalar_upwind.Donor(law)

    def in_frames(self, axis: int, cells: tuple[Any, ...], states: Array) -> Array:
        """The states of some cells, with their momentum in those cells' frames for an axis."""
        return states

    def of_cells(self) -> list[Metric]:
        """For each axis, the metric of a stage."""
        return []

    def normals(self, points: int) -> list[list[Metric]]:
        """For each axis and each Gauss point of its faces, the metric of a flux."""
        return []

    def to_faces(self, axis: int, points: int) -> SweepMetrics:
        """From cell averages to the averages over faces that have this many Gauss points."""
        return SweepMetrics()

    def along_faces(self, axis: int, points: int) -> SweepMetrics:
        """From face averages to the Gauss points of the faces that run along an axis."""
        return SweepMetrics()

    def inside(self, axis: int, points: int, line: int | None) -> SweepMetrics:
        """To the Gauss points of the cells: from their averages, or from those along a line."""
        return SweepMetrics()
