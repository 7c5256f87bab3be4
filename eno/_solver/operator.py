"""The spatial operator of a scheme on a problem, with the safeguard that repairs a stage."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from .._compiled import stages
from .._core.checks import Array, first_index
from .._core.communicator import Communicator
from .._core.errors import StateError
from .._physics.problem import Problem
from .._schemes.base import Scheme, Step
from .._schemes.domain import Speeds
from .._schemes.finite_volume import positive_fluxes
from .._schemes.ghost_states import GhostStates
from .._schemes.terms import compiled_terms
from .._schemes.traced_ghost_state import TracedGhostState
from .cell_source import CellSource
from .coupling import Coupling
from .forcing import Forcing

if TYPE_CHECKING:
    from .._compiled.term import Term

# Mending a cell can spoil its neighbour. If that spreads so far, the step is too long.
_GRADUAL_REPAIRS = 12
_TRACER_RETRIES = 4  # a tracer that leaves its range all the same does not end the run


class InadmissibleStageError(StateError):
    """A stage left the physical states. A shorter step may not."""


class Operator:
    def __init__(self, problem: Problem, scheme: Scheme, communicator: Communicator) -> None:
        self._problem, self._scheme, self._communicator = problem, scheme, communicator
        self._domain = domain = scheme._domain(problem)
        self.fluxes = scheme._fluxes(domain)
        shape = problem.grid.shape
        self._failed = np.zeros(shape, dtype=np.uint8)
        self._blending = np.zeros([n + 2 * domain.tiling.halo for n in shape], dtype=np.uint8)
        self._safe_fluxes = positive_fluxes(domain)
        self._compiled_terms = compiled_terms(domain, scheme, self._rates)
        self._source = CellSource(domain, scheme) if problem._source_term else None
        # The last term starts first, and so sees the state as it is.
        own = [] if self._source is None else [self._source.term]
        self.sweeper = self._make_sweeper([*self._compiled_terms, *own])
        self._ghost_states: list[TracedGhostState] = []
        for inlet in domain.inlets:
            if inlet.outside.read_inside:
                inlet.follow = GhostStates(domain, scheme, inlet)
                self._ghost_states.append(traced := TracedGhostState(domain, inlet))
                traced.start()
                inlet.outside = inlet.outside._replace(at=traced.at)
        self.coupling = Coupling(domain, scheme)
        self.critical_points = domain.critical_points
        self.is_driven = domain.varies or bool(self._source or problem._stiff_term)
        self.law = domain.law
        self.domain = domain
        # Whether a step needs no Python between its stages, or before or after them.
        self.needs_no_python = communicator.size == 1 and not (
            self.is_driven or self.fluxes.prepare or self.critical_points or problem._corrections
        )
        self.outside_speeds, self.plan_stages = domain.outside_speeds, domain.inlets.plan_stages

    def _make_sweeper(self, terms: Sequence[Term]) -> stages.Sweeper:
        domain, geometry = self._domain, self._domain.geometry
        return stages.Sweeper(
            domain.tiling, domain.law, self.fluxes.kernel, self._safe_fluxes, terms,
            geometry.divisors, geometry.crossings, self._failed, self._blending,
            geometry.of_cells(), domain.critical_points is not None,
        )  # fmt: skip

    def _rates(self, terms: Sequence[Term], state: Array) -> Array:
        """For a term that calibrates itself. The state's halo must be right already."""
        if self.fluxes.prepare is not None:
            self.fluxes.prepare(Step(self._domain.scales.fastest, 0.6, 0.0, 0))
        rates = np.zeros_like(state)
        self._make_sweeper(terms).run(stages.Stage(state, operand=state, keep=rates), 0.0, 1)
        return rates

    def let_tracers_stray(self, retries: int) -> None:
        """A step that is tried again holds them down harder, and at last lets them go."""
        if self._domain.tiling.tracers:
            term: Any = self._compiled_terms[-1]
            term.is_strict, term.is_lenient = retries > 0, retries >= _TRACER_RETRIES

    def prepare(self, t: float, state: Array, planned_stage: int | None = None) -> None:
        """Evaluate the inflow and the source for a stage."""
        self._domain.set_stage(t, state, planned_stage)
        if self._source is not None:
            self._source.update(t, state, self._calls_more_than_source)

    @property
    def calls_python(self) -> bool:
        """Whether a step runs any of the user's code that drives it."""
        return self._source is not None or self._calls_more_than_source

    @property
    def _calls_more_than_source(self) -> bool:
        return (
            self._problem.stiff_source is not None
            or self._domain.calls_functions
            or not all(ghosts.is_traced for ghosts in self._ghost_states)
        )

    @property
    def reads_time(self) -> bool:
        """False only if neither the inflow nor the source does."""
        return self._domain.calls_functions or any(
            part.reads_time for part in (self._source, *self._ghost_states) if part is not None
        )

    def forcing(self, state: Array, t: float) -> Forcing:
        """The inflow at a time, and the source that this state would then have."""
        domain = self._domain
        domain.set_time(t, state)
        parts = domain.inlets.on_sides()
        if self._source is not None:
            parts.append(self._own_fluid(self._source.at_centres(t, state)))
        return Forcing(domain.outside_speeds().rate, parts)

    def follow(self, state: Array, speeds: Speeds) -> None:
        """Let the scales grow with the state, since the start says nothing of a driven run."""
        if not self._domain.scales.are_used:
            return

        def own() -> Array:
            fluid = self._own_fluid(state)
            ends = [fluid.min(axis=1), fluid.max(axis=1)] if fluid.size else []
            return np.reshape(ends, (-1, len(state))).T

        self._domain.scales.follow(np.hstack(self._communicator.allgather(own)), speeds.along)

    def _own_fluid(self, cells: Array) -> Array:
        """Shaped (variables, cells)."""
        fluid, owned = self._problem.grid._fluid, self._communicator.owned
        cells = cells[(slice(None), *owned)].reshape(len(cells), -1)
        return cells if fluid is None else cells.compress(fluid[owned].ravel(), axis=1)

    def run(
        self,
        stage: stages.Stage,
        dt: float,
        threads: int,
        repair: bool,
        before: Callable[[], None] | None = None,
    ) -> int:
        """Run a stage, and return how many cells needed their fluxes blended.

        `before` is called once the halo of the stage's operand is filled.
        """
        if before is not None:
            self._communicator.fill_halo(stage.start)
        try:
            if not self._sweep(stage, dt, threads, False, before):
                return 0
            # Nothing mends a scalar law's overflow.
            repair &= self._problem.equation._is_repairable and self._scheme._has_fluxes
            return self._repair(stage, dt, threads, repair)
        finally:
            if self.sweeper.faults:
                self._failed.fill(0)

    def _sweep(
        self,
        stage: stages.Stage,
        dt: float,
        threads: int,
        repair: bool,
        before: Callable[[], None] | None,
    ) -> bool:
        """Return whether it leaves any cell inadmissible."""

        def work() -> tuple[int]:
            if before is not None:
                before()
            faults = self.sweeper.run(stage, dt, threads, repair)
            if self._source is not None:
                self._source.check(stage.start)
            if self.sweeper.failures:
                raise StateError("the exact Riemann solver did not converge")
            return (faults,)

        return self._communicator.largest(work)[0] > 0

    def _repair(self, stage: stages.Stage, dt: float, threads: int, repair: bool) -> int:
        """Blend the faces of each failed cell further toward first order, until none fails.

        In cold gas each repair can spoil the next cell of a long row, whatever the step. So there
        is no limit to the rounds, and the later ones go straight to first order. A tracer that
        strays has its own flux blended first, which leaves the flow as it is.
        """
        communicator = self._communicator
        levels = np.zeros_like(self._failed)
        skipped = stages.FIRST_ORDER_LEVEL * bool(self._domain.tiling.tracers)
        last = skipped + stages.FIRST_ORDER_LEVEL

        def highest_level() -> list[float]:
            return [float(levels.max())]

        for done in count() if repair else ():
            failed = self._failed != 0
            levels[(self._failed & stages.Fault.INADMISSIBLE != 0) & (levels < skipped)] = skipped
            levels += failed
            if done >= _GRADUAL_REPAIRS:
                levels[failed & (levels < last)] = last
            if communicator.largest(highest_level)[0] > last:
                break
            marked = levels | failed * np.uint8(stages.RAISED_BIT)
            communicator.fill_halo(marked)
            self._blending[...] = self._domain.geometry.padded(marked)
            self._failed.fill(0)
            if not self._sweep(stage, dt, threads, True, None):
                return int(np.count_nonzero(levels[communicator.owned]))

        def first_fault() -> tuple[tuple[int, ...], str] | None:
            if not self._failed.any():
                return None
            cell = first_index(self._failed != 0)
            return self._problem.grid._locate(cell), self._describe(stage, cell)

        cell, message = min(filter(None, communicator.allgather(first_fault)))
        raise InadmissibleStageError(message, cell)

    def _describe(self, stage: stages.Stage, cell: tuple[int, ...]) -> str:
        equation, grid, state = self._problem.equation, self._problem.grid, stage.result
        place = ", ".join(f"{x[cell]:.4g}" for x in grid.centers)
        radius = self._domain.tiling.halo
        around = tuple(slice(max(k - radius, 0), k + radius + 1) for k in cell)
        for where, array, cells in (("in", state, cell), ("near", stage.start, around)):
            states = np.array([np.ravel(row[cells]) for row in self._domain.for_law(array)])
            if not self._domain.law.faults(states).any() and (
                fault := equation._fault(self._domain.law, states)
            ):
                return f"{where} cell {grid._locate(cell)}, at ({place}), {fault[1]}"
        with np.errstate(all="ignore"):
            at: Any = (slice(None), *cell)
            primitive = equation._given(lambda: self._domain.auxiliary[at]).to_primitive(state[at])
        names = equation._names(grid._dims)
        values = ", ".join(f"{name} {x:.4g}" for name, x in zip(names, primitive, strict=True))
        return f"the state of cell {grid._locate(cell)}, at ({place}), is not physical: {values}"

    def speeds(self, t: float, state: Array) -> Speeds:
        """Of the state that the last measuring stage left, and of the inflow."""
        domain, sweeper = self._domain, self.sweeper

        def own() -> list[float]:
            if domain.varies:
                domain.set_time(t, state)
            rate, along = domain.outside_speeds()
            lowest, highest = (
                domain.with_inflow(sweeper.lowest, sweeper.highest)
                if domain.critical_points
                else (0, 0)
            )
            return [-lowest, highest, max(rate, sweeper.rate), *map(max, along, sweeper.speeds)]

        depth, highest, rate, *along = self._communicator.largest(own)
        if domain.critical_points is None:
            return Speeds(rate, along)

        def hidden() -> list[float]:
            speeds = domain.hidden_speeds(-depth, highest).faster(Speeds(rate, along))
            return [speeds.rate, *speeds.along]

        rate, *along = self._communicator.largest(hidden)
        return Speeds(rate, along)
