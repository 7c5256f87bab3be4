"""Makes the rates of unlike variables and cells comparable."""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..._core.checks import Array
from ..._core.communicator import Communicator
from ..._schemes.domain import Domain, Speeds
from .gmres import norm

_ABSENT = 1e-12  # a variable so much smaller than another is only round-off


class Units(NamedTuple):
    sizes: Array  # of each variable, shaped to broadcast
    crossings: Array  # one over each cell's explicit step
    weights: Array  # they turn rates into the changes in such a step, as shares of the sizes


class Measures:
    """`peaks` is the largest magnitude that each variable has had, in a cell or an inflow."""

    def __init__(self, domain: Domain, communicator: Communicator) -> None:
        problem, grid, owned = domain.problem._whole, domain.problem.grid, communicator.owned
        self._communicator, self._law, self._dims = communicator, domain.law, domain.dims
        self._cells = math.prod(problem.grid.shape)
        self._is_fluid = bool(problem.equation._positive + problem.equation._non_negative)
        self.fluid = ~grid.solid[owned]
        inflows = np.hstack([np.zeros((problem._variables, 1)), *problem._first_inflows()])
        self.peaks: list[float] = np.abs(inflows).max(axis=1).tolist()
        self._inverse_widths = [
            np.broadcast_to(x, grid.shape)[owned] for x in domain.geometry.inverse_widths
        ]
        total, least = sum(self._inverse_widths), reduce(np.minimum, self._inverse_widths)
        # Sound crosses a thin cell at once, so it is the cell's length that sets the pace.
        self.pace = np.divide(domain.dims * least, total, out=np.ones(least.shape), where=least > 0)

    def sizes(self, state: Array, speeds: Speeds) -> Array:
        own, law = np.abs(state * self.fluid).reshape(len(state), -1).max(axis=1), self._law
        sizes = np.max([self.peaks, *self._communicator.allgather(lambda: own)], axis=0)
        self.peaks = sizes.tolist()
        sizes[law.variables :] = np.maximum(sizes[law.variables :], sizes[0])  # the tracers'
        if law.momentum >= 0:
            vector = sizes[law.momentum :][: self._dims]
            vector[:] = max(vector.max(), self._is_fluid * sizes[0] * max(speeds.along))
        sizes[sizes <= _ABSENT * sizes.max() * (not self._is_fluid)] = sizes.max() or 1.0
        return np.asarray(sizes.reshape(-1, *[1] * self._dims))

    def units(self, sizes: Array, speeds: Speeds, decay: Array) -> Units:
        """`decay` is the rate at which a lone cell's disturbance fades, as by viscosity."""
        waves = sum(s * x for s, x in zip(speeds.along, self._inverse_widths, strict=True))
        crossings = np.maximum(waves, np.abs(decay))
        (fastest,) = self._communicator.largest(lambda: [float(crossings.max())])
        crossings[crossings == 0] = fastest or 1.0
        return Units(sizes, crossings, 1 / (sizes * crossings))

    def mean(self, rates: Array, units: Units) -> float:
        """The root mean square of the weighted rates."""
        return norm(rates * units.weights, self._communicator) / math.sqrt(self._cells * len(rates))
