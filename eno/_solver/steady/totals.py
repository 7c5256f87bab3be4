"""Keeps the totals that nothing can change, such as the mass in a closed box.

The steady equations leave those free, and steps that differ from cell to cell would lose them.
"""

from __future__ import annotations

import numpy as np

from ..._core.checks import Array
from ..._core.communicator import Communicator
from .residual import Residual

_SHAKE = 1e-3  # of each cell's state
_ROUND_OFF = 1e-10  # of the sum of the rates' magnitudes


class Totals:
    def __init__(self, residual: Residual, communicator: Communicator) -> None:
        grid, owned = residual.operator.domain.problem.grid, communicator.owned
        self._residual, self._communicator = residual, communicator
        self._volumes = (grid.volumes * ~grid.solid)[owned]
        index = np.ix_(*(np.array(r)[own] for r, own in zip(grid._index, owned, strict=True)))
        self._noise = np.sin(1.0 + np.ravel_multi_index(index, grid._whole.shape) ** 2.0)
        self._rows: list[int] = []

    def find(self, state: Array, sizes: Array) -> None:
        """They are those whose rates cancel even in a shaken state."""
        shaken = state * (1 + _SHAKE * self._noise)
        moving = self._residual.operator.domain.law.momentum
        rows = slice(moving, moving + self._volumes.ndim) if moving >= 0 else slice(None)
        shaken[rows] += _SHAKE * self._noise**2 * (sizes[rows] if moving < 0 else
                                                  sizes[rows] * np.abs(state[0]) / sizes[0])
        rates = self._residual(shaken)
        net, gross = self._sums(rates), self._sums(np.abs(rates))
        self._rows = np.flatnonzero(np.abs(net) < _ROUND_OFF * gross).tolist()

    def keep(self, state: Array, change: Array) -> None:
        """Take the net amount out of a change, in proportion to the state."""
        if not self._rows:
            return
        shares = np.abs(state[self._rows])
        shares[self._sums(shares) == 0] = self._volumes > 0
        factors = self._sums(change[self._rows]) / self._sums(shares)
        change[self._rows] -= (shares.T * factors).T * (self._volumes > 0)

    def _sums(self, values: Array) -> Array:
        return self._communicator.sums((values * self._volumes).reshape(len(values), -1).sum(axis=1))
