"""Gives a GhostState the states inside its side, at the scheme's order."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._compiled import entering_waves
from .._core.checks import Array
from .._grids.cartesian import Grid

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
        self._domain, self._inlet = domain, inlet
        self._waves = entering_waves.EnteringWaves(
            domain.law, problem.equation._variables("characteristic", domain.law), axis, inlet.end,
            self._normals(), self._beside(domain.auxiliary), len(domain.sampling.places),
            problem._variables,
        )  # fmt: skip

    def _beside(self, cells: Array) -> Array:
        """Shaped (rows, faces)."""
        inlet = self._inlet
        beside: Array = np.take(cells, -inlet.end, inlet.axis + 1)
        return beside.reshape(len(cells), inlet.faces.size)

    def _normals(self) -> Array | None:
        grid, axis, end = self._domain.problem.grid, self._inlet.axis, self._inlet.end
        if isinstance(grid, Grid) or self._domain.law.momentum < 0:
            return None
        normals = (1 - 2 * end) * grid._inward(axis, end)
        lengths = np.hypot(*normals)
        return np.ascontiguousarray(normals / np.where(lengths > 0, lengths, 1))

    def __call__(self, state: Array, outside: Outside) -> Array:
        inside = self._trace(np.ascontiguousarray(state[self._near]))
        if self._domain.sampling.mirrors:  # those are cells, not extrapolations
            return outside(inside)
        cells = self._beside(state)
        if self._domain.law.variables == 1:  # whose only wave, if it enters, is all the state
            return outside(np.broadcast_to(cells.reshape(inside.shape[1:]), inside.shape))
        full, flattened = np.ascontiguousarray(outside(inside)), inside.copy()
        if self._waves.flatten(cells, flattened):
            self._waves.stop_passed(full, np.ascontiguousarray(outside(flattened)))
        return full
