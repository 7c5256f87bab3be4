"""A problem's grid, law and boundaries, in the kernels' terms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled.faces import Boundaries
from .._compiled.ghost_cells import GhostCells
from .._compiled.tiling import Mark
from .._core.checks import Array, Mask
from .._core.errors import StateError
from .._core.tiles import Marks, SideMarks, make_tiling, pad_widths
from .._grids.base import side_name
from .._grids.cartesian import Grid
from .._grids.geometry import Geometry
from .._physics.atmosphere import fit_atmosphere
from .._physics.averages import in_cells
from .._physics.boundaries import Inflow
from .._physics.far_fields import UndisturbedAtmosphere, pieces_in_force
from .._reconstruction.ghost_tables import ghost_table
from .corners import beside_interfaces, near_corners, near_cut_ends, on_axes
from .inlets import Inlet, Inlets, Sampling
from .scales import Scales

if TYPE_CHECKING:
    from .._compiled.auxiliary import TiledField
    from .._compiled.metric import Metric
    from .._physics.problem import Problem


class Speeds(NamedTuple):
    rate: float  # the sum over axes of speed / width, at its largest
    along: list[float]  # the fastest wave along each axis

    def faster(self, other: Speeds) -> Speeds:
        return Speeds(max(self.rate, other.rate), list(map(max, self.along, other.along)))


class Domain:
    """The tiles, their geometry and auxiliary fields, and the states outside each inflow face."""

    def __init__(self, problem: Problem, halo: int, sampling: Sampling) -> None:
        grid, equation = problem.grid, problem.equation
        self.problem, self.dims, self.periodic = problem, grid._dims, problem._periodic
        self.sampling, self.auxiliary = sampling, problem._auxiliary(sampling.averaged)
        self.law = equation._law_for(self.dims, self.initial_states)
        velocity = equation._velocity_field
        if not isinstance(grid, Grid):
            self.law, velocity = equation._on_curves(self.law, self.initial_states)
        self.velocity = velocity
        self._is_unsteady = velocity is not None and velocity.takes_time(self.dims)
        self.critical_points = equation._critical_points(self.law)
        self.scales = Scales(problem, self.law)
        potential = getattr(equation, "potential", None)
        self.atmosphere = potential and fit_atmosphere(problem._whole, potential)
        self.pieces = list(pieces_in_force(problem, self.atmosphere))
        sides: list[SideMarks] = [
            None if wraps else (self._side_marks(axis, 0), self._side_marks(axis, 1))
            for axis, wraps in enumerate(self.periodic)
        ]
        # On a curvilinear grid a mirror also reflects the cells' sizes, which ghost cells lack.
        with_ghosts = [Mark.WALL, Mark.INFLOW, Mark.OUTFLOW]
        with_ghosts += [Mark.MIRROR] * isinstance(grid, Grid)
        corners = self._find_corners(halo)
        self.has_corners = corners is not None
        self.tiling = make_tiling(
            grid.solid, sides, problem._on_solids._mark(sampling.mirrors), self.law.rows, halo,
            problem._owned, with_ghosts, corners, self.law.auxiliary, len(equation._tracers),
            problem._cuts,
        )  # fmt: skip
        if isinstance(grid, Grid):
            self.geometry = Geometry(grid, self.tiling, self.periodic, velocity, sampling.averaged)
        else:
            from .._grids.curved_geometry import CurvedGeometry  # which few runs need
            from .._grids.curvilinear import CurvilinearGrid

            assert isinstance(grid, CurvilinearGrid)
            self.geometry = CurvedGeometry(
                grid,
                self.tiling,
                self.periodic,
                velocity,
                self.law,
                problem._whole._periodic,
                problem._cuts,
            )
        if self.law.auxiliary:
            self.tiling.set_auxiliary(self._padded_auxiliary())
        self.inlets = Inlets(problem, self.law, sampling, self.pieces, self.atmosphere)
        self.varies = self.inlets.vary or self._is_unsteady
        # Of the time, and besides those of any GhostState.
        self.calls_functions = self._is_unsteady or any(
            inlet.varies and not inlet.outside.read_inside for inlet in self.inlets
        )
        self.steady = self._rate_of(self._steady_speeds())
        self._outside_speeds: tuple[int, Speeds] | None = None

    @cached_property
    def state_unit(self) -> Array:
        """What the scheme sees each cell's state divided by."""
        assert self.atmosphere is not None
        return in_cells(self.problem.grid, self.atmosphere.unit, self.sampling.averaged)

    def _find_corners(self, halo: int) -> Mask | None:
        """For each axis, the cells whose faces take the fluxes of second-order finite volumes."""
        problem, is_flux_based = self.problem, self.sampling.mirrors
        found = [near_corners(problem)] if self.law.momentum >= 0 else []
        found.append(near_cut_ends(problem, halo))
        if is_flux_based and self.law.auxiliary and problem._bed is None:
            found.append(beside_interfaces(problem, self.auxiliary))
        if not is_flux_based and problem.equation._has_carbuncles:
            found.append(on_axes(problem))
        masks = [mask for mask in found if mask is not None]
        if not masks:
            return None
        return np.broadcast_to(reduce(np.logical_or, masks), (self.dims, *problem.grid.shape))

    def _padded_auxiliary(self) -> Array:
        """Finite differences read it beyond an inflow, so there a function continues."""
        padded = np.array([self.geometry.padded(row) for row in self.auxiliary])
        grid, halo = self.problem.grid, self.tiling.halo
        for axis, end in np.ndindex(self.dims * self.sampling.mirrors, 2):
            lines = np.moveaxis(padded, axis + 1, 1)[:, :: 1 - 2 * end]
            for k, place in enumerate([] if self.periodic[axis] else self.sampling.places):
                values = self.problem.equation._auxiliary_at(grid._side_points(axis, end, *place))
                ghosts = lines[:, halo - 1 - k][
                    (slice(None), *[slice(halo, -halo)] * (self.dims - 1))
                ]
                np.copyto(ghosts, values, where=np.isfinite(values))
        return padded

    def _steady_speeds(self) -> list[Any]:
        """A scalar law in a medium may have waves between its states that neither shows."""
        if self._is_unsteady:
            return [0.0] * self.dims
        if not (self.law.variables == 1 and self.law.auxiliary):
            return self.problem.equation._steady_speeds(self.problem.grid)
        known = np.hstack([self.initial_states()[:1], *self.problem._whole._first_inflows()])
        cells = self.auxiliary.reshape(self.law.auxiliary, -1)
        speeds = [np.zeros(cells.shape[1])] * self.dims
        for value in np.unique(np.linspace(known.min(), known.max(), 17)):
            states = np.vstack([np.full(cells.shape[1], value), cells])
            found = (self.law.fastest(axis, states) for axis in range(self.dims))
            speeds = [np.fmax(a, b) for a, b in zip(speeds, found, strict=True)]
        return [np.reshape(x, self.auxiliary.shape[1:]) * ~self.problem.grid.solid for x in speeds]

    def boundaries(self) -> Boundaries:
        points, mirrors = len(self.sampling.places), self.sampling.mirrors
        inlets = self.inlets
        return Boundaries(self.tiling, self.law, inlets.at_points, inlets.rules, points, mirrors)

    def first_order_boundaries(self) -> Boundaries:
        """With one state a face, and mirrors for walls, which keeps first order positive."""
        return Boundaries(self.tiling, self.law, self.inlets.means, self.inlets.rules, 1, True)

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

    def for_law(self, state: Array) -> Array:
        """The grid's state, as the compiled law takes it."""
        return self.problem._for_law(state, self.auxiliary)

    def _rate_of(self, speeds: Sequence[Any]) -> Speeds:
        rates = sum(
            speed * inverse_widths
            for speed, inverse_widths in zip(speeds, self.geometry.inverse_widths, strict=True)
            if np.any(speed)
        )
        return Speeds(float(np.max(rates)), [float(np.max(speed)) for speed in speeds])

    def set_time(self, t: float, state: Array) -> None:
        """For `outside_speeds`, between stages."""
        self.inlets.set_time(t, state, False)
        if self._is_unsteady and self.velocity is not None:
            self.velocity.t, self._outside_speeds = t, None

    def set_stage(self, t: float, state: Array, planned: int | None) -> None:
        self.inlets.set_time(t, state, True, planned)
        if self._is_unsteady and self.velocity is not None:
            self.velocity.t, self._outside_speeds = t, None
            self.geometry.update_velocities()

    def outside_speeds(self) -> Speeds:
        """What no cell shows: the inflow's waves, and those that the equation has anyway."""
        if self._outside_speeds is None or self._outside_speeds[0] != self.inlets.changes:
            speeds = reduce(Speeds.faster, map(self._inlet_speeds, self.inlets), self.steady)
            if self._is_unsteady:
                speeds = speeds.faster(self._rate_of(self.geometry.velocity_speeds()))
            self._outside_speeds = self.inlets.changes, speeds
        return self._outside_speeds[1]

    def with_inflow(self, lowest: float, highest: float) -> tuple[float, float]:
        """A range of a scalar law's states, widened to hold the inflow's."""
        for states in map(self.inlets.states, self.inlets):
            lowest, highest = min(lowest, states.min()), max(highest, states.max())
        return lowest, highest

    def hidden_speeds(self, lowest: float, highest: float) -> Speeds:
        """Those of a user's scalar law that lie between the states in this range."""
        assert self.critical_points is not None
        return self._rate_of(self.critical_points.cover(lowest, highest))

    def _inlet_speeds(self, inlet: Inlet) -> Speeds:
        beside, shape = self.auxiliary[(slice(None), *inlet.cells)], self.problem.grid.shape
        states = np.ascontiguousarray(self.problem._for_law(self.inlets.states(inlet), beside))
        rates, speeds = np.zeros(states.shape[1]), []
        for axis, inverse_widths in enumerate(self.geometry.inverse_widths):
            fastest = self.law.fastest(axis, self.geometry.in_frames(axis, inlet.cells, states))
            rates += fastest * np.broadcast_to(inverse_widths, shape)[inlet.cells]
            speeds.append(float(fastest.max()))
        if np.isnan(rates).any() and (fault := self.problem.equation._fault(self.law, states)):
            raise StateError(f"the inflow at {side_name(inlet.axis, inlet.end)}: {fault[1]}")
        return Speeds(float(rates.max()), speeds)

    def _side_marks(self, axis: int, end: int) -> Marks:
        marks = np.zeros(np.delete(self.problem.grid.shape, axis), dtype=np.uint8)
        for faces, piece in self.pieces:
            if (faces.axis, faces.end) == (axis, end):
                marks[faces.where] = piece._mark(self.sampling.mirrors)
        return marks

    def open_faces(self, axis: int, with_inflows: bool = True) -> Mask:
        """Of all the faces of an axis, those of its sides through which fluid may pass."""
        shape = self.problem.grid.shape
        found = np.zeros((shape[axis] + 1, *np.delete(shape, axis)), dtype=bool)
        for faces, piece in self.pieces:
            is_open = piece._mark() in (Mark.INFLOW, Mark.OUTFLOW)
            if (
                faces.axis == axis
                and is_open
                and (with_inflows or not isinstance(piece, Inflow | UndisturbedAtmosphere))
            ):
                found[-faces.end] |= faces.where
        return np.moveaxis(found, 0, axis)
