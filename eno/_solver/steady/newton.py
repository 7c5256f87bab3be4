"""One step in pseudo-time (Kelley and Keyes 1998): backward Euler, by one iteration of Newton's
method, with a length for each cell. Products with the Jacobian are differences of the residual
(Knoll and Keyes 2004)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._core.checks import Array, Mask
from ..._core.communicator import Communicator
from ..._core.errors import StateError
from .gmres import gmres, norm
from .measures import Units
from .preconditioner import Preconditioner
from .residual import Residual
from .totals import Totals

_LINEAR_TOLERANCE, _MOST_PRODUCTS = 0.05, 100
_POOR, _USELESS = 0.5, 0.9  # what GMRES may leave
_NUDGE = 1e-7  # of a variable's size
# Where the flow is far from steady, as at a moving shock, steps are so short that its rates change
# no variable by more than a tenth. That share grows with the Courant number, once it is large.
_MOST_CHANGE, _BOLD_CFL = 0.1, 200.0
_REACH = 2.5  # so many times its change must leave a cell admissible
_SHRINKS = 8  # after which a cell's change is dropped
_TRIES = 3  # of the whole change, halved each time
_SLACK = 1.5  # by which a step may raise the residual of backward Euler
_NEARLY_LINEAR = 0.2  # what such a step leaves of it
_EXPLICIT_CFL = 0.1  # a step so short is right, even where the residual has a jump


class Outcome(NamedTuple):
    state: Array
    growth: float  # what the Courant number should be multiplied by


class Newton:
    """`pace` multiplies each cell's rate of crossing. `faults` flags inadmissible cells."""

    def __init__(
        self,
        preconditioner: Preconditioner,
        totals: Totals,
        communicator: Communicator,
        pace: Array,
        faults: Callable[[Array], Mask],
    ) -> None:
        self._preconditioner, self._totals, self._pace = preconditioner, totals, pace
        self._communicator, self._faults = communicator, faults

    def step(
        self, residual: Residual, state: Array, rates: Array, units: Units, cfl: float
    ) -> Outcome | None:
        """None if the step is too long."""
        unrest = residual.largest_around(np.abs(rates / units.sizes).max(axis=0))
        most_change = _MOST_CHANGE * max(cfl / _BOLD_CFL, 1)
        shift = units.crossings * self._pace / cfl + unrest / most_change  # one over each step
        if self._anywhere(lambda: not self._preconditioner.factor(shift)):
            return None
        try:
            change, left = self._solve(residual, state, rates, units, shift)
            if not left < _USELESS:
                return None
            self._communicator.together(partial(self._shrink, state, change))
            self._totals.keep(state, change)
            before = norm(rates * units.weights, self._communicator)
            for halvings in range(_TRIES):
                ratio = self._imbalance(residual, state, change, units, shift) / before
                if ratio < (_SLACK if cfl > _EXPLICIT_CFL else math.inf):
                    is_hard = halvings or left > _POOR
                    growth = 0.7 if is_hard else 4.0 if ratio < _NEARLY_LINEAR else 2.0
                    return Outcome(state + change, growth)
                change *= 0.5
        except StateError:  # a source, say, that has no value at a state on trial
            pass
        return None

    def _solve(
        self, residual: Residual, state: Array, rates: Array, units: Units, shift: Array
    ) -> tuple[Array, float]:
        """(shift - Jacobian) change = rates, in the weighted norm; and the share that is left."""
        weights, communicator = units.weights, self._communicator

        def change_for(vector: Array) -> Array:
            change = self._preconditioner.solve(vector / weights)
            self._totals.keep(state, change)
            return change

        def product(vector: Array) -> Array:
            change = change_for(vector)
            own = float(np.abs(change / units.sizes).max())
            (share,) = communicator.largest(lambda: [own if own < math.inf else math.inf])
            if not 0 < share < math.inf:
                return np.zeros_like(vector)
            slope = residual(state + _NUDGE / share * change)
            slope -= rates
            slope *= -share / _NUDGE
            slope += shift * change
            slope *= weights
            return slope

        target = rates * weights
        found, left = gmres(product, target, _LINEAR_TOLERANCE, _MOST_PRODUCTS, communicator)
        return change_for(found), left

    def _shrink(self, state: Array, change: Array) -> None:
        """The change of each cell whose density or pressure, say, would fall by much."""
        for shrinks in range(_SHRINKS + 1):
            if not (faulty := self._faults(state + _REACH * change)).any():
                return
            change[:, faulty] *= 0.5 * (shrinks < _SHRINKS)

    def _imbalance(
        self, residual: Residual, state: Array, change: Array, units: Units, shift: Array
    ) -> float:
        """The residual of backward Euler."""
        new = state + change
        if self._anywhere(lambda: bool(self._faults(new).any())):
            return math.inf
        return norm((residual(new) - shift * change) * units.weights, self._communicator)

    def _anywhere(self, test: Callable[[], bool]) -> bool:
        return self._communicator.largest(lambda: [test()])[0] > 0
