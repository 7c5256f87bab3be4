"""The spatial operator of a scheme on a problem, with the safeguard that repairs a stage."""

from __future__ import annotations

from functools import cache

import numpy as np

from ._checks import Array, accepts, first_index
from ._compiled import stages
from ._coupling import Coupling
from ._domain import Speeds
from ._errors import StateError
from ._finite_volume import positive_fluxes
from ._problem import Problem
from ._quadrature import Index, gauss_rule
from ._scheme import Scheme
from ._tiles import pad

# Mending a cell can spoil its neighbour. If that spreads so far, the step is too long.
_MAX_REPAIRS = 12


class InadmissibleStageError(StateError):
    """A stage left the physical states. A shorter step may not."""


class Operator:
    def __init__(self, problem: Problem, scheme: Scheme) -> None:
        self._problem, self._scheme = problem, scheme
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
            self._sampler = scheme._sampler(domain, scheme._points, symmetric=True)
            nodes = gauss_rule(scheme._points)[0]
            self._points = cache(lambda index: problem.grid._points([nodes[k] for k in index]))
        domain.release()
        self.is_driven = domain.varies or problem.source is not None
        # Whether a step needs no Python between its stages, or before or after them.
        self.is_plain = not (self.is_driven or self.fluxes.prepare or domain.turn_table) and (
            type(problem)._correct is Problem._correct
        )
        self.outside_speeds = domain.outside_speeds

    def prepare(self, t: float, state: Array) -> None:
        """Evaluate the user's inflow and source functions for a stage."""
        self._domain.set_time(t)
        if self.source is None:
            return
        grid, values = self._problem.grid, self._sampler(state)

        def source_at(index: Index) -> Array:
            result = self._source(values(index), *self._points(index), t)
            return self._problem.equation._stack("the source", result, grid.shape, grid._dims)

        self.source[...] = grid._average(source_at, self._scheme._points)
        broken = ~np.isfinite(self.source).all(axis=0) & ~grid.solid
        if broken.any():
            cell = first_index(broken)
            raise StateError(f"the source is not finite in cell {cell}", cell)

    def run(self, stage: stages.Stage, dt: float, threads: int, repair: bool) -> int:
        """Run a stage, and return how many cells needed their fluxes blended."""
        faults = self.sweeper.run(stage, dt, threads)
        if not faults and not self.sweeper.failures:
            return 0
        try:
            if self.sweeper.failures:
                raise StateError("the exact Riemann solver did not converge")
            repair &= (
                self._problem.equation._is_repairable and self._scheme._has_fluxes
            )  # nothing mends an overflow
            return self._repair(stage, dt, threads, _MAX_REPAIRS if repair else 0)
        finally:
            self._failed.fill(0)

    def _repair(self, stage: stages.Stage, dt: float, threads: int, rounds: int) -> int:
        """Blend the faces of each failed cell further toward first order, until none fails."""
        halo = self._domain.tiling.halo
        levels = np.zeros_like(self._failed)
        for _ in range(rounds):
            levels += self._failed
            if levels.max() > stages.FIRST_ORDER_LEVEL:
                break
            self._trouble[...] = pad(levels, halo, self._domain.periodic)
            self._failed.fill(0)
            if not self.sweeper.run(stage, dt, threads, True):
                return int(np.count_nonzero(levels))
        cell = first_index(self._failed != 0)
        raise InadmissibleStageError(self._describe(stage, cell), cell)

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
                return f"{where} cell {cell}, at ({place}), {fault[1]}"
        with np.errstate(all="ignore"):
            primitive = equation.to_primitive(np.moveaxis(state, 0, -1)[cell])
        names = equation._names(grid._dims)
        values = ", ".join(f"{name} {x:.4g}" for name, x in zip(names, primitive, strict=True))
        return f"the state of cell {cell}, at ({place}), is not physical: {values}"

    def speeds(self, t: float) -> Speeds:
        """Of the state that the last measuring stage left, and of the inflow."""
        domain, sweeper = self._domain, self.sweeper
        if domain.varies:
            domain.set_time(t)
        rate, along = domain.outside_speeds()
        speeds = Speeds(max(rate, sweeper.rate), list(map(max, along, sweeper.speeds)))
        if domain.turn_table is None:
            return speeds
        return speeds.faster(domain.hidden_speeds(sweeper.lowest, sweeper.highest))
