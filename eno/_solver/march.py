"""The machinery of a run: its arrays, and how a step is tried, mended and accepted."""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

import numpy as np

from .._compiled import stages
from .._core.checks import (
    Array,
    Mask,
    frozen,
    instance,
    integer,
)
from .._core.config import thread_count
from .._core.errors import SolverError, StateError
from .._core.memory import aligned
from .._physics.problem import Problem
from .._schemes.base import Scheme, Step
from .._schemes.domain import Speeds
from .._schemes.names import as_scheme, name_of
from .._schemes.settling import is_smooth
from .._schemes.steppers import RungeKutta, as_stepper
from .._tracing.watch import Watch
from .digests import own_digest
from .exclusive import exclusive
from .forcing import StageInflow, needs_probes, resolving_step
from .operator import InadmissibleStageError, Operator
from .ranks import as_communicator
from .relaxation import Relaxation
from .solution import Solution
from .stage_plan import Pass, plan_split_step, plan_step
from .step_rule import StepRule

_MAX_RETRIES = 12


class March:
    """What a `Simulation` runs on. A step changes nothing until it is whole."""

    def __init__(
        self,
        problem: Problem,
        scheme: Scheme | str | None = None,
        *,
        stepper: RungeKutta | str | None = None,
        cfl: float | None = None,
        dt: float | None = None,
        threads: int | None = None,
        comm: Any = None,
    ) -> None:
        instance("problem", problem, Problem, "an eno.Problem, such as eno.problems.sod()")
        self._problem, self._scheme = problem, as_scheme(scheme)
        table = as_stepper(stepper, self._scheme)
        self._rule = rule = StepRule(table, self._scheme, cfl, dt)
        self._dt = rule.dt
        self._threads = None if threads is None else integer("threads", threads, 1, 4096)

        self._stepping: dict[str, Any] = {
            "stepper": table,
            "cfl": None if rule.dt else rule.cfl,
            "dt": rule.dt,
        }

        self._communicator = communicator = as_communicator(comm)
        self._lock = threading.RLock()
        with communicator.lockstep():
            self._set_up(table)
        if self._scheme._oversteepens:
            _warn_if_non_convex(problem, self._scheme)

    def _set_up(self, table: RungeKutta) -> None:
        problem, communicator, rule = self._problem, self._communicator, self._rule
        if communicator.size > 1 and problem._corrections:
            raise ValueError("this problem adjusts each step's result, so it runs on one rank only")
        ranks = (communicator.size, communicator.on_machine)
        communicator.together(lambda: problem._check_fits(ranks))
        shared_cores = communicator.default_threads()
        self._threads = self._threads or shared_cores
        part = self._share(self._scheme._halo(problem) + problem._spare_halo)
        self._state = communicator.together(
            lambda: aligned(part._initial_state(self._scheme._averaged))
        )
        self._watch = Watch()
        with self._watch.collecting():
            self._operator = communicator.together(
                lambda: Operator(part, self._scheme, communicator)
            )
        self._watch.report_to(self._operator.law.errors)
        self._is_driven = bool(communicator.largest(lambda: [self._operator.is_driven])[0])
        self._stage_inflow = None
        if self._is_driven and table._is_of_fourth_order:
            self._stage_inflow = StageInflow(table)
        self._own = (slice(None), *communicator.owned)
        self._own_state = self._state[self._own]
        self._own_problem = problem._part(
            [r[k] for r, k in zip(part.grid._index, communicator.owned, strict=True)]
        )
        self._initial_digest = own_digest(self._own_problem.grid, self._own_state)
        self._relaxation = None
        if problem._stiff_term is not None:
            with self._watch.collecting():
                self._relaxation = Relaxation(self._own_problem, table, self._own_faults)
        self._sweeper = self._operator.sweeper
        sides = self._sweeper.sides_size
        self._passes, self._result = communicator.together(
            lambda: (
                plan_split_step(self._state, sides)
                if self._scheme._is_one_step
                else plan_step(table, self._state, sides)
            )
        )
        self._recorded: list[tuple[float, Array]] = []
        self._shares = [(one.share, one.sides) for one in self._passes]
        self._follows_scales = self._is_driven or is_smooth(self._scheme)
        self._can_run_compiled = self._operator.needs_no_python and not self._follows_scales
        self._wary_steps = 0
        self._before_stage: Callable[[float, Array], object] | None = None
        self._measure_state = stages.Stage(self._state, check=True, measure=True)
        self._measure_result = stages.Stage(self._result, check=True, measure=True)
        self._copy_result = stages.Stage(self._result, out=self._state)
        self._compiled_steps = stages.CompiledSteps(
            self._sweeper, self._measure_state, [one.stage for one in self._passes],
            self._copy_result, rule.cfl, rule.limit, rule.safe_count,
        )  # fmt: skip
        self._stats = dict.fromkeys(
            ("evaluations", "order_reductions", "flux_blends", "retries"), 0
        )

    @property
    def _runs_compiled(self) -> bool:
        return self._can_run_compiled and self._wary_steps <= 0

    def _own_faults(self, states: Array) -> Mask:
        states = self._own_problem._for_law(
            states, self._own_problem._auxiliary(self._scheme._averaged)
        )
        faults = self._operator.law.faults(np.ascontiguousarray(states.reshape(len(states), -1)))
        return np.asarray(faults.reshape(states.shape[1:]) != 0)

    def _share(self, halo: int) -> Problem:
        """This rank's part of the problem, with a halo."""
        problem, communicator = self._problem, self._communicator
        if len(set(communicator.allgather(lambda: (problem.grid.shape, problem.t_end, halo)))) > 1:
            raise ValueError("the ranks were given different problems or schemes")
        along_cuts = {1 - cut.axis for cut in problem._cuts}
        index = communicator.share(problem.grid.shape, problem._periodic, halo, along_cuts)
        return communicator.together(lambda: problem._part(index, communicator.owned))

    def _view(self) -> Solution:
        """A Solution that shares the state's memory."""
        parts = (
            self._own_problem,
            self._scheme,
            self._sweeper.t,
            self._sweeper.steps,
            self._own_state.view(),
        )
        return Solution(
            *parts, dict(self._stats), _stepping=self._stepping, _communicator=self._communicator
        )

    def _snapshot(self) -> Solution:
        return replace(self._view(), state=self._own_state.copy())

    def _check_state(self) -> None:
        """Raise SolverError if its owner has spoilt it."""
        try:
            self._run(self._measure_state)
        except StateError as error:
            self._fail(error)

    def _check_count(self, target: float) -> None:
        try:
            self._rule.check_count(target - self._sweeper.t)
        except StateError as error:
            self._fail(error)

    @exclusive
    def _advance(
        self,
        target: float,
        dt: float | None,
        after_step: Callable[[], bool] | None = None,
        last_step: float = math.inf,
    ) -> None:
        """`after_step` returns whether it may have changed the state."""
        speeds, measured = None, False
        many = after_step is None and last_step == math.inf
        while self._sweeper.t < target and self._sweeper.steps < last_step:
            if not measured or self._operator.calls_python:  # since the last look
                self._watch.refresh(may_differ=not measured)
            if self._step_compiled(target, dt, measured, many) and not many:
                speeds = None
            else:
                speeds = self._step_in_python(target, dt, None if self._runs_compiled else speeds)
            measured = after_step is None or not after_step()
            speeds = speeds if measured else None

    def _step_compiled(
        self, target: float, dt: float | None, measured: bool, many: bool = False
    ) -> bool:
        """Return whether it took a step. After `many`, the next one needs Python."""
        if not self._runs_compiled or self._before_stage is not None:
            return False
        self._recorded, stats, compiled = [], self._stats, self._compiled_steps
        try:
            outside, threads = self._operator.outside_speeds().rate, thread_count(self._threads)
            try:
                compiled.take(target, dt or 0, outside, measured, threads, many)
            finally:
                stats["evaluations"] += compiled.taken * len(self._passes)
                stats["order_reductions"] += compiled.lowered
        except StateError as error:
            self._fail(error)
        if compiled.taken and not many:
            self._recorded = self._shares
        return compiled.taken > 0

    def _step_in_python(self, target: float, dt: float | None, speeds: Speeds | None) -> Speeds:
        try:
            return self._step(target, dt, speeds or self._measure())
        except StateError as error:
            self._fail(error)

    def _step(self, target: float, fixed_dt: float | None, speeds: Speeds) -> Speeds:
        """Take a step toward `target`, shorter if it must be. Return the new state's speeds."""
        t, safeguard = self._sweeper.t, self._scheme.safeguard
        threads = thread_count(self._threads)
        dt = fixed_dt or self._rule.stable(speeds)
        if self._is_driven and not fixed_dt:
            dt = self._driven_step(target, dt)
        dt = self._rule.toward(target, t, self._sweeper.steps, dt, bool(fixed_dt), speeds)
        for retries in range(_MAX_RETRIES + 1):
            end = target if dt == target - t else t + dt
            try:
                self._operator.let_tracers_stray(retries)
                lowered, blended = self._attempt(dt, speeds, threads)
            except InadmissibleStageError as error:
                if not safeguard or retries == _MAX_RETRIES:
                    self._give_up(error, dt * speeds.rate, retries)
                dt /= 2
                continue
            finally:
                self._operator.let_tracers_stray(0)
            new_speeds = self._operator.speeds(end, self._result)
            # A source or an inflow can start waves that the step's length knew nothing of.
            if (
                fixed_dt
                or not self._is_driven
                or dt * new_speeds.rate <= 2 * self._rule.cfl
                or retries == _MAX_RETRIES
            ):
                break
            dt = max(self._rule.stable(new_speeds), dt / 16)
        if self._communicator.size > 1:
            lowered, blended = self._communicator.totals([lowered, blended])
        self._sweeper.accept(self._copy_result, end, threads)
        self._recorded = self._shares
        stats = self._stats
        stats["order_reductions"] += lowered
        stats["flux_blends"] += blended
        stats["retries"] += retries
        return new_speeds

    def _driven_step(self, target: float, dt: float) -> float:
        t = self._sweeper.t
        if math.isinf(dt):
            dt = (self._problem.t_end or target - t) / max(self._problem.grid.shape)
        if math.isinf(min(dt, target)):
            return dt
        forcing, horizon = partial(self._operator.forcing, self._state), target
        if math.isinf(target) and t < (t_end := self._problem.t_end):
            dt, horizon = min(dt, t_end), t_end
        elif math.isinf(target):
            horizon = t + dt
        wanted = min(dt, target - t)
        if (
            not needs_probes(wanted, horizon)
            or not self._communicator.largest(lambda: [self._operator.reads_time])[0]
        ):
            return dt
        resolving = resolving_step(forcing, self._communicator, t, wanted, horizon, self._rule.cfl)
        return resolving if resolving < wanted else dt

    def _attempt(self, dt: float, speeds: Speeds, threads: int) -> tuple[int, int]:
        """Compute a step into `_result`. Return how often the first two safeguards acted."""
        operator, sweeper, lowered, blended = self._operator, self._sweeper, 0, 0
        self._recorded = []
        self._announce(self._state, speeds, dt)
        # A host's data may change from stage to stage, so they cannot be asked for ahead.
        ahead = self._stage_inflow if self._before_stage is None else None
        if ahead is not None:
            times = (sweeper.t + ahead.times * dt).tolist()
            self._communicator.together(partial(operator.plan_stages, times, ahead.states))
        relaxation, together = self._relaxation, self._communicator.together
        if relaxation is not None:
            together(partial(relaxation.begin, self._own_state, sweeper.t, dt))
        for one in self._passes:
            before = partial(self._prepare_stage, sweeper.t + one.time * dt, one, ahead is not None)
            blended += operator.run(one.stage, dt, threads, self._scheme.safeguard, before)
            lowered += sweeper.lowered
            self._stats["evaluations"] += 1
            if relaxation is not None and one.stage.result is not self._state:
                together(partial(relaxation.relax, one.state, one.stage.result[self._own]))
        if relaxation is not None:
            self._run(self._measure_result)
        # Soon after a blend a compiled step would likely fail too, and be done twice. The larger
        # the grid, the more that costs beside Python.
        self._wary_steps = (
            min(1 + self._state[0].size // 256, 32) if blended else self._wary_steps - 1
        )
        for correct in self._problem._corrections:
            correct(self._result)
            self._run(self._measure_result)
        return lowered, blended

    def _prepare_stage(self, t: float, one: Pass, is_planned: bool) -> None:
        if self._before_stage is not None:
            self._before_stage(t, frozen(one.operand[self._own]))
            self._watch.refresh()
        if self._operator.is_driven:
            self._operator.prepare(t, one.operand, one.state if is_planned else None)

    def _announce(self, state: Array, speeds: Speeds, dt: float) -> None:
        if self._follows_scales:
            self._operator.follow(state, speeds)
        if self._operator.fluxes.prepare is not None:
            self._operator.fluxes.prepare(
                Step(speeds.along, speeds.rate and dt * speeds.rate, dt, self._sweeper.steps)
            )

    def _measure(self) -> Speeds:
        """Check and measure the state, which its owner may have changed."""
        self._run(self._measure_state)
        return self._operator.speeds(self._sweeper.t, self._state)

    def _run(self, stage: stages.Stage) -> None:
        self._operator.run(stage, 0.0, thread_count(self._threads), False)

    def _give_up(self, error: StateError, courant: float, retries: int) -> NoReturn:
        if retries:
            cause = f"Halving the step {retries} times did not help"
        else:
            cause = f"The safeguards are off, and the Courant number is {courant:.3g}"
        raise StateError(f"{error}. {cause}", error.cell) from None

    def _fail(self, error: StateError) -> NoReturn:
        message = f"at t = {self._sweeper.t:.6g}, {error}"
        raise SolverError(message, self._sweeper.t, error.cell, self._snapshot()) from None


def _warn_if_non_convex(problem: Problem, scheme: Scheme) -> None:
    if inflections := problem._inflections():
        warnings.warn(
            f"the flux is not convex: it has an inflection at u = {inflections[0]:.4g}. "
            f"{name_of(scheme)} steepens too much there, and may converge to a solution that "
            "breaks the entropy condition; ENO, WENO and the minmod limiter do not",
            stacklevel=3,
        )
