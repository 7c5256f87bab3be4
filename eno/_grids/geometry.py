"""What the kernels need to know of the cells' shapes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled import scalar_upwind
from .._compiled.auxiliary import TiledField
from .._core.checks import Array
from .auxiliary import VelocityField
from .cartesian import Grid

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
    """

    widths: Sequence[Array]
    stretched: Sequence[Array | None] = (None, None)
    inverse_widths: Sequence[Array]

    def __init__(
        self, grid: Grid, tiling: Tiling, periodic: Sequence[bool], velocity: VelocityField | None
    ) -> None:
        self._where = (grid, periodic, tiling.halo)
        self._tiling, self._velocity_field = tiling, velocity
        self.widths = grid._widths
        self.stretched = [None if grid._is_uniform(k) else x for k, x in enumerate(grid._widths)]
        self.inverse_widths = [1 / widths for widths in np.ix_(*grid._widths)]

    def velocity_on_faces(self, points: int) -> TiledField | None:
        field = self._velocity_field
        if field is None:
            return None
        return TiledField(self._tiling, field.on_faces(*self._where, points))

    def velocity_at_centres(self) -> TiledField | None:
        field = self._velocity_field
        return None if field is None else TiledField(self._tiling, field.at_centres(*self._where))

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
