"""Finds where a user's scalar flux and its wave speed turn, as the upwind solvers need."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..._core.checks import Array

if TYPE_CHECKING:
    from ..._compiled.law import Law

CriticalPoint = tuple[float, float]  # a state, and the function's value there

_SAMPLES = 4097
_NOISE = (1e-14, 1e-8)  # of a flux, and of a speed that comes from its differences


class CriticalPointTable:
    """Keeps a law's extrema known over the range of its states, and half as far again each way."""

    def __init__(self, law: Law) -> None:
        self._law = law
        self.covered = (math.inf, -math.inf)
        self._inflections: list[list[CriticalPoint]] = []

    def cover(self, lowest: float, highest: float) -> list[float]:
        """Return, for each axis, the fastest wave that a jump within this range may hide."""
        spread = (highest - lowest) or abs(highest) or 1.0
        if lowest - spread / 4 < self.covered[0] or self.covered[1] < highest + spread / 4:
            self._tabulate(lowest - spread / 2, highest + spread / 2)
        return [
            max((abs(speed) for state, speed in extrema if lowest < state < highest), default=0.0)
            for extrema in self._inflections
        ]

    def reset(self, lowest: float, highest: float) -> None:
        """To a range that it once `covered`."""
        self.covered = (lowest, highest)
        if lowest < highest:
            self._tabulate(lowest, highest)

    def _tabulate(self, lowest: float, highest: float) -> None:
        law, inflections = self._law, []
        for axis in range(law.dims):
            evaluate = partial(_flux_and_speed, law, axis)
            extrema = [_extrema(evaluate, row, lowest, highest) for row in (0, 1)]
            start = (lowest, float(evaluate(np.array([lowest]))[0, 0]))
            # Without a sonic point, any state in range serves to split the flux from.
            law.set_critical_points(
                axis, extrema[0] or [start] * math.isfinite(start[1]), extrema[1]
            )
            inflections.append(extrema[1])
        self.covered, self._inflections = (lowest, highest), inflections


def inflections_between(law: Law, lowest: float, highest: float) -> list[float]:
    """The states at which a scalar flux changes between convex and concave."""
    along = (partial(_flux_and_speed, law, axis) for axis in range(law.dims))
    return [state for evaluate in along for state, _ in _extrema(evaluate, 1, lowest, highest)]


def _flux_and_speed(law: Law, axis: int, u: Array) -> Array:
    return law.evaluate(axis, u.reshape(1, -1)).reshape(2, *u.shape)


def _extrema(
    evaluate: Callable[[Array], Array], row: int, lowest: float, highest: float
) -> list[CriticalPoint]:
    """By sampling ever closer, which needs no derivative and so also finds a kink."""
    u = np.linspace(lowest, highest, _SAMPLES)
    values = evaluate(u)[row]
    u, values = u[np.isfinite(values)], values[np.isfinite(values)]
    steps = np.diff(values)
    noise = _NOISE[row] * np.maximum(np.abs(values[1:]), np.median(np.abs(values)) if u.size else 0)
    moving = np.flatnonzero(np.abs(steps) > noise)
    turning = np.flatnonzero(np.diff(np.sign(steps[moving])))
    if not turning.size:
        return []
    sense = np.sign(steps[moving[turning]])
    below, above, each = u[moving[turning]], u[moving[turning + 1] + 1], np.arange(turning.size)
    for _ in range(12):
        u = np.linspace(below, above, 33)
        values = evaluate(u)[row]
        best = np.argmax(np.where(np.isfinite(values), sense * values, -np.inf), axis=0)
        below, above = u[np.maximum(best - 1, 0), each], u[np.minimum(best + 1, 32), each]
    return list(zip(u[best, each].tolist(), values[best, each].tolist(), strict=True))
