"""How wide the terms' stencils are for a scheme, and the rows of their weights."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..._core.checks import Array
from ..._grids.covariance import cell_weights

if TYPE_CHECKING:
    from ..._compiled.auxiliary import TiledRows
    from ..base import Scheme
    from ..domain import Domain


def face_radius(scheme: Scheme) -> int:
    """The cells on each side of a face. Second order needs none."""
    return 0 if scheme.order <= 2 or scheme._radius < 2 else 2 if scheme.order <= 4 else 3


def cell_radius(scheme: Scheme) -> int:
    """Point values have no means to take."""
    return max(face_radius(scheme) - 1, 0) if scheme._averaged else 0


def covariance_rows(domain: Domain, values: Array, radius: int) -> TiledRows:
    geometry, sizes = domain.geometry, domain.problem.grid.volumes
    axes = range(domain.dims if radius else 0)
    lines = (cell_weights(geometry.lines(k), values, sizes, radius) for k in axes)
    return geometry.rows(*([row for pair in line for row in pair] for line in lines))
