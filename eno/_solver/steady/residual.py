"""A scheme's time derivative, as the function whose zero is wanted."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._compiled import stages
from ..._core.checks import Array
from ..._core.communicator import Communicator
from ..._core.memory import aligned, aligned_zeros
from ..._schemes.base import Step
from ..._schemes.domain import Speeds
from ..operator import Operator


class Residual:
    """Its states and rates are of this rank's own cells. `like` has the halo too.

    Only Lax and Friedrichs's own flux depends on `cfl`.
    """

    def __init__(
        self,
        operator: Operator,
        communicator: Communicator,
        like: Array,
        threads: int,
        cfl: float,
        stiff_source: Callable[[Array, float], Array] | None,
    ) -> None:
        self.operator, self._communicator, self._threads = operator, communicator, threads
        self._stiff_source, self._own = stiff_source, (slice(None), *communicator.owned)
        self._operand = operand = aligned(like.copy())
        self._rates = aligned_zeros(like.shape)
        self._stage = stages.Stage(operand, operand=operand, keep=self._rates)
        self._measure = stages.Stage(operand, check=True, measure=True)
        self._prepare = partial(operator.prepare, 0.0, operand)
        self._cfl, self.evaluations = cfl, 0

    def adapt(self, state: Array) -> Speeds:
        """Check a state, and fit to it the scales and speeds that the scheme takes as given."""
        operator, operand = self.operator, self._operand
        operand[self._own] = state
        self._communicator.fill_halo(operand)
        operator.run(self._measure, 0.0, self._threads, False)
        speeds = operator.speeds(0.0, operand)
        operator.follow(operand, speeds)
        if operator.fluxes.prepare is not None:
            operator.fluxes.prepare(Step(speeds.along, self._cfl, 0.0, 0))
        return speeds

    def __call__(self, state: Array, with_halo: bool = True) -> Array:
        """Without the halo, the other ranks' cells stay as they last were."""
        communicator, operator = self._communicator, self.operator
        self._operand[self._own] = state
        if with_halo:
            communicator.fill_halo(self._operand)
        if operator.is_driven:
            communicator.together(self._prepare)
        operator.run(self._stage, 0.0, self._threads, False)
        self.evaluations += 1
        rates = self._rates[self._own]
        if (source := self._stiff_source) is None:
            return rates.copy()
        return np.asarray(rates + communicator.together(lambda: source(state, 0.0)))

    def largest_around(self, values: Array) -> Array:
        """For each own cell, the largest of these values in it and the cells that touch it."""
        domain, owned = self.operator.domain, self._communicator.owned
        with_halo = np.zeros(self._operand.shape[1:])
        with_halo[owned] = values
        self._communicator.fill_halo(with_halo)
        padded, halo = domain.geometry.padded(with_halo), domain.tiling.halo
        for axis in range(padded.ndim):
            lines = np.moveaxis(padded, axis, 0)
            below, own, above = (lines[halo + k : len(lines) - halo + k] for k in (-1, 0, 1))
            padded = np.moveaxis(np.maximum(np.maximum(below, above), own), 0, axis)
        return np.ascontiguousarray(padded[owned])
