"""Keeps the totals that nothing can change, such as the mass in a closed box.

The steady equations leave those free, and steps that differ from cell to cell would lose them.
"""

from __future__ import annotations

import numpy as np

from ..._core.checks import Array
from ..._core.communicator import Communicator
from .residual import Residual

_SHAKE = 1e-4  # of each cell's state
_ROUND_OFF = 1e-9  # of the sum of the rates' magnitudes


class Totals:
    def __init__(self, residual: Residual, communicator: Communicator) -> None:
        self._grid, self._law = residual.operator.domain.problem.grid, residual.operator.law
        self._residual, self._communicator = residual, communicator
        self._volumes = (self._grid.volumes * ~self._grid.solid)[communicator.owned]
        self._rows: list[int] = []

    def find(self, state: Array, sizes: Array) -> None:
        """They are those whose rates cancel even in a shaken state."""
        cells = np.ravel_multi_index(np.ix_(*self._grid._wrapped_index), self._grid._whole.shape)
        noise = _SHAKE * (2 + np.sin(cells[self._communicator.owned] ** 2.0))
        shaken, first = state * (1 + noise), self._law.momentum
        if first < 0:
            shaken += noise * sizes
        else:  # in proportion to the mass, so that dry land stays still
            vector = slice(first, first + self._grid._dims)
            shaken[vector] += noise * sizes[vector] * state[0] / sizes[0]
        rates = self._residual(shaken)
        net, gross = self._sums(rates), self._sums(np.abs(rates))
        self._rows = np.flatnonzero(np.abs(net) < _ROUND_OFF * gross).tolist()

    def keep(self, state: Array, change: Array) -> None:
        """Take the net amount out of a change, in proportion to the state."""
        if not self._rows:
            return
        shares = np.abs(state[self._rows])
        shares[self._sums(shares) == 0] = 1
        factors = self._sums(change[self._rows]) / self._sums(shares)
        change[self._rows] -= (shares.T * factors).T * (self._volumes > 0)

    def _sums(self, values: Array) -> Array:
        own = (values * self._volumes).reshape(len(values), -1).sum(axis=1)
        return self._communicator.sums(own)
