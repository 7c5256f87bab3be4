"""A problem's grid, law and boundaries, in the kernels' terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled.faces import Boundaries
from .._compiled.ghost_cells import GhostCells
from .._compiled.tiling import Mark
from .._core.checks import Array, Mask, real_array
from .._core.errors import StateError
from .._core.tiles import Marks, SideMarks, make_tiling, pad_widths
from .._grids.base import Place, side_name
from .._grids.cartesian import Grid
from .._grids.geometry import Geometry
from .._physics.boundaries import Boundary, Wall, pieces_of
from .._reconstruction.ghost_tables import ghost_table
from .corners import near_corners
from .scales import Scales

if TYPE_CHECKING:
    from .._compiled.auxiliary import TiledField
    from .._compiled.metric import Metric
    from .._physics.problem import Problem


@dataclass
class _Inlet:
    axis: int
    end: int
    faces: Mask
    outside: Callable[[float], Array]
    varies: bool
    stages: Array | None = None  # its states for each stage of the step under way

    @cached_property
    def cells(self) -> tuple[Any, ...]:
        """The index of the cells beside its faces."""
        along = self.faces.nonzero() if self.faces.ndim else ()
        return (*along[: self.axis], -self.end, *along[self.axis :])


class Speeds(NamedTuple):
    rate: float  # the sum over axes of speed / width, at its largest
    along: list[float]  # the fastest wave along each axis

    def faster(self, other: Speeds) -> Speeds:
        return Speeds(max(self.rate, other.rate), list(map(max, self.along, other.along)))


class Sampling(NamedTuple):
    """How a family of schemes sees the sides of the grid."""

    places: list[Place]  # where it wants an inflow's states, in cells
    mean: Callable[[Array], Array]  # from the states at those places to one for the face
    mirrors: bool  # whether every wall is one


class Domain:
    """The tiles, their geometry, and the states outside each inflow face."""

    def __init__(self, problem: Problem, halo: int, sampling: Sampling) -> None:
        grid, equation = problem.grid, problem.equation
        self.problem, self.dims, self.periodic = problem, grid._dims, problem._periodic
        self._sampling = sampling
        self.law = equation._law_for(self.dims, self.initial_states)
        velocity = equation._velocity_field
        if not isinstance(grid, Grid):
            self.law, velocity = equation._on_curves(self.law, self.initial_states)
        self.critical_points = equation._critical_points(self.law)
        self.scales = Scales(problem, self.law)
        self._inlets: list[_Inlet] = []
        sides: list[SideMarks] = [
            None
            if self.periodic[axis]
            else (self._mark_side(lower, axis, 0), self._mark_side(upper, axis, 1))
            for axis, (lower, upper) in enumerate(problem._sides)
        ]
        # On a curvilinear grid a mirror also reflects the cells' sizes, which ghost cells lack.
        with_ghosts = [Mark.WALL, Mark.INFLOW, Mark.OUTFLOW]
        with_ghosts += [Mark.MIRROR] * isinstance(grid, Grid)
        corners = near_corners(problem) if self.law.momentum >= 0 else None
        self.has_corners = corners is not None
        self.tiling = make_tiling(
            grid.solid, sides, Wall()._mark(sampling.mirrors), self.law.variables, halo,
            problem._owned, with_ghosts, corners,
        )  # fmt: skip
        if isinstance(grid, Grid):
            self.geometry = Geometry(grid, self.tiling, self.periodic, velocity)
        else:
            from .._grids.curved_geometry import CurvedGeometry  # which few runs need
            from .._grids.curvilinear import CurvilinearGrid

            assert isinstance(grid, CurvilinearGrid)
            self.geometry = CurvedGeometry(
                grid, self.tiling, self.periodic, velocity, self.law, problem._whole._periodic
            )

        self._at_points = self._inflow_tables(len(sampling.places))
        self._means = self._inflow_tables(1)
        self.varies = any(inlet.varies for inlet in self._inlets)
        self._steady = self._rate_of(equation._steady_speeds(grid))
        self._outside_speeds: Speeds | None = None
        for inlet in self._inlets:
            self._store(inlet, inlet.outside(0.0))

    def boundaries(self) -> Boundaries:
        points, mirrors = len(self._sampling.places), self._sampling.mirrors
        return Boundaries(self.tiling, self.law, self._at_points, points, mirrors)

    def first_order_boundaries(self) -> Boundaries:
        """With one state a face, and mirrors for walls, which keeps first order positive."""
        return Boundaries(self.tiling, self.law, self._means, 1, True)

    def ghost_cells(
        self,
        axis: int,
        degree: int,
        depth: int,
        *,
        upwinded: bool,
        inflow: Boundaries | None = None,
        velocity: TiledField | None = None,
        faces: Metric | None = None,
    ) -> GhostCells:
        """Extrapolated to this degree. The other arguments are those of the kernel."""
        widths = pad_widths(self.geometry.stretched[axis], self.tiling.halo, self.periodic[axis])
        waves = self.problem.equation._variables("characteristic", self.law)
        table = ghost_table(degree, depth, widths)
        return GhostCells(
            self.tiling, self.law, waves, axis, table, upwinded, inflow, velocity, faces
        )

    def initial_states(self) -> Array:
        return self.problem._typical.states

    def _rate_of(self, speeds: Sequence[Any]) -> Speeds:
        rates = sum(
            speed * inverse_widths
            for speed, inverse_widths in zip(speeds, self.geometry.inverse_widths, strict=True)
            if np.any(speed)
        )
        return Speeds(float(np.max(rates)), [float(np.max(speed)) for speed in speeds])

    def set_time(self, t: float) -> None:
        """Call the inflow functions, even for the same time: a host's data may have changed."""
        for inlet in self._inlets:
            if inlet.varies:
                self._store(inlet, inlet.outside(t))

    def plan_stages(self, times: list[float], rule: Callable[[Array], tuple[Array, Array]]) -> None:
        """Call the inflow functions at these times. From those states, `rule` gives the exact
        ones for all the stages of a step, and the corrections to them."""
        for inlet in self._inlets:
            if inlet.varies:
                exact, corrections = rule(np.array([inlet.outside(t) for t in times]))
                states = np.moveaxis(exact + corrections, 2, 0)
                faults = self.law.faults(np.ascontiguousarray(states.reshape(len(states), -1)))
                usable = faults.reshape(states.shape[1:])[:, :, None] == 0
                inlet.stages = np.where(usable, exact + corrections, exact)

    def set_stage(self, stage: int) -> None:
        for inlet in self._inlets:
            if inlet.varies and inlet.stages is not None:
                self._store(inlet, inlet.stages[stage])

    def inflow_states(self) -> list[Array]:
        """On the faces of each side, or none, so that the list is alike on every rank."""
        sides = [[np.empty((self.law.variables, 0))] for _ in range(2 * self.dims)]
        for inlet in self._inlets:
            sides[2 * inlet.axis + inlet.end].append(self._inlet_states(inlet))
        return [np.hstack(states) for states in sides]

    def set_outside(self, axis: int, end: int, states: Any) -> None:
        """Let a host's states replace those of a side's Inflow from now on."""
        table, name = self._at_points[axis][end], side_name(axis, end)
        if table is None:
            raise ValueError(f"{name} must be an Inflow to be given its outside states")
        values = real_array("the outside states", states)
        if values.shape == table.shape[1:2]:
            values = values.reshape(-1, *[1] * (self.dims - 1))
        elif values.shape not in (table.shape, table.shape[1:]):
            raise ValueError(
                f"the states outside {name} must have shape {table.shape}, {table.shape[1:]} or "
                f"{table.shape[1:2]}, not {values.shape}"
            )
        values = np.broadcast_to(values, table.shape)
        inlets = [inlet for inlet in self._inlets if (inlet.axis, inlet.end) == (axis, end)]
        for inlet in inlets:
            used = np.moveaxis(values, 1, 0)[..., inlet.faces].reshape(len(table[0]), -1)
            if self.law.faults(np.ascontiguousarray(used)).any():
                raise ValueError(f"the states outside {name} are not all admissible")
        for inlet in inlets:
            inlet.varies = False
            self._store(inlet, values)

    def outside_speeds(self) -> Speeds:
        """What no cell shows: the inflow's waves, and those that the equation has anyway."""
        if self._outside_speeds is None:
            self._outside_speeds = reduce(
                Speeds.faster, map(self._inlet_speeds, self._inlets), self._steady
            )
        return self._outside_speeds

    def with_inflow(self, lowest: float, highest: float) -> tuple[float, float]:
        """A range of a scalar law's states, widened to hold the inflow's."""
        for states in map(self._inlet_states, self._inlets):
            lowest, highest = min(lowest, states.min()), max(highest, states.max())
        return lowest, highest

    def hidden_speeds(self, lowest: float, highest: float) -> Speeds:
        """Those of a user's scalar law that lie between the states in this range."""
        assert self.critical_points is not None
        return self._rate_of(self.critical_points.cover(lowest, highest))

    def _inlet_states(self, inlet: _Inlet) -> Array:
        table = self._means[inlet.axis][inlet.end]
        assert table is not None
        return np.ascontiguousarray(table[0][:, inlet.faces])

    def _inlet_speeds(self, inlet: _Inlet) -> Speeds:
        states, shape = self._inlet_states(inlet), self.problem.grid.shape
        rates, speeds = np.zeros(states.shape[1]), []
        for axis, inverse_widths in enumerate(self.geometry.inverse_widths):
            fastest = self.law.fastest(axis, self.geometry.in_frames(axis, inlet.cells, states))
            rates += fastest * np.broadcast_to(inverse_widths, shape)[inlet.cells]
            speeds.append(float(fastest.max()))
        if np.isnan(rates).any() and (fault := self.problem.equation._fault(self.law, states)):
            raise StateError(f"the inflow at {side_name(inlet.axis, inlet.end)}: {fault[1]}")
        return Speeds(float(rates.max()), speeds)

    def _mark_side(self, side: Boundary, axis: int, end: int) -> Marks:
        problem, (places, _, mirrors) = self.problem, self._sampling
        marks = np.zeros(np.delete(problem.grid.shape, axis), dtype=np.uint8)
        for faces, piece in pieces_of(side, problem.grid, axis, end):
            marks[faces.where] = piece._mark(mirrors)
            if outside := piece._outside(problem.equation, faces, places):
                self._inlets.append(_Inlet(axis, end, faces.where, *outside))
        return marks

    def _inflow_tables(self, points: int) -> list[list[Array | None]]:
        tables: list[list[Array | None]] = [[None, None] for _ in range(self.dims)]
        for inlet in self._inlets:
            shape = (points, self.law.variables, *inlet.faces.shape)
            tables[inlet.axis][inlet.end] = np.zeros(shape)
        return tables

    def _store(self, inlet: _Inlet, states: Array) -> None:
        at_points, means = (
            table[inlet.axis][inlet.end] for table in (self._at_points, self._means)
        )
        assert at_points is not None
        assert means is not None
        np.copyto(at_points, states, where=inlet.faces)
        means[0] = self._sampling.mean(at_points)
        self._outside_speeds = None
