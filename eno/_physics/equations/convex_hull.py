"""The exact Riemann solution of a scalar law with any flux, from the flux's convex hull."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from ..._core.checks import Array
from .base import RiemannSolution, Wave

# Gives the flux and its derivative at each state.
FluxAndSpeed = Callable[[Array], Array]

_SAMPLES = 4097


@dataclass(frozen=True, eq=False, repr=False)
class ScalarWaves(RiemannSolution):
    _evaluate: FluxAndSpeed = field(repr=False)

    def _sample(self, speeds: Array) -> Array:
        result = np.full_like(speeds, self.states[0].item())
        for wave, (before, after) in zip(self.waves, pairwise(self.states), strict=True):
            result[speeds > wave.speeds[0]] = after.item()
            fan = (wave.speeds[0] < speeds) & (speeds < wave.speeds[1])
            result[fan] = _state_with_speed(
                self._evaluate, speeds[fan], before.item(), after.item()
            )
        return result


def solve_scalar(evaluate: FluxAndSpeed, left: float, right: float, scale: float) -> ScalarWaves:
    """The solution follows the lower hull if the states rise, and the upper one if they fall.

    `scale` is the range of states over which the flux changes its shape.
    """
    # Closer samples would find bends in the flux's round-off.
    spacing = 1e-5 * max(abs(left), abs(right), scale)
    u = np.linspace(left, right, min(int(abs(right - left) / spacing) + 2, _SAMPLES))
    flux, speed = evaluate(u)
    if u.size == 2:
        is_fan = speed[0] <= speed[1]
        wave = Wave("rarefaction", tuple(speed)) if is_fan else Wave("shock", (speed.mean(),) * 2)
        return ScalarWaves((wave,), (u[:1], u[1:]), evaluate)

    hull = _rising_chords(u, flux)
    jumps = [_touching(evaluate, u, a, b) for a, b in pairwise(hull) if b > a + 1]
    waves, states = [], [left]
    for start, end in [*jumps, (right, right)]:
        if start != states[-1]:
            first, last = evaluate(np.array([states[-1], start]))[1].tolist()
            waves.append(Wave("rarefaction", (first, last)))
            states.append(start)
        if start != end:
            waves.append(Wave("shock", (_chord(evaluate, start, end),) * 2))
            states.append(end)
    return ScalarWaves(tuple(waves), tuple(np.array([state]) for state in states), evaluate)


def _rising_chords(u: Array, flux: Array) -> list[int]:
    """The samples between which the chords' slopes rise: waves must spread from left to right."""
    x, f = u.tolist(), flux.tolist()
    hull = [0]
    for k in range(1, len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (f[b] - f[a]) / (x[b] - x[a]) < (f[k] - f[b]) / (x[k] - x[b]):
                break
            hull.pop()
        hull.append(k)
    return hull


def _touching(evaluate: FluxAndSpeed, u: Array, first: int, last: int) -> tuple[float, float]:
    """A shock's two states, each moved from its sample to where the chord is a tangent."""
    ends = [float(u[first]), float(u[last])]
    for _ in range(3):  # an end's error enters the chord's slope squared
        slope = np.array([_chord(evaluate, *ends)])
        for side, k in enumerate((first, last)):
            if 0 < k < u.size - 1:
                ends[side] = _state_with_speed(evaluate, slope, u[k - 1], u[k + 1]).item()
    return ends[0], ends[1]


def _chord(evaluate: FluxAndSpeed, start: float, end: float) -> float:
    return float(np.diff(evaluate(np.array([start, end]))[0]).item() / (end - start))


def _state_with_speed(evaluate: FluxAndSpeed, speeds: Array, slow: float, fast: float) -> Array:
    """Bisect between two states, from one to the other of which the wave speed rises."""
    ends = np.full_like(speeds, slow), np.full_like(speeds, fast)
    slower, faster = bisect(lambda u: evaluate(u)[1] < speeds, *ends)
    return (slower + faster) / 2


def bisect(is_short: Callable[[Array], Any], start: Array, end: Array) -> tuple[Array, Array]:
    """Narrow each pair of ends to the place where `is_short` stops being true."""
    for _ in range(54):
        middle = (start + end) / 2
        short = is_short(middle)
        start, end = np.where(short, middle, start), np.where(short, end, middle)
    return start, end
