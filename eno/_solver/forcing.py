"""Fits the steps to what drives a run from outside: a source, or an inflow that varies in time."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._core.checks import Array
from .._core.communicator import Communicator
from .._schemes.steppers import RungeKutta

_PROBES = 512  # over the time that a run is to reach
_UNPROBED = 4  # of their spacings: the stages of a step this short are probes enough
_BEND = 0.1  # how far the forcing may leave a straight line in one step, as a share of its size


class Forcing(NamedTuple):
    rate: float  # of the inflow's waves, as in `Speeds`
    parts: list[Array]  # each shaped (variables, points)


def needs_probes(dt: float, horizon: float) -> bool:
    return dt > _UNPROBED * (horizon / _PROBES)


def resolving_step(
    forcing: Callable[[float], Forcing],
    communicator: Communicator,
    t: float,
    dt: float,
    horizon: float,
    cfl: float,
) -> float:
    """`dt`, or less if that would step over an event.

    In a still medium the waves allow any step, so they say nothing of a pulse that is yet to come.
    """
    spacing = horizon / _PROBES
    probes, fastest = _probe(forcing, t, spacing), 0.0
    for count in range(1, int(dt / spacing) + 1):
        found = communicator.allgather(probes.__next__)
        fastest = max(fastest, *(rate for rate, _, _ in found))
        bend, size = np.max([sizes for _, *sizes in found], axis=0)
        # An inflow that only gathers speed may exceed the Courant number a little, as a flow does.
        if count * spacing * fastest > 1.2 * cfl:
            return (count - 1) * spacing or cfl / fastest
        if (bend > _BEND * size).any():
            return (count - 1) * spacing
    return dt


def _probe(
    forcing: Callable[[float], Forcing], t: float, spacing: float
) -> Iterator[tuple[float, Array, Array]]:
    """At each later time: the rate, and each row's distance from its first tangent, and size."""

    def largest(parts: list[Array]) -> Array:
        return np.concatenate([np.abs(part).max(axis=1, initial=0) for part in parts])

    first = forcing(t).parts
    rate, parts = forcing(t + spacing)
    slopes, size = [b - a for a, b in zip(first, parts, strict=True)], largest(first)
    yield rate, 0 * size, size
    for count in itertools.count(2):
        size = np.maximum(size, largest(parts))
        rate, parts = forcing(t + count * spacing)
        with np.errstate(invalid="ignore"):  # a stage will report what is not finite
            off = [b - a - count * slope for a, b, slope in zip(first, parts, slopes, strict=True)]
        yield rate, largest(off), size


class StageInflow:
    """Gives each stage an inflow that errs as the stage itself does (Carpenter, Gottlieb,
    Abarbanel and Don 1995).

    A stage is only of first order in time. The exact inflow beside it leaves a layer of second
    order, which shows once the stepper is of order 4. So a stage gets the inflow at its own time,
    plus its own error's multiple of the second derivative.
    """

    def __init__(self, stepper: RungeKutta) -> None:
        series = stepper._series[:-1]
        times = np.array(stepper._times[:-1])
        self.times = _distinct([0.0, *times, 1.0])
        if len(self.times) < 5:
            self.times = _distinct([*self.times, 0.25, 0.5, 0.75])
        self._samples = np.abs(times[:, None] - self.times).argmin(axis=1)
        self._errors = series[:, 2] - times**2 / 2
        gaps = np.diff(self.times)[:, None]
        slopes = np.diff(np.eye(len(self.times)), axis=0) / gaps
        self._curvatures = 2 * np.diff(slopes, axis=0) / (gaps[1:] + gaps[:-1])

    def states(self, samples: Array) -> tuple[Array, Array]:
        """From the inflow at `times`: that at each stage's time, and the corrections to it."""
        changes = np.moveaxis(samples - samples[0], 0, -1)[..., None, :]
        curvatures = (changes * self._curvatures).sum(axis=-1)
        # The least of them, and none if they disagree, so that a jump in time does not ring.
        least = np.clip(0, curvatures.min(axis=-1), curvatures.max(axis=-1))
        return samples[self._samples], np.multiply.outer(self._errors, least)


def _distinct(times: list[float]) -> Array:
    return np.array(times)[np.unique(np.round(times, 9), return_index=True)[1]]
