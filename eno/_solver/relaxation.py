"""A stiff source, solved implicitly at each point after every stage.

Each stage ends with backward Euler over the time by which it advanced. So every stage of a fast
relaxation is in equilibrium, and the run is the stepper's own for the equilibrium law. Where the
source is slow, the step's end then trades the sum of those for the trapezoidal rule, which gives
second order (after Chertock, Cui, Kurganov and Wu 2015).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from .._compiled import point_systems
from .._core.checks import Array, Mask, first_index
from .._core.errors import StateError
from .._physics.problem import Problem
from .._schemes.steppers import RungeKutta
from .operator import InadmissibleStageError
from .traced_source import TracedSource

_ITERATIONS = 60
_HALVINGS = 30
_TOLERANCE = 1e-10
_ROUND_OFF = 1e-6  # at which a very stiff source's iteration may stall
_STEP = 2.0**-26  # of a difference, in the variable's unit


class Relaxation:
    """It works on the cells of `problem`. `faults` flags the states that are not admissible."""

    def __init__(
        self, problem: Problem, stepper: RungeKutta, faults: Callable[[Array], Mask]
    ) -> None:
        self._durations = [sum(row) for row in stepper.beta]
        if min(self._durations) <= 0:
            raise ValueError(
                "a stiff source needs a stepper whose every row of beta adds up to more than 0"
            )
        assert problem._stiff_term is not None
        self._term, self._grid, self._faults = problem._stiff_term, problem.grid, faults
        self._source = TracedSource(self._term, problem)
        self._times, self._fluid = stepper._times[1:], ~problem.grid.solid
        # What is left at the end of a change to each stage.
        self._shares = np.zeros(len(stepper.alpha) + 1)
        self._shares[-1] = 1
        for k, alpha in reversed(list(enumerate(stepper.alpha))):
            self._shares[: k + 1] += self._shares[k + 1] * np.array(alpha)
        typical = problem._typical
        sizes = np.abs(typical.states[: problem._variables - len(typical.tracers)]).max(axis=1)
        sizes = np.append(sizes, [sizes[0]] * len(typical.tracers))
        sizes = np.where(sizes > 0, sizes, sizes.max() or 1.0)
        self._floors = 1e-3 * sizes.reshape(-1, *[1] * problem.grid._dims)

    def source(self, states: Array, t: float) -> Array:
        with np.errstate(all="ignore"):  # it is also tried at states that are never used
            self._source.look(states, t)
            values = self._source.values(states, self._grid.centers)
        return values if self._grid._fluid is None else np.where(self._fluid, values, 0.0)

    def begin(self, state: Array, t: float, dt: float) -> None:
        self._t, self._dt, self._stiffness = t, dt, np.zeros(self._grid.shape)
        first = self.source(state, t)
        if (broken := ~np.isfinite(first).all(axis=0)).any():
            cell = self._grid._locate(first_index(broken))
            raise StateError(f"{self._term.name} is not finite in cell {cell}", cell)
        self._excess = -0.5 * dt * first  # of backward Euler's changes over the trapezoidal rule's

    def relax(self, stage: int, state: Array) -> None:
        """In place."""
        duration = self._durations[stage]
        change = (
            self._solve(state, self._t + self._times[stage] * self._dt, duration * self._dt) - state
        )
        self._excess += self._shares[stage + 1] * change
        state += change
        if stage == len(self._durations) - 1:
            excess = self._excess - 0.5 * change / duration
            corrected = state - excess / (1 + (self._dt * self._stiffness) ** 2) ** 2
            np.copyto(state, corrected, where=~self._faults(corrected))

    def _solve(self, start: Array, t: float, h: float) -> Array:
        """q = start + h S(q), by Newton's method. Each point goes its own way, so the result does
        not depend on which share a rank."""
        q, active = start.copy(), self._fluid.copy()
        source, is_stale = self.source(q, t), active.copy()
        jacobian, last = np.zeros((len(q), *q.shape)), np.zeros_like(q)
        damping, last_size = np.ones(active.shape), np.full(active.shape, np.inf)
        for iteration in range(_ITERATIONS):
            units = np.maximum(np.abs(start), self._floors)
            with np.errstate(all="ignore"):
                if is_stale.any():
                    np.copyto(jacobian, self._jacobian(q, t, source, units), where=is_stale)
                    self._note_stiffness(jacobian, active)
                newton = partial(_newton_step, h, jacobian, start, units)
                step = newton(q, source)
                size = np.abs(step).max(axis=0)
                # A step that undoes the last one has passed over a kink.
                undoes = ((step * last).sum(axis=0) < 0) & (size > 0.5 * last_size)
            damping = np.where(undoes, 0.5 * damping, damping)
            is_done = damping * size <= (_TOLERANCE if iteration < 10 else _ROUND_OFF)
            q = np.where(active & is_done, q + damping * step * units, q)
            active &= ~is_done
            if not active.any():
                return q
            # Away from an unstable root the steps grow, and should.
            bound = np.where(h * _growth(jacobian) >= 1, np.inf, size)
            move = np.where(active, damping * step * units, 0.0)
            q, source = self._move(q, move, t, active, newton, bound)
            is_stale, last, last_size = active & (size > 1e-3 * last_size), step, size
        raise self._failure(active)

    def _move(
        self,
        q: Array,
        step: Array,
        t: float,
        active: Mask,
        newton: Callable[..., Array],
        bound: Array,
    ) -> tuple[Array, Array]:
        """As far along the step as the state and its source stay sound, and the next step by the
        same Jacobian would be within the bound (Deuflhard 2004)."""
        for halvings in range(_HALVINGS):
            source = self.source(q + step, t)
            broken = ~np.isfinite(source).all(axis=0) | self._faults(q + step)
            if halvings < _HALVINGS // 4:
                with np.errstate(all="ignore"):
                    broken |= np.abs(newton(q + step, source)).max(axis=0) > bound + _ROUND_OFF
            broken &= active
            if not broken.any():
                return q + step, source
            step = np.where(broken, 0.5 * step, step)
        raise self._failure(broken)

    def _jacobian(self, q: Array, t: float, source: Array, units: Array) -> Array:
        """In these units, shaped (rows, columns, *cells)."""
        jacobian = np.empty((len(q), *q.shape))
        for column in range(len(q)):
            moved = q.copy()
            moved[column] += _STEP * np.maximum(units[column], np.abs(q[column]))
            per_unit = units[column] / (moved[column] - q[column])
            jacobian[:, column] = (self.source(moved, t) - source) * (per_unit / units)
        return np.nan_to_num(jacobian, copy=False)

    def _note_stiffness(self, jacobian: Array, active: Mask) -> None:
        """The traces of J and its square stand for its largest eigenvalue, whatever the units."""
        size = range(len(jacobian))
        first = sum(jacobian[k, k] for k in size)
        second = sum(jacobian[j, k] * jacobian[k, j] for j in size for k in size)
        rate = np.maximum(np.abs(first), np.sqrt(np.abs(second)))
        np.fmax(
            self._stiffness, np.minimum(rate, 1e50 / self._dt), out=self._stiffness, where=active
        )

    def _failure(self, where: Mask) -> InadmissibleStageError:
        cell = self._grid._locate(first_index(where))
        return InadmissibleStageError(
            f"{self._term.name} has no physical solution that could be found in cell {cell}", cell
        )


def _growth(jacobian: Array) -> Array:
    return np.asarray(np.einsum("kk...->k...", jacobian).max(axis=0))


def _newton_step(
    h: float, jacobian: Array, start: Array, units: Array, q: Array, source: Array
) -> Array:
    """Where a variable feeds its own growth, Newton's step would seek the unstable root. It is then
    shortened to one that follows the source."""
    residual, size, diagonal = (start + h * source - q) / units, len(q), np.arange(len(q))
    table = np.concatenate([-h * jacobian, residual[:, None]], axis=1)
    growth = h * _growth(jacobian)
    table[diagonal, diagonal] += np.where(growth >= 1, 2 * growth, 1.0)
    return point_systems.solve(table.reshape(size, size + 1, -1)).reshape(residual.shape)
