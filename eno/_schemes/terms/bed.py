"""The slope and the friction of shallow water's bed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import bed
from ..._core.checks import Array
from ..._grids.cartesian import Grid
from ..._grids.covariance import CENTRED, Lines, slopes
from .stencils import cell_radius, covariance_rows, face_radius

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain


def slope(domain: Domain, scheme: Scheme) -> Term:
    water: Any = domain.problem.equation
    geometry, axes = domain.geometry, range(domain.dims)
    heights = -water.gravity * domain.auxiliary[0]  # whose gradient is the acceleration
    if scheme._averaged:
        radius = cell_radius(scheme)
        changes = [slopes(geometry.lines(k), heights, max(radius, 1)) for k in axes]
        gradient = (
            sum(geometry.index_gradient(k)[component] * changes[k] for k in axes)
            for component in axes
        )
        weights = [covariance_rows(domain, np.asarray(part), radius) for part in gradient]
    else:
        radius, weights = face_radius(scheme), []
        for axis in axes:
            pairs = _point_weights(geometry.lines(axis), heights / geometry.widths[axis][0], radius)
            weights.append(
                geometry.rows(
                    [np.zeros(())] * (2 * radius * axis), [x for pair in pairs for x in pair]
                )
            )
    sizes = geometry.rows(*([geometry.inverse_sizes(k)] for k in axes))
    is_curved = not isinstance(domain.problem.grid, Grid)
    rises = np.abs([slopes(geometry.lines(k), domain.auxiliary[0], 1) for k in axes]).max(axis=0)
    depth = domain.initial_states()[0].max()
    return bed.Slope(
        domain.tiling, domain.law, sizes, weights, geometry.rows([rises]), radius, is_curved, depth
    )


def _point_weights(lines: Lines, heights: Array, radius: int) -> list[list[Array]]:
    """Finite differences take the trapezoidal rule between cells, and a centred derivative of the
    sum. This is what they then lack. It is left out where no centred stencil fits."""
    if not radius:
        return []
    room = np.minimum(lines.room(-1, radius), lines.room(1, radius))
    table = np.zeros((4, 4))
    table[2, :2], table[3, :3] = CENTRED[2], CENTRED[3]

    def weighed_rise(k: int, way: int) -> Array:
        rise = lines.moved(heights, way * (k + 1)) - lines.moved(heights, way * k)
        return np.asarray(table[room, k] * way * rise)

    return [
        [-(weighed_rise(k, way) + weighed_rise(k + 1, way)) / 2 for way in (-1, 1)]
        for k in range(radius)
    ]


def friction(domain: Domain, scheme: Scheme) -> Term:
    water: Any = domain.problem.equation
    return bed.Friction(domain.tiling, domain.law, water.manning, cell_radius(scheme) > 0)
