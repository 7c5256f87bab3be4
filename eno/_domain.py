"""A problem's grid, law and boundaries, in the kernels' terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._boundary import Boundary, Inflow, Outflow, Periodic, Wall, pieces_of
from ._checks import Array, Mask
from ._compiled.faces import Boundaries
from ._compiled.tiling import Mark
from ._curved_geometry import CurvedGeometry
from ._geometry import Geometry
from ._grids.cartesian import Grid
from ._grids.curvilinear import CurvilinearGrid
from ._reconstruction import Scale
from ._tiles import Marks, SideMarks, make_tiling

if TYPE_CHECKING:
    from ._problem import Problem


@dataclass
class _Inlet:
    axis: int
    end: int
    faces: Mask
    outside: Callable[[tuple[float, ...], float, float], Array]
    varies: bool

    @cached_property
    def cells(self) -> tuple[Any, ...]:
        """The index of the cells beside its faces."""
        along = self.faces.nonzero() if self.faces.ndim else ()
        return (*along[: self.axis], -self.end, *along[self.axis :])


class Sampling(NamedTuple):
    """How a family of schemes sees the sides of the grid."""

    # Where it wants an inflow's states: offsets along the face and distance outside, in cells.
    places: list[tuple[tuple[float, ...], float]]
    mean: Callable[[Array], Array]  # from the states at those places to one for the face
    mirrors: bool  # whether every wall is one
    outflow: Mark


class Domain:
    """The tiles, their geometry, and the states outside each inflow face."""

    def __init__(self, problem: Problem, reach: int, sampling: Sampling) -> None:
        grid, equation = problem.grid, problem.equation
        self.problem, self.dims, self.periodic = problem, grid._dims, problem._periodic
        self.law, wind = equation._law(self.dims), equation._wind
        if isinstance(grid, CurvilinearGrid):
            self.law, wind = equation._on_curves()
        self._sampling = sampling
        self._initial: Array | None = None
        self._inlets: list[_Inlet] = []
        sides: list[SideMarks] = [
            None
            if isinstance(lower, Periodic)
            else (self._mark_side(lower, axis, 0), self._mark_side(upper, axis, 1))
            for axis, (lower, upper) in enumerate(problem._sides)
        ]
        self.tiling = make_tiling(
            grid.solid, sides, self._mark(Wall()), self.law.variables, max(reach, 1)
        )
        if isinstance(grid, CurvilinearGrid):
            self.geometry: Geometry = CurvedGeometry(
                grid, self.tiling, self.periodic, wind, self.law
            )
        else:
            assert isinstance(grid, Grid)
            self.geometry = Geometry(grid, self.tiling, self.periodic, wind)

        self._at_points = self._inflow_tables(len(sampling.places))
        self._means = self._inflow_tables(1)
        self.varies = any(inlet.varies for inlet in self._inlets)
        self._steady = self._steady_speeds()
        self._time: float | None = None
        self.set_time(0.0)

    def boundaries(self) -> Boundaries:
        points, mirrors = len(self._sampling.places), self._sampling.mirrors
        return Boundaries(self.tiling, self.law, self._at_points, points, mirrors)

    def first_order_boundaries(self) -> Boundaries:
        """With one state a face, and mirrors for walls, which keeps first order positive."""
        return Boundaries(self.tiling, self.law, self._means, 1, True)

    def scale(self, axis: int, kind: str, of_flux: bool) -> Scale:
        """From the initial data alone, so that it is the same however a run is split up."""
        equation = self.problem.equation

        def ranges() -> tuple[Sequence[float], bool]:
            states = self._initial_states()
            sizes, relative = equation._ranges(kind, states)
            if of_flux and not relative:
                steady = equation._steady_speeds(self.problem.grid)
                fastest = self.law.fastest(axis, np.ascontiguousarray(states)).max()
                sizes = sizes * max(fastest, np.max(steady[axis]))
            return sizes.tolist(), relative

        return Scale(self.problem.grid.shape[axis], self.law.variables, cache(ranges))

    def _initial_states(self) -> Array:
        if self._initial is None:
            self._initial = self.problem._initial_state(averaged=False)[:, ~self.problem.grid.solid]
        return self._initial

    def release(self) -> None:
        """Free what only the building of kernels needed."""
        self._initial = None

    def _steady_speeds(self) -> tuple[float, list[float]]:
        """The equation's share of `outside_speeds`; the rest is the inflow's."""
        speeds = self.problem.equation._steady_speeds(self.problem.grid)
        rates = sum(
            speed * inverse_widths
            for speed, inverse_widths in zip(speeds, self.geometry.inverse_widths, strict=True)
            if np.any(speed)
        )
        return float(np.max(rates)), [float(np.max(speed)) for speed in speeds]

    def set_time(self, t: float) -> None:
        """Bring the inflow states to this time."""
        if t == self._time:
            return
        inlets = [inlet for inlet in self._inlets if inlet.varies or self._time is None]
        self._time = None  # in case a user's function raises
        for inlet in inlets:
            self._fill(inlet, t)
        self._time = t

    def outside_speeds(self) -> tuple[float, list[float]]:
        """The largest sum of speed / width, and each axis's fastest wave, that no cell shows."""
        rate, speeds = self._steady[0], list(self._steady[1])
        shape = self.problem.grid.shape
        for inlet in self._inlets:
            table = self._means[inlet.axis][inlet.end]
            assert table is not None
            states = np.ascontiguousarray(table[0][:, inlet.faces])
            rates = np.zeros(states.shape[1])
            for axis, inverse_widths in enumerate(self.geometry.inverse_widths):
                turned = self.geometry.in_frames(axis, inlet.cells, states)
                fastest = self.law.fastest(axis, turned)
                rates += fastest * np.broadcast_to(inverse_widths, shape)[inlet.cells]
                speeds[axis] = max(speeds[axis], float(fastest.max()))
            rate = max(rate, float(rates.max()))
        return rate, speeds

    def _mark(self, boundary: Boundary) -> Mark:
        if isinstance(boundary, Wall):
            if boundary.mirror or self._sampling.mirrors:
                return Mark.MIRROR
            return Mark.WALL if boundary.pressure == "riemann" else Mark.STILL_WALL
        if isinstance(boundary, Outflow):
            return self._sampling.outflow
        return Mark.INFLOW

    def _mark_side(self, side: Boundary, axis: int, end: int) -> Marks:
        pieces = pieces_of(side, self.problem.grid, axis, end)
        marks = np.zeros(np.delete(self.problem.grid.shape, axis), dtype=np.uint8)
        for faces, piece in pieces:
            marks[faces] = self._mark(piece)
            if isinstance(piece, Inflow):
                outside = self.problem._inflow(piece, axis, end, faces)
                self._inlets.append(_Inlet(axis, end, faces, outside, callable(piece.state)))
        return marks

    def _inflow_tables(self, points: int) -> list[list[Array | None]]:
        tables: list[list[Array | None]] = [[None, None] for _ in range(self.dims)]
        for inlet in self._inlets:
            shape = (points, self.law.variables, *inlet.faces.shape)
            tables[inlet.axis][inlet.end] = np.zeros(shape)
        return tables

    def _fill(self, inlet: _Inlet, t: float) -> None:
        at_points, means = (
            table[inlet.axis][inlet.end] for table in (self._at_points, self._means)
        )
        assert at_points is not None
        assert means is not None
        for table, (offsets, distance) in zip(at_points, self._sampling.places, strict=True):
            np.copyto(table, inlet.outside(offsets, distance, t), where=inlet.faces)
        means[0] = self._sampling.mean(at_points)
