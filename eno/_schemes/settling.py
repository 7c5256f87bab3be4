"""What a scheme with smooth weights does besides, so that a flow can settle."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from .._compiled.soft_sides import SoftSides
from .._compiled.thin_cells import ThinCells
from .._core.checks import Array
from .._grids.cartesian import Grid

if TYPE_CHECKING:
    from .._compiled.face_fluxes import FaceFluxes
    from .._compiled.ghost_cells import GhostCells
    from .base import Scheme
    from .domain import Domain

_ROUGH_GHOSTS = 0.06  # an error of this share of the range takes them half way to first order
_THIN = 30.0  # the aspect ratio at which mixing starts
_MIXING = 0.002  # its growth with that ratio: a diffusivity, over speed times the cell's length
_MOST_MIXING = 0.25  # which an explicit step still bears


def is_smooth(scheme: Scheme) -> bool:
    """The classical schemes have no say."""
    return getattr(scheme, "_is_smooth", False)


def soften(ghosts: GhostCells, domain: Domain, axis: int) -> None:
    scale = domain.scales.along(axis, "characteristic", of_flux=False)
    ghosts.soften(*scale.share(_ROUGH_GHOSTS))


def soft_sides(domain: Domain) -> SoftSides:
    """For finite volumes, in place of the domain's own boundaries."""
    inlets, points = domain.inlets, len(domain.sampling.places)
    return SoftSides(domain.tiling, domain.law, inlets.at_points, inlets.rules, points, False)


def mixing_thin_cells(kernel: FaceFluxes, domain: Domain) -> FaceFluxes:
    """For a gas. Viscosity does this itself, and gravity needs its layers."""
    equation, geometry = domain.problem.equation, domain.geometry
    has_layers = any(getattr(equation, name, None) for name in ("viscosity", "potential"))
    if domain.dims == 1 or geometry.is_regular or not equation._has_carbuncles or has_layers:
        return kernel
    weights = []
    for axis in range(domain.dims):
        faces = np.linalg.norm(geometry.face_vectors(axis), axis=0)
        shares = np.clip(_MIXING * (_aspect_ratios(domain, axis) - _THIN), 0, _MOST_MIXING)
        weights.append([shares * np.add(*geometry.lines(axis).of_cells(faces)) / 2])
    return ThinCells(domain.tiling, kernel, geometry.rows(*weights)) if np.any(weights) else kernel


def _aspect_ratios(domain: Domain, axis: int) -> Array:
    """Each cell's length over its width along an axis. Cells that are all as thin are no layer."""
    inverse_widths, grid = domain.geometry.inverse_widths, domain.problem.grid._whole
    inverse_lengths = reduce(np.minimum, inverse_widths)
    if isinstance(grid, Grid):
        inverse_lengths = np.maximum(inverse_lengths, 1 / grid._widths[axis].max())
    return np.asarray(inverse_widths[axis] / inverse_lengths)
