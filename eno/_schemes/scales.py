"""How large a run's data are, for the methods that must tell small from large."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from .._core.checks import Array
from .._reconstruction.base import Scale

if TYPE_CHECKING:
    from .._compiled.law import Law
    from .._physics.problem import Problem


class Scales:
    """They come from the whole problem, so they are the same however a run is split up."""

    def __init__(self, problem: Problem, law: Law) -> None:
        self._problem, self._law = problem._whole, law
        self._equation = problem.equation._without_tracers()
        self._followers: list[Callable[[], None]] = []
        self._present: tuple[Array, Sequence[float]] | None = None

    def along(self, axis: int, kind: str, of_flux: bool) -> Scale:
        """For these variables of the state, or of its flux."""
        ranges = partial(self._ranges, axis, kind, of_flux)
        return Scale(self._problem.grid.shape[axis], self._law.rows, ranges, self._followers)

    @property
    def are_used(self) -> bool:
        return bool(self._followers)

    def follow(self, extremes: Array, speeds: Sequence[float]) -> None:
        """Take in the present state: each variable's extremes, and the fastest waves."""
        self._present = extremes, speeds
        for update in self._followers:
            update()

    def _ranges(self, axis: int, kind: str, of_flux: bool) -> tuple[Array, bool]:
        size, fastest = self._law.variables, self.fastest[axis] if of_flux else 0.0
        extremes = self._extremes[:size]
        if self._present is not None:
            extremes = np.hstack([extremes, self._present[0][:size]])
            fastest = max(fastest, self._present[1][axis])
        sizes, relative = self._equation._ranges(kind, self._states, extremes, self._law, axis)
        if self._law.auxiliary:
            sizes = np.append(sizes[:size], np.ptp(self._extremes[size:], axis=1))
        return sizes * fastest if of_flux and not relative else sizes, relative

    @cached_property
    def _states(self) -> Array:
        """Those at the start, with what a uniform one will meet."""
        problem, states = self._problem, self._problem._typical.states
        if np.ptp(states, axis=1).any():
            return states
        own = states[self._law.variables :, :1]
        inflows = (problem._for_law(x, own.repeat(x.shape[1], 1)) for x in problem._first_inflows())
        states = np.hstack([states[:, :1], *inflows])
        if not np.ptp(states, axis=1).any() and problem._has_walls() and self._law.momentum >= 0:
            reflected = states[:, :1].copy()
            reflected[self._law.momentum :][: problem.grid._dims] *= -1
            states = np.hstack([states, reflected])
        return np.ascontiguousarray(states)

    @cached_property
    def _extremes(self) -> Array:
        return np.stack([self._states.min(axis=1), self._states.max(axis=1)], axis=1)

    @cached_property
    def fastest(self) -> list[float]:
        return [
            max(self._law.fastest(axis, self._states).max(), steady)
            for axis, steady in enumerate(self._problem._typical.steady_speeds)
        ]
