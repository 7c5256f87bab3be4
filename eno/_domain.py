"""A problem's grid, law and boundaries, in the kernels' terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ._boundary import Boundary, Inflow, Outflow, Periodic, Wall, pieces_of
from ._checks import Array, Mask
from ._compiled.faces import Boundaries
from ._compiled.tiling import Mark
from ._compiled.wind import Wind
from ._quadrature import gauss_mean, gauss_rule
from ._reconstruction import Scale
from ._tiles import Marks, SideMarks, make_tiling
from ._wind import at_centres, on_faces

if TYPE_CHECKING:
    from ._problem import Problem


@dataclass
class _Inlet:
    axis: int
    end: int
    faces: Mask
    outside: Callable[[tuple[float, ...], float, float], Array]
    varies: bool


class Domain:
    """The tiles, and the states outside each inflow face.

    Finite volumes want those at `points` Gauss points along each axis of a face. Flux-based
    schemes, with None, want them in cells beyond it, and see every wall as a mirror.
    """

    def __init__(self, problem: Problem, reach: int, points: int | None) -> None:
        grid = problem.grid
        self.problem, self.dims = problem, grid._dims
        self.periodic = problem._periodic
        self.law = problem.equation._law(self.dims)
        self._points, self._mirror_walls = points, points is None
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

        # Each place is its offsets along the face, and its distance outside, in cell widths.
        if points is None:
            self._places = [((0.0,) * (self.dims - 1), k + 0.5) for k in range(self.tiling.halo)]
        else:
            self._places = [
                (at, 0.0) for at in product(gauss_rule(points)[0], repeat=self.dims - 1)
            ]
        self._at_points = self._inflow_tables(len(self._places))
        self._means = self._inflow_tables(1)
        self.varies = any(inlet.varies for inlet in self._inlets)
        self._steady = self._steady_speeds()
        self._time: float | None = None
        self.set_time(0.0)

    def boundaries(self) -> Boundaries:
        points = len(self._places)
        return Boundaries(self.tiling, self.law, self._at_points, points, self._mirror_walls)

    def first_order_boundaries(self) -> Boundaries:
        """With one state a face, and mirrors for walls, which keeps first order positive."""
        return Boundaries(self.tiling, self.law, self._means, 1, True)

    def wind(self) -> Wind | None:
        velocity, halo = self.problem.equation._wind, self.tiling.halo
        if velocity is None:
            return None
        where = (velocity, self.problem.grid, self.periodic, halo)
        samples = at_centres(*where) if self._points is None else on_faces(*where, self._points)
        return Wind(self.tiling, samples)

    def scale(self, axis: int, kind: str, of_flux: bool) -> Scale:
        """From the initial data alone, so that it is the same however a run is split up."""
        equation = self.problem.equation

        def ranges() -> tuple[Sequence[float], bool]:
            states = self.problem._initial_state(averaged=False)[:, ~self.problem.grid.solid]
            sizes, relative = equation._ranges(kind, states)
            if of_flux and not relative:
                steady = equation._steady_speeds(self.problem.grid)
                fastest = self.law.fastest(axis, np.ascontiguousarray(states)).max()
                sizes = sizes * max(fastest, np.max(steady[axis]))
            return sizes.tolist(), relative

        return Scale(self.problem.grid.shape[axis], self.law.variables, cache(ranges))

    def _steady_speeds(self) -> tuple[float, list[float]]:
        """The equation's share of `outside_speeds`; the rest is the inflow's."""
        grid = self.problem.grid
        speeds = self.problem.equation._steady_speeds(grid)
        rates = sum(
            speed / width
            for speed, width in zip(speeds, np.ix_(*grid._widths), strict=True)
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
        for inlet in self._inlets:
            table = self._means[inlet.axis][inlet.end]
            assert table is not None
            states = np.ascontiguousarray(table[0][:, inlet.faces])
            rates = np.zeros(states.shape[1])
            for axis, widths in enumerate(np.ix_(*self.problem.grid._widths)):
                beside = np.broadcast_to(np.take(widths, -inlet.end, inlet.axis), inlet.faces.shape)
                fastest = self.law.fastest(axis, states)
                rates += fastest / beside[inlet.faces]
                speeds[axis] = max(speeds[axis], float(fastest.max()))
            rate = max(rate, float(rates.max()))
        return rate, speeds

    def _mark(self, boundary: Boundary) -> Mark:
        if isinstance(boundary, Wall):
            return Mark.MIRROR if boundary.mirror or self._mirror_walls else Mark.WALL
        if isinstance(boundary, Outflow):  # an open face sees the halo's copies of the last cell
            return Mark.OPEN if self._points is None else Mark.OUTFLOW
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
        for table, (offsets, distance) in zip(at_points, self._places, strict=True):
            np.copyto(table, inlet.outside(offsets, distance, t), where=inlet.faces)
        if self._points is None:
            means[0] = at_points[0]
        else:
            by_node = at_points.reshape((self._points,) * (self.dims - 1) + means.shape[1:])
            means[0] = gauss_mean(lambda index: by_node[index].copy(), self.dims - 1, self._points)
