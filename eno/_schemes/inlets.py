"""The open sides whose outside states are given, in the tables that the kernels read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled.faces import RuleKind
from .._core.checks import Array, Mask, first_index, real_array
from .._grids.base import Place, side_name
from .._physics.boundaries import Boundary, Faces, Inflow, OutsideStates, Rule

if TYPE_CHECKING:
    from .._compiled.law import Law
    from .._physics.atmosphere import Atmosphere
    from .._physics.problem import Problem

Tables = list[list[Array | None]]  # for each axis and end


class Sampling(NamedTuple):
    """How a family of schemes sees the cells and the sides of the grid."""

    places: list[Place]  # where it wants an inflow's states, in cells
    mean: Callable[[Array], Array]  # from the states at those places to one for the face
    mirrors: bool  # whether every wall is one
    averaged: bool
    depths: tuple[float, ...] = (0.0,)  # from each place, over which an Inflow is averaged


@dataclass
class Inlet:
    axis: int
    end: int
    faces: Mask
    outside: OutsideStates
    is_inflow: bool  # which a host may set
    varies: bool
    units: Array | None  # of its states at each place
    follow: Callable[[Array, Callable[[Array], Array]], Array] | None = None  # a `GhostStates`
    stages: Array | None = None  # its states for each stage of the step under way

    @cached_property
    def cells(self) -> tuple[Any, ...]:
        """The index of the cells beside its faces."""
        along = self.faces.nonzero() if self.faces.ndim else (None,)
        return (*along[: self.axis], -self.end, *along[self.axis :])


class Inlets:
    """`at_points` and `means` are shaped (places, variables, *faces), and `rules` (*faces, ...).

    With an `atmosphere`, states and pressures are in its unit, as the scheme sees them.
    """

    def __init__(
        self,
        problem: Problem,
        law: Law,
        sampling: Sampling,
        pieces: Sequence[tuple[Faces, Boundary]],
        atmosphere: Atmosphere | None,
    ) -> None:
        self._atmosphere = atmosphere
        self._problem, self._law, self._sampling = problem, law, sampling
        self._inlets: list[Inlet] = []
        self.at_points, self.means, self.rules = (self._no_tables() for _ in range(3))
        self.changes = 0  # so that what depends on them knows when to look again
        for faces, piece in pieces:
            self._add(faces, piece)
        self.vary = any(inlet.varies for inlet in self._inlets)

    def __iter__(self) -> Iterator[Inlet]:
        return iter(self._inlets)

    def _no_tables(self) -> Tables:
        return [[None, None] for _ in self._problem.grid.shape]

    def _add(self, faces: Faces, piece: Boundary) -> None:
        problem, (_, axis, end, where) = self._problem, faces
        if rule := piece._rule(problem.equation, faces):
            unit = self._units(axis, end, [((0.0,) * where.ndim, 0.0)])
            if unit is not None:
                rule = rule._replace(
                    value=rule.value / unit[0, 0], density=rule.density / unit[0, 0]
                )
            rules = _table(
                self.rules, axis, end, (*where.shape, len(rule)), Rule(RuleKind.GIVEN, True)
            )
            rules[where] = np.stack(np.broadcast_arrays(where, *rule)[1:], axis=-1)[where]
        outside = piece._outside(problem.equation, faces, self._sampling.places)
        if isinstance(piece, Inflow) and callable(piece.state) and len(self._sampling.depths) > 1:
            outside = self._averaged(piece, faces)
        if outside and outside.read_inside and problem._owned:  # a halo is stale between stages
            owned = np.zeros(problem.grid.shape, dtype=bool)
            owned[problem._owned] = True
            faces = faces._replace(where=where & owned.take(-end, axis))
            outside = piece._outside(problem.equation, faces, self._sampling.places)
        if outside is None or not faces.where.any():
            return
        for tables, places in ((self.at_points, len(self._sampling.places)), (self.means, 1)):
            _table(tables, axis, end, (places, problem._variables, *where.shape), 0.0)
        units = self._units(axis, end, self._sampling.places)
        inlet = Inlet(
            axis, end, faces.where, outside, isinstance(piece, Inflow), outside.vary, units
        )
        self._inlets.append(inlet)
        inside = problem._beside(axis, end) if outside.read_inside else None
        self._store(inlet, self._outside(inlet, 0.0, inside))

    def _averaged(self, inflow: Inflow, faces: Faces) -> OutsideStates:
        places, depths = self._sampling.places, self._sampling.depths
        spread = [(across, centre + depth) for depth in depths for across, centre in places]
        at = inflow._outside(self._problem.equation, faces, spread).at
        return OutsideStates(lambda t, _: np.mean(np.split(at(t, None), len(depths)), axis=0), True)

    def _units(self, axis: int, end: int, places: Sequence[Place]) -> Array | None:
        if self._atmosphere is None:
            return None
        points = (self._problem.grid._side_points(axis, end, *place) for place in places)
        return np.array([self._atmosphere.unit(x) for x in points])[:, None]

    def _outside(self, inlet: Inlet, t: float, inside: Array | None) -> Array:
        if inside is None:
            return inlet.outside.at(t, None)
        inside, places = self.only_own(inlet, inside), len(self._sampling.places)
        return inlet.outside.at(t, inside.repeat(places // len(inside), axis=0))

    @staticmethod
    def only_own(inlet: Inlet, states: Array) -> Array:
        """The side's other faces may hold anything, so they get the state of its first."""
        if inlet.faces.all():
            return states
        first: Any = (..., *(slice(k, k + 1) for k in first_index(inlet.faces)))
        return np.where(inlet.faces, states, states[first])

    def set_time(self, t: float, state: Array, at_stage: bool, stage: int | None = None) -> None:
        """Call the functions, even for the same time: a host's data may have changed. Between
        stages the cells beside a side stand for what is inside it. A `stage` may have a plan."""
        for inlet in self._inlets:
            if inlet.varies and stage is not None and inlet.stages is not None:
                self._store(inlet, inlet.stages[stage])
            elif inlet.varies and inlet.follow is None:
                self._store(inlet, self._outside(inlet, t, None))
            elif inlet.follow is not None and at_stage:
                self._store(inlet, inlet.follow(state, partial(self._outside, inlet, t)))
            elif inlet.varies:
                beside = np.take(state, -inlet.end, inlet.axis + 1)[None]
                self._store(inlet, self._outside(inlet, t, beside))

    def plan_stages(self, times: list[float], rule: Callable[[Array], tuple[Array, Array]]) -> None:
        """Call the inflow functions at these times. From those states, `rule` gives the exact
        ones for all the stages of a step, and the corrections to them."""
        for inlet in self._inlets:
            if inlet.varies and not inlet.outside.read_inside:
                exact, corrections = rule(np.array([inlet.outside.at(t, None) for t in times]))
                usable = ~self.faults(inlet, exact + corrections)[:, :, None]
                inlet.stages = np.where(usable, exact + corrections, exact)

    def faults(self, inlet: Inlet, states: Array) -> Mask:
        """Of states shaped (..., variables, *faces)."""
        states = np.moveaxis(states, -1 - inlet.faces.ndim, 0)
        in_cells = self._problem._auxiliary(self._sampling.averaged)
        beside = np.take(in_cells, -inlet.end, inlet.axis + 1)
        auxiliary = np.array([np.broadcast_to(row, states.shape[1:]) for row in beside])
        states = self._problem._for_law(states, auxiliary)
        faults = self._law.faults(np.ascontiguousarray(states.reshape(len(states), -1)))
        return np.asarray(faults.reshape(states.shape[1:]) != 0)

    def states(self, inlet: Inlet) -> Array:
        """One for each of its faces, shaped (variables, faces)."""
        table = self.means[inlet.axis][inlet.end]
        assert table is not None
        return np.ascontiguousarray(table[0][:, inlet.faces])

    def on_sides(self) -> list[Array]:
        """On the faces of each side, or none, so that the list is alike on every rank."""
        sides = [[np.empty((self._problem._variables, 0))] for _ in range(2 * len(self.means))]
        for inlet in self._inlets:
            sides[2 * inlet.axis + inlet.end].append(self.states(inlet))
        return [np.hstack(states) for states in sides]

    def set_outside(self, axis: int, end: int, states: Any) -> None:
        """Let a host's states replace those of a side's Inflow from now on."""
        table, name = self.at_points[axis][end], side_name(axis, end)
        inlets = [x for x in self._inlets if (x.axis, x.end) == (axis, end) and x.is_inflow]
        if table is None or not inlets:
            raise ValueError(f"{name} must be an Inflow to be given its outside states")
        values = real_array("the outside states", states)
        if values.shape == table.shape[1:2]:
            values = values.reshape(-1, *[1] * (table.ndim - 2))
        elif values.shape not in (table.shape, table.shape[1:]):
            raise ValueError(
                f"the states outside {name} must have shape {table.shape}, {table.shape[1:]} or "
                f"{table.shape[1:2]}, not {values.shape}"
            )
        values = np.broadcast_to(values, table.shape)
        for inlet in inlets:
            if (
                (self.faults(inlet, values) | ~np.isfinite(values).all(axis=1)) & inlet.faces
            ).any():
                raise ValueError(f"the states outside {name} are not all admissible")
        for inlet in inlets:
            inlet.varies = False
            self._store(inlet, values)

    @contextmanager
    def showing(self, gas: Callable[[Sequence[Array]], Array]) -> Iterator[None]:
        """For a while, let every side give the primitive state that a gas has there."""
        grid, equation = self._problem.grid, self._problem.equation
        tables = [
            x for side in (*self.at_points, *self.means, *self.rules) for x in side if x is not None
        ]
        saved = [table.copy() for table in tables]
        for inlet in self._inlets:
            points = (grid._side_points(inlet.axis, inlet.end, *x) for x in self._sampling.places)
            self._store(inlet, np.array([equation._conserved(gas(x)) for x in points]))
        for axis, end in np.ndindex(grid._dims, 2):
            if (rules := self.rules[axis][end]) is not None:
                centre = (0.0,) * (grid._dims - 1)
                unit = self._units(axis, end, [(centre, 0.0)])
                state = gas(grid._side_points(axis, end, centre)) / (1 if unit is None else unit[0])
                rules[..., Rule._fields.index("value")] = state[grid._dims + 1]
                rules[..., Rule._fields.index("density")] = state[0]
        yield
        for table, values in zip(tables, saved, strict=True):
            table[...] = values
        self.changes += 1

    def _store(self, inlet: Inlet, states: Any) -> None:
        at_points, means = (x[inlet.axis][inlet.end] for x in (self.at_points, self.means))
        assert at_points is not None
        assert means is not None
        np.copyto(
            at_points, states if inlet.units is None else states / inlet.units, where=inlet.faces
        )
        means[0] = self._sampling.mean(at_points)
        self.changes += 1


def _table(tables: Tables, axis: int, end: int, shape: tuple[int, ...], first: Any) -> Array:
    table = tables[axis][end]
    if table is None:
        table = tables[axis][end] = np.full(shape, first, dtype=float)
    return table
