"""What a scheme with smooth weights does besides, so that a flow can settle."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._compiled.thin_cells import ThinCells
from .._grids.cartesian import Grid

if TYPE_CHECKING:
    from .._compiled.face_fluxes import FaceFluxes
    from .._compiled.ghost_cells import GhostCells
    from .domain import Domain

import os
_ROUGH_GHOSTS = float(os.environ.get("GEPS", 0.06))  # the share of the range at which they are half way to first order
_THIN = 30.0  # the aspect ratio at which mixing starts
_MIXING = 0.002  # its growth with that ratio: a diffusivity, over speed times the cell's length
_MOST_MIXING = 0.25  # which an explicit step still bears


def soften(ghosts: GhostCells, domain: Domain, axis: int) -> None:
    scale = domain.scales.along(axis, "characteristic", of_flux=False)
    ghosts.soften(*scale.share(_ROUGH_GHOSTS))


def mixing_thin_cells(kernel: FaceFluxes, domain: Domain) -> FaceFluxes:
    """For a gas on a curvilinear grid. Viscosity does this itself, and gravity needs its layers."""
    equation, geometry = domain.problem.equation, domain.geometry
    has_layers = any(getattr(equation, name, None) for name in ("viscosity", "potential"))
    if isinstance(domain.problem.grid, Grid) or not equation._has_carbuncles or has_layers:
        return kernel
    weights = []
    for axis, lines in enumerate(map(geometry.lines, (0, 1))):
        ratios = geometry.inverse_widths[axis] / geometry.inverse_widths[1 - axis]
        lengths = np.add(*lines.of_cells(np.hypot(*geometry.face_vectors(axis)))) / 2
        weights.append([lengths * np.clip(_MIXING * (ratios - _THIN), 0, _MOST_MIXING)])
    return ThinCells(domain.tiling, kernel, geometry.rows(*weights)) if np.any(weights) else kernel
