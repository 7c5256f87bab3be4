"""Pseudo-transient continuation (Kelley and Keyes 1998): backward Euler, with a step for each cell
and one Newton iteration a step. As the steps grow, it becomes Newton's method."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core.checks import Array, Mask
from ..._core.communicator import Communicator
from .gmres import gmres, norm
from .preconditioner import Preconditioner
from .residual import Residual

K = dict(tol=0.05, most=40, nudge=1e-7, grow=2.0, reach=2.5, slack=1.0, cut=0.25, halves=3)
K.update(eval(os.environ.get("K", "{}")))


class Point(NamedTuple):
    """A state, and what is measured there."""

    state: Array
    rates: Array
    sizes: Array  # of each variable
    crossings: Array  # one over each cell's step, at a Courant number of 1
    weights: Array  # turn rates into changes in such a step, as shares of the sizes
    norm: float  # the root mean square of those changes


class Newton:
    def __init__(
        self,
        preconditioner: Preconditioner,
        communicator: Communicator,
        faults: Callable[[Array], Mask],
    ) -> None:
        self._preconditioner, self._communicator, self._faults = preconditioner, communicator, faults

    def step(self, residual: Residual, at: Point, cfl: float) -> tuple[Array | None, float]:
        """The next state, or None if the step failed; and the next Courant number."""
        communicator, preconditioner = self._communicator, self._preconditioner
        state, weights, shift = at.state, at.weights, at.crossings / cfl
        if communicator.largest(lambda: [not preconditioner.factor(shift)])[0]:
            return None, cfl * K["cut"]

        def change_for(vector: Array) -> Array:
            return preconditioner.solve(vector / weights)

        def product(vector: Array) -> Array:
            change = change_for(vector)
            nudge = K["nudge"] / communicator.largest(lambda: [(np.abs(change).reshape(len(state), -1).max(axis=1) / at.sizes.ravel()).max()])[0]
            slope = residual(state + nudge * change)
            slope -= at.rates
            slope *= -1 / nudge
            slope += shift * change
            slope *= weights
            return slope

        target = at.rates * weights
        n = residual.evaluations
        found, left = gmres(product, target, K["tol"], K["most"], communicator)
        self.info = f"lin {residual.evaluations - n} {left:.2g}"
        change = change_for(found)
        if not left < 0.9:
            return None, cfl * K["cut"]
        limited = 0
        for limited in range(30):
            bad = self._faults(state + K["reach"] * change) | self._faults(state - K["reach"] * change * K.get("back", 0))
            if not bad.any():
                break
            change[:, bad] *= 0.5
        size = norm(target, communicator)
        for halvings in range(K["halves"]):
            new = state + change
            ratio = norm((residual(new) - shift * change) * weights, communicator) / size
            if ratio < K["slack"]:
                break
            change *= 0.5
        else:
            self.info += f" lim {limited} fail {ratio:.2g}"
            return None, cfl * K["cut"]
        self.info += f" lim {limited} half {halvings} {ratio:.2g}"
        if halvings or limited > 1 or left > 0.5:
            return new, cfl * K.get("hold", 0.7)
        return new, cfl * (K["grow"] ** (2 if ratio < 0.2 else 1) if not limited else 1)
