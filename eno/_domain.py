"""A problem's grid, law and boundaries, in the kernels' terms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ._boundary import Boundary, Inflow, Outflow, Periodic, Wall, pieces_of
from ._checks import Array, Mask
from ._compiled.faces import Boundaries
from ._compiled.tiling import Mark
from ._quadrature import gauss_mean, gauss_rule
from ._tiles import Marks, SideMarks, make_tiling

if TYPE_CHECKING:
    from ._problem import Problem


@dataclass
class _Inlet:
    axis: int
    end: int
    faces: Mask
    outside: Callable[[tuple[float, ...], float], Array]
    varies: bool


class Domain:
    """The tiles, and the states outside each inflow face at `points` Gauss points an axis."""

    def __init__(self, problem: Problem, reach: int, points: int, mirror_walls: bool) -> None:
        grid = problem.grid
        self.problem, self.dims = problem, grid._dims
        self.periodic = problem._periodic
        self.law = problem.equation._law(self.dims)
        self._points, self._mirror_walls = points, mirror_walls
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

        self._at_points = self._inflow_tables(points ** (self.dims - 1))
        self._means = self._inflow_tables(1)
        self.varies = any(inlet.varies for inlet in self._inlets)
        self._time: float | None = None
        self.set_time(0.0)

    def boundaries(self) -> Boundaries:
        points = self._points ** (self.dims - 1)
        return Boundaries(self.tiling, self.law, self._at_points, points, self._mirror_walls)

    def first_order_boundaries(self) -> Boundaries:
        """With one state a face, and mirrors for walls, which keeps first order positive."""
        return Boundaries(self.tiling, self.law, self._means, 1, True)

    def set_time(self, t: float) -> None:
        """Bring the inflow states to this time."""
        if t == self._time:
            return
        inlets = [inlet for inlet in self._inlets if inlet.varies or self._time is None]
        self._time = None  # in case a user's function raises
        for inlet in inlets:
            self._fill(inlet, t)
        self._time = t

    def inflow_speeds(self) -> tuple[float, list[float]]:
        """The largest sum of speed / width over the inflow states, and each axis's fastest wave."""
        rate, speeds = 0.0, [0.0] * self.dims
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
        return Mark.OUTFLOW if isinstance(boundary, Outflow) else Mark.INFLOW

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
        nodes = gauss_rule(self._points)[0]
        for table, offsets in zip(at_points, product(nodes, repeat=self.dims - 1), strict=True):
            np.copyto(table, inlet.outside(offsets, t), where=inlet.faces)
        by_node = at_points.reshape((self._points,) * (self.dims - 1) + means.shape[1:])
        means[0] = gauss_mean(lambda index: by_node[index].copy(), self.dims - 1, self._points)
