"""Gives a GhostState the states inside its side, at the scheme's order."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._compiled import point_systems
from .._core.checks import Array

if TYPE_CHECKING:
    from .base import Scheme
    from .domain import Domain
    from .inlets import Inlet

Outside = Callable[[Array], Array]  # from the states inside; both (places, variables, *faces)


class GhostStates:
    def __init__(self, domain: Domain, scheme: Scheme, inlet: Inlet) -> None:
        problem, depth, axis = domain.problem, 2 * domain.tiling.halo, inlet.axis
        near = slice(-depth, None) if inlet.end else slice(depth)
        index = [r[near] if k == axis else r for k, r in enumerate(problem.grid._index)]
        layers = scheme._domain(problem._whole._part(index))  # so as not to sweep the whole grid
        layers.scales = domain.scales
        self._trace = scheme._trace(layers, axis, inlet.end)
        self._near = (*[slice(None)] * (axis + 1), near)
        self._domain, self._inlet, self._law = domain, inlet, domain.law
        self._waves = problem.equation._variables("characteristic", domain.law)
        self._turns = self._frames()

    def _frames(self) -> Array:
        """For each face, the matrix that turns a state so that the axis is its normal."""
        law, (axis, end) = self._law, (self._inlet.axis, self._inlet.end)
        normal = (1 - 2 * end) * self._domain.problem.grid._inward(axis, end)[:, self._inlet.faces]
        turns = np.multiply.outer(np.eye(law.variables), np.ones(normal.shape[1]))
        if law.dims == 2 and law.momentum >= 0:
            x, y = normal / np.hypot(*normal)
            vector = slice(law.momentum, law.momentum + 2)
            turns[vector, vector] = [[y, -x], [x, y]] if axis else [[x, y], [-y, x]]
        return turns

    def __call__(self, state: Array, outside: Outside) -> Array:
        """A wave that enters must not be passed straight through from the polynomial inside, which
        would then feed on itself. Where the function does that, the wave repeats the cell's."""
        inlet, law, size = self._inlet, self._law, self._law.variables
        inside = self._trace(np.ascontiguousarray(state[self._near]))
        if self._domain.sampling.mirrors:  # those are cells, not extrapolations
            return outside(inside)
        cells = np.take(state, -inlet.end, inlet.axis + 1)
        if size == 1:
            return outside(np.broadcast_to(cells, inside.shape))
        own = (slice(None), slice(size), inlet.faces)
        beside = self._domain.auxiliary[(slice(None), *inlet.cells)]
        turned = np.einsum("ijn,jn->in", self._turns, cells[own[1:]])
        turned = np.ascontiguousarray(np.concatenate([turned, beside]))
        right = self._waves.right_vectors(inlet.axis, turned)[:size, :size]
        right = np.einsum("jin,kjn->ikn", self._turns, right)
        enters = (2 * inlet.end - 1) * law.evaluate(inlet.axis, turned)[1] < 0

        def amplitudes(changes: Array) -> Array:
            tables = (np.concatenate([right, change[:, None]], axis=1) for change in changes)
            return np.array([point_systems.solve(np.ascontiguousarray(x)) for x in tables])

        def without(states: Array, waves: Array) -> Array:
            states = states.copy()
            states[own] -= np.einsum("ikn,pkn->pin", right, waves)
            is_faulty = self._domain.inlets.faults(inlet, states)
            return np.where(is_faulty[:, None], cells, states)

        slopes = np.nan_to_num(enters * amplitudes((inside - cells)[own]))
        full = outside(inside)
        if not slopes.any():
            return full
        passed = amplitudes((full - outside(without(inside, slopes)))[own])
        is_passed = np.abs(passed - slopes) < 0.25 * np.abs(slopes)
        return without(full, is_passed * slopes) if is_passed.any() else full
