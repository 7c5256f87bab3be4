"""A steady run in progress."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, NoReturn

import numpy as np

from ..._core.checks import Array, Mask, first_index
from ..._core.config import thread_count
from ..._core.errors import SolverError, StateError
from ..._physics.problem import Problem
from ..._schemes.base import Scheme
from ..operator import Operator
from ..simulation import Simulation
from ..solution import Solution
from .measures import Measures
from .newton import Newton
from .preconditioner import Preconditioner
from .residual import Residual
from .schemes import first_order, smoothed
from .totals import Totals

_ROUND_OFF = 1e-14  # of the weighted rates, under which a state is as steady as it can be
_START = 0.01  # the share of its residual at which the first-order start has done its work
_FIRST_CFL, _HANDOVER_CFL, _LEAST_CFL = 5.0, 20.0, 1e-4
_CFL_CAP = 100.0  # over the weighted rates; from higher up it would take long to come down
_PATIENCE = 60  # steps in which the residual must halve, and one for each two cells along the grid


@dataclass
class Progress:
    """Beside the state and the residuals, all that the next step depends on."""

    cfl: float = _FIRST_CFL
    largest: float = 0.0  # of the residuals, which the others are divided by
    is_starting: bool = True  # with the first-order scheme
    largest_at_start: float = 0.0  # of that scheme's residuals
    best: float = math.inf  # the residual of the scheme in use, when it last halved
    best_step: int = 0


class SteadyRun(Simulation):
    """Its steps are in pseudo-time, so `t` stays at 0."""

    def __init__(
        self, problem: Problem, scheme: Scheme | str | None, threads: int | None, comm: Any
    ) -> None:
        super().__init__(problem, smoothed(scheme), threads=threads, comm=comm)
        if problem._corrections:
            raise ValueError("this problem adjusts each step's result, so it can only be marched")
        self._stepping = {"stepper": "steady", "cfl": None, "dt": None}
        communicator, domain = self._communicator, self._operator.domain
        simple = first_order(self._scheme, problem.equation)
        operators = [
            self._operator,
            communicator.together(lambda: Operator(domain.problem, simple, communicator)),
        ]
        threads = thread_count(self._threads)
        stiff = self._relaxation.source if self._relaxation else None
        self._residual, self._first_order = (
            Residual(operator, communicator, self._state, threads, self._rule.cfl, stiff)
            for operator in operators
        )
        self._measures = Measures(domain, communicator)
        self._preconditioner = Preconditioner(self._first_order, communicator, len(self._state))
        self._totals = Totals(self._first_order, communicator)
        self._newton = Newton(
            self._preconditioner, self._totals, communicator, self._measures.pace, self._faults
        )
        self._progress, self.residuals = Progress(), list[float]()
        self._patience = _PATIENCE + max(problem.grid.shape) // 2
        try:
            self._examine()
            self._totals.find(self._own_state, self._units.sizes)
        except StateError as error:
            self._fail(error)
        self._record()

    def is_steady(self, tolerance: float) -> bool:
        return self.residuals[-1] <= tolerance or self._mean <= _ROUND_OFF

    def iterate(self) -> None:
        """Take one step, or raise SolverError."""
        try:
            residual, rates = self._choose_scheme()
            progress, state = self._progress, self._own_state
            attempt = partial(self._newton.step, residual, state, rates, self._units)
            while not (outcome := attempt(progress.cfl)):
                progress.cfl /= 4
                self._stats["retries"] += 1
                if progress.cfl < _LEAST_CFL:
                    self.stop("no step, however short, leads on from its state")
            state[...], progress.cfl = outcome.state, progress.cfl * outcome.growth
            self._sweeper.steps += 1
            self._examine()
        except StateError as error:
            self._fail(error)
        self._record()

    def _examine(self) -> None:
        """Work out the rates, the units and the Jacobian of the present state."""
        state, measures = self._own_state, self._measures
        speeds = self._residual.adapt(state)
        self._rates = self._residual(state)
        self._communicator.together(lambda: self._check_finite(self._rates))
        sizes = measures.sizes(state, speeds)
        self._first_rates, decay = self._preconditioner.linearise(state, sizes)
        self._units = measures.units(sizes, speeds, decay)
        self._mean = measures.mean(self._rates, self._units)

    def _record(self) -> None:
        progress = self._progress
        if self._mean > progress.largest:
            self.residuals = [x * (progress.largest / self._mean) for x in self.residuals]
            progress.largest = self._mean
        self.residuals.append(self._mean / progress.largest if self._mean else 0.0)
        for residual in (self._residual, self._first_order):
            self._stats["evaluations"] += residual.evaluations
            residual.evaluations = 0

    def _choose_scheme(self) -> tuple[Residual, Array]:
        """First order brings the shocks near their places, in fewer and cheaper steps."""
        progress = self._progress
        if progress.is_starting:
            mean = self._measures.mean(self._first_rates, self._units)
            progress.largest_at_start = max(progress.largest_at_start, mean)
            is_done = mean <= max(_START * progress.largest_at_start, _ROUND_OFF)
            # Once the two schemes disagree on the state, its error is that of first order or less.
            if 0.5 * self._mean < mean < 2 * self._mean and not (is_done or self._is_stalled(mean)):
                return self._first_order, self._first_rates
            progress.is_starting, progress.best = False, math.inf
            progress.cfl = min(progress.cfl, _HANDOVER_CFL)
        if self._is_stalled(self._mean):
            self.stop(f"it has not halved in {self._patience} steps, so the flow may be unsteady")
        return self._residual, self._rates

    def _is_stalled(self, mean: float) -> bool:
        progress = self._progress
        # Longer steps would wreck a flow whose shocks are still on their way.
        left = 0.0 if progress.is_starting else self.residuals[-1]
        progress.cfl = min(progress.cfl, _CFL_CAP / max(mean, left))
        if mean < 0.5 * progress.best:
            progress.best, progress.best_step = mean, self.steps
        return self.steps - progress.best_step >= self._patience

    def _faults(self, state: Array) -> Mask:
        faults = self._own_faults(state) | ~np.isfinite(state).all(axis=0)
        return np.asarray(faults & self._measures.fluid)

    def stop(self, cause: str) -> NoReturn:
        """Raise an error that names the cell with the largest residual."""
        shares = np.abs(self._rates * self._units.weights).max(axis=0)
        own = self._own_problem.grid._locate(first_index(shares == shares.max()))
        cell = max(self._communicator.allgather(lambda: (float(shares.max()), own)))[1]
        raise SolverError(
            f"the residual is still {self.residuals[-1]:.2g} after {self.steps} steps, and is "
            f"largest in cell {cell}: {cause}", self.t, cell, self.solution(),
        )  # fmt: skip

    def _fail(self, error: StateError) -> NoReturn:
        message = f"after {self.steps} steps toward a steady state, {error}"
        raise SolverError(message, self.t, error.cell, self.solution()) from None

    def _view(self) -> Solution:
        return replace(super()._view(), residuals=tuple(self.residuals))

    def _memo(self) -> dict[str, Any]:
        return {"progress": asdict(self._progress), "peaks": self._measures.peaks}

    def _recall(self, memo: dict[str, Any], residuals: tuple[float, ...]) -> None:
        self._progress, self.residuals = Progress(**memo["progress"]), list(residuals)
        self._measures.peaks = memo["peaks"]
        own, other = self._operator.critical_points, self._first_order.operator.critical_points
        if own and other and (covered := own.covered):
            self._communicator.together(lambda: other.reset(*covered))
        self._examine()
        self._residual.evaluations = self._first_order.evaluations = 0
