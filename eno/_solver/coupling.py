"""What a host can read and set on the sides of a simulation's grid."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array
from .._grids.base import find_side
from .._schemes.point_values import without_cuts

if TYPE_CHECKING:
    from .._schemes.base import Scheme
    from .._schemes.domain import Domain


class Coupling:
    def __init__(self, domain: Domain, scheme: Scheme) -> None:
        self._domain, self._scheme = domain, scheme
        self._traces: dict[tuple[int, int], Callable[[Array], Array]] = {}

    def inside(self, side: str, state: Array) -> Array:
        place = find_side(side, self._domain.dims)
        if place not in self._traces:
            domain = without_cuts(self._scheme, self._domain)
            self._traces[place] = self._scheme._trace(domain, *place)
        return self._traces[place](state)

    def set_outside(self, side: str, states: Any) -> None:
        self._domain.inlets.set_outside(*find_side(side, self._domain.dims), states)

    def outward_flux(self, side: str, recorded: Array) -> Array:
        """From what a Stage records, the flux through each face of a side, times its size."""
        domain, grid = self._domain, self._domain.problem.grid
        axis, end = find_side(side, domain.dims)
        shapes = [
            (2, domain.tiling.conserved, *np.delete(grid.shape, k)) for k in range(domain.dims)
        ]
        parts = np.split(recorded, np.cumsum([np.prod(shape) for shape in shapes]))
        sizes = (2 * end - 1) * domain.geometry.face_scales(axis)
        flux = parts[axis].reshape(shapes[axis])[end] * sizes
        return np.where(np.take(grid.solid, -end, axis), 0.0, flux)
