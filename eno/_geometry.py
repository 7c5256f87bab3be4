"""What the kernels need to know of the cells' shapes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._checks import Array
from ._compiled import scalar_upwind
from ._compiled.wind import Wind
from ._grids.cartesian import Grid
from ._wind import at_centres, on_faces

if TYPE_CHECKING:
    from ._compiled.law import Law
    from ._compiled.metric import Metric
    from ._compiled.solver import RiemannSolver
    from ._compiled.tiling import Tiling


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
        self, grid: Grid, tiling: Tiling, periodic: Sequence[bool], wind: Callable[..., Any] | None
    ) -> None:
        self._where = (grid, periodic, tiling.halo)
        self._tiling, self._wind = tiling, wind
        self.widths = grid._widths
        self.stretched = [None if grid._is_uniform(k) else x for k, x in enumerate(grid._widths)]
        self.inverse_widths = [1 / widths for widths in np.ix_(*grid._widths)]

    def wind_on_faces(self, points: int) -> Wind | None:
        return self._wind and Wind(self._tiling, on_faces(self._wind, *self._where, points))

    def wind_at_centres(self) -> Wind | None:
        return self._wind and Wind(self._tiling, at_centres(self._wind, *self._where))

    def solver_in_wind(self, solver: RiemannSolver, law: Law) -> RiemannSolver:
        """What takes a Riemann solver's place where there is a wind."""
        return scalar_upwind.Windward(law)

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
