"""One step in pseudo-time (Kelley and Keyes 1998): backward Euler, by one iteration of Newton's
method, with a length for each cell. Products with the Jacobian are differences of the residual
(Knoll and Keyes 2004)."""

from __future__ import annotations

import math
from collections.abc import Callable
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

import os
K = dict(tol=0.05, most=40, ser=10, slack=1.5, hold=0.7, cut=0.25, first=1e-2, cfl2=20, cap=10, half=3)
K.update(eval(os.environ.get("K", "{}")))

_LINEAR_TOLERANCE = K["tol"]
_MOST_PRODUCTS = K["most"]
_NUDGE = 1e-7  # of a variable's size
_BRAKE = K["ser"]  # a step is so short that the present rates change no variable by over 1 / this
_REACH = 2.5  # so many times a change must leave a cell admissible
_SHRINKS = 8  # after which a cell's change is dropped
_SLACK = K["slack"]  # by which a step may raise the residual of backward Euler
_TRIES = K["half"]  # of the change, halved each time


class Outcome(NamedTuple):
    state: Array
    growth: float  # what the Courant number should be multiplied by


class Newton:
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
        communicator = self._communicator
        unrest = residual.largest_around(np.abs(rates / units.sizes).max(axis=0))
        shift = units.crossings * self._pace / cfl + _BRAKE * unrest  # one over each cell's step
        if communicator.largest(lambda: [not self._preconditioner.factor(shift)])[0]:
            return None
        try:
            n = residual.evaluations
            change, left = self._solve(residual, state, rates, units, shift)
            self.info = f"lin {residual.evaluations - n} {left:.2g}"
            if not left < 0.9:
                return None
            shrinks = self._keep_admissible(state, change)
            size = norm(rates * units.weights, communicator)
            for halvings in range(_TRIES):
                new = state + change
                if not communicator.largest(lambda new=new: [self._faults(new).any()])[0]:  # type: ignore[misc]
                    ratio = norm((residual(new) - shift * change) * units.weights, communicator) / size
                    self.info += f" shr {shrinks} ratio {ratio:.2g}"
                    if ratio < _SLACK:
                        if halvings or left > 0.5 or ratio > K.get("one", 9):
                            return Outcome(new, K["hold"])
                        return Outcome(new, 4.0 if ratio < 0.2 else 2.0)
                change *= 0.5
        except StateError:  # a source, say, that has no value at a state on trial
            pass
        return None

    def _solve(
        self, residual: Residual, state: Array, rates: Array, units: Units, shift: Array
    ) -> tuple[Array, float]:
        """(shift - Jacobian) change = rates, in the weighted norm."""
        weights, sizes = units.weights, units.sizes.ravel()

        def change_for(vector: Array) -> Array:
            change = self._preconditioner.solve(vector / weights)
            self._totals.keep(state, change)
            return change

        def product(vector: Array) -> Array:
            change = change_for(vector)
            shares = np.abs(change).reshape(len(state), -1).max(axis=1) / sizes
            (share,) = self._communicator.largest(lambda: [np.fmin(shares.max(), math.inf)])
            if not 0 < share < math.inf:
                return np.zeros_like(vector)
            slope = residual(state + _NUDGE / share * change)
            slope -= rates
            slope *= -share / _NUDGE
            slope += shift * change
            slope *= weights
            return slope

        found, left = gmres(
            product, rates * weights, _LINEAR_TOLERANCE, _MOST_PRODUCTS, self._communicator
        )
        return change_for(found), left

    def _keep_admissible(self, state: Array, change: Array) -> int:
        """Shrink the change of each cell whose density or pressure, say, would fall by much."""
        for shrinks in range(_SHRINKS + 1):
            if not (faulty := self._faults(state + _REACH * change)).any():
                break
            change[:, faulty] *= 0.5 * (shrinks < _SHRINKS)
        self._totals.keep(state, change)
        return shrinks
