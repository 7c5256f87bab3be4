"""The spatial operator of a scheme on a problem, with the safeguard that repairs a stage."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from ._checks import Array, accepts, first_index
from ._compiled import stages
from ._coupling import Coupling
from ._domain import Speeds
from ._errors import StateError
from ._finite_volume import positive_fluxes
from ._forcing import Forcing
from ._problem import Problem
from ._quadrature import gauss_rule
from ._scheme import Scheme
from ._team import Team
from ._tiles import pad

# Mending a cell can spoil its neighbour. If that spreads so far, the step is too long.
_MAX_REPAIRS = 12


class InadmissibleStageError(StateError):
    """A stage left the physical states. A shorter step may not."""


class Operator:
    def __init__(self, problem: Problem, scheme: Scheme, team: Team) -> None:
        self._problem, self._scheme, self._team = problem, scheme, team
        self._domain = domain = scheme._domain(problem)
        self.fluxes = scheme._fluxes(domain)
        shape = problem.grid.shape
        self._failed = np.zeros(shape, dtype=np.uint8)
        self._trouble = np.zeros([n + 2 * domain.tiling.halo for n in shape], dtype=np.uint8)
        self.sweeper = stages.Sweeper(
            domain.tiling,
            domain.law,
            self.fluxes.kernel,
            positive_fluxes(domain),
            [1 / widths for widths in domain.geometry.widths],
            self._failed,
            self._trouble,
            domain.geometry.of_cells(),
        )
        self.coupling = Coupling(domain, scheme)
        self.source = None
        if problem.source is not None:
            self.source = np.zeros((domain.law.variables, *shape))
            self._source = accepts("source", problem.source, ["state", *problem._axes, "t"])
            if problem._owned:  # one sweep's results in the halo feed the next
                domain = scheme._domain(problem._whole._part(problem.grid._index))
                domain.scales = self._domain.scales
            self._sampler = scheme._sampler(domain, scheme._points, symmetric=True)
            nodes = gauss_rule(scheme._points)[0]
            self._points = cache(lambda index: problem.grid._points([nodes[k] for k in index]))
        domain = self._domain
        self.turn_table = domain.turn_table
        self.is_driven = domain.varies or problem.source is not None
        # Whether a step needs no Python between its stages, or before or after them.
        self.is_plain = not (self.is_driven or self.fluxes.prepare or domain.turn_table) and (
            type(problem)._correct is Problem._correct and team.size == 1
        )
        self.outside_speeds, self.plan_stages = domain.outside_speeds, domain.plan_stages

    def prepare(self, t: float, state: Array, planned_stage: int | None = None) -> None:
        """Evaluate the user's inflow and source functions for a stage."""
        if planned_stage is None:
            self._domain.set_time(t)
        else:
            self._domain.set_stage(planned_stage)
        if self.source is None:
            return
        grid, values = self._problem.grid, self._sampler(state)
        self.source[...] = grid._average(
            lambda index: self._source_at(values(index), self._points(index), t),
            self._scheme._points,
        )
        broken = ~np.isfinite(self.source).all(axis=0) & ~grid.solid
        if broken.any():
            cell = grid._locate(first_index(broken))
            raise StateError(f"the source is not finite in cell {cell}", cell)

    def _source_at(self, states: Array, points: tuple[Array, ...], t: float) -> Array:
        grid, result = self._problem.grid, self._source(states, *points, t)
        return self._problem.equation._stack("the source", result, grid.shape, grid._dims)

    def forcing(self, state: Array, t: float) -> Forcing:
        """The inflow at a time, and the source that this state would then have."""
        domain, grid = self._domain, self._problem.grid
        domain.set_time(t)
        parts = domain.inflow_states()
        if self.source is not None:
            parts.append(self._own_fluid(self._source_at(state.copy(), grid.centers, t)))
        return Forcing(domain.outside_speeds().rate, parts)

    def follow(self, state: Array, speeds: Speeds) -> None:
        """Let the scales grow with the state, since the start says nothing of a driven run."""
        if not self._domain.scales.are_used:
            return

        def own() -> Array:
            fluid = self._own_fluid(state)
            ends = [fluid.min(axis=1), fluid.max(axis=1)] if fluid.size else []
            return np.reshape(ends, (-1, len(state))).T

        self._domain.scales.follow(np.hstack(self._team.everyones(own)), speeds.along)

    def _own_fluid(self, cells: Array) -> Array:
        """Shaped (variables, cells)."""
        fluid, owned = self._problem.grid._fluid, self._team.owned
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
            self._team.fill_halo(stage.start)
        try:
            if not self._sweep(stage, dt, threads, False, before):
                return 0
            # Nothing mends a scalar law's overflow.
            repair &= self._problem.equation._is_repairable and self._scheme._has_fluxes
            return self._repair(stage, dt, threads, _MAX_REPAIRS if repair else 0)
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
            if self.sweeper.failures:
                raise StateError("the exact Riemann solver did not converge")
            return (faults,)

        return self._team.largest(work)[0] > 0

    def _repair(self, stage: stages.Stage, dt: float, threads: int, rounds: int) -> int:
        """Blend the faces of each failed cell further toward first order, until none fails."""
        halo, team = self._domain.tiling.halo, self._team
        levels = np.zeros_like(self._failed)

        def highest_level() -> list[float]:
            return [float(levels.max())]

        for _ in range(rounds):
            levels += self._failed
            if team.largest(highest_level)[0] > stages.FIRST_ORDER_LEVEL:
                break
            team.fill_halo(levels)
            self._trouble[...] = pad(levels, halo, self._domain.periodic)
            self._failed.fill(0)
            if not self._sweep(stage, dt, threads, True, None):
                return int(np.count_nonzero(levels[team.owned]))

        def first_fault() -> tuple[tuple[int, ...], str] | None:
            if not self._failed.any():
                return None
            cell = first_index(self._failed != 0)
            return self._problem.grid._locate(cell), self._describe(stage, cell)

        cell, message = min(filter(None, team.everyones(first_fault)))
        raise InadmissibleStageError(message, cell)

    def _describe(self, stage: stages.Stage, cell: tuple[int, ...]) -> str:
        equation, grid, state = self._problem.equation, self._problem.grid, stage.result
        place = ", ".join(f"{x[cell]:.4g}" for x in grid.centers)
        reach = self._domain.tiling.halo
        around = tuple(slice(max(k - reach, 0), k + reach + 1) for k in cell)
        for where, array, cells in (("in", state, cell), ("near", stage.start, around)):
            states = np.array([np.ravel(row[cells]) for row in array])
            if not self._domain.law.faults(states).any() and (
                fault := equation._fault(self._domain.law, states)
            ):
                return f"{where} cell {grid._locate(cell)}, at ({place}), {fault[1]}"
        with np.errstate(all="ignore"):
            primitive = equation.to_primitive(np.moveaxis(state, 0, -1)[cell])
        names = equation._names(grid._dims)
        values = ", ".join(f"{name} {x:.4g}" for name, x in zip(names, primitive, strict=True))
        return f"the state of cell {grid._locate(cell)}, at ({place}), is not physical: {values}"

    def speeds(self, t: float) -> Speeds:
        """Of the state that the last measuring stage left, and of the inflow."""
        domain, sweeper = self._domain, self.sweeper

        def own() -> list[float]:
            if domain.varies:
                domain.set_time(t)
            rate, along = domain.outside_speeds()
            lowest, highest = (
                domain.with_inflow(sweeper.lowest, sweeper.highest) if domain.turn_table else (0, 0)
            )
            return [-lowest, highest, max(rate, sweeper.rate), *map(max, along, sweeper.speeds)]

        depth, highest, rate, *along = self._team.largest(own)
        if domain.turn_table is None:
            return Speeds(rate, along)

        def hidden() -> list[float]:
            speeds = domain.hidden_speeds(-depth, highest).faster(Speeds(rate, along))
            return [speeds.rate, *speeds.along]

        rate, *along = self._team.largest(hidden)
        return Speeds(rate, along)
