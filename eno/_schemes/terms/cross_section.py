"""Cylindrical, spherical and duct geometry."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._compiled import cross_section
from ..._core.checks import Array
from ..._grids.covariance import product_weights
from ..._physics.equations.user_law import ConservationLaw
from .stencils import cell_radius, covariance_rows, face_radius

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain


def term(domain: Domain, scheme: Scheme) -> Term:
    problem, geometry, axes = domain.problem, domain.geometry, range(domain.dims)
    if isinstance(problem.equation, ConservationLaw) and domain.law.momentum >= 0:
        raise ValueError(
            "a geometry or an area needs the part of the momentum's flux that is pressure, which a "
            "ConservationLaw does not tell; leave out vector= and give that push as a source"
        )
    # The corrections are made of the cells' fluxes, which a bed or a velocity field does not leave
    # smooth, or does not give.
    is_plain = problem._bed is None and domain.velocity is None
    radius, inside = is_plain * face_radius(scheme), is_plain * cell_radius(scheme)
    means = np.broadcast_to(geometry.mean_areas, problem.grid.shape)
    areas, bulges, weights = [], [], []
    hoop, curves = np.zeros(problem.grid.shape), geometry.bulges()
    for axis in axes:
        lines, vectors = geometry.lines(axis), geometry.face_vectors(axis)
        if (given := geometry.face_areas[axis]) is None:
            areas.append(np.zeros(()))
            weights += [[np.zeros(())] * 3] * domain.dims
            continue
        is_open, area = domain.open_faces(axis), np.broadcast_to(given, vectors[0].shape)
        is_even = not curves and geometry.stretched[axis] is None
        # Finite volumes have an inflow's states on the face itself, so those need no correction.
        corrected = domain.open_faces(axis, with_inflows=not scheme._averaged)
        product = product_weights(lines, lines.jumps(means), corrected, radius if is_even else 2)
        if not scheme._averaged and problem.grid.geometry is None and radius:
            centred = sum(lines.on_faces(means)) / 2 + product.shift
            area = np.where(
                lines.inner, centred, np.maximum(area - product.bend / 24, 0) * (area > 0)
            )
        area = lines.moved(area, 0) if domain.periodic[axis] else _with_axis(domain, axis, area)
        bulge = curves[axis] * (lines.inner | is_open) * bool(radius) if curves else 0.0
        lower, upper = lines.of_cells(area * vectors[-1] + bulge)
        hoop += (upper - lower) * geometry.inverse_sizes(axis)
        areas.append(area)
        bulges += [[bulge]] if curves else []
        weights += [[bool(radius) * part * x for x in product.weights] for part in vectors]
    return cross_section.CrossSection(
        domain.tiling,
        domain.law,
        geometry.rows(*([area] for area in areas)),
        geometry.face_rows(*weights),
        radius,
        geometry.rows(*bulges),
        geometry.rows([hoop]),
        covariance_rows(domain, hoop, inside),
        inside,
        geometry.rows(),
        scheme._finds_cell_fluxes and domain.atmosphere is None,
    )


def _with_axis(domain: Domain, axis: int, areas: Array) -> Array:
    """Gas that runs into an axis is stopped by the pressure of its reflection, as at a wall. No
    face is there to feel that, so it takes the place of some of the first cell's own. A mirror
    passes nothing else, so an area on it does just that."""
    grid, areas = domain.problem.grid, areas.copy()
    means = np.broadcast_to(domain.geometry.mean_areas, grid.shape)
    for end in (0, 1):
        side = np.moveaxis(areas, axis, 0)[-end, ...]
        np.copyto(side, means.take(-end, axis), where=grid._on_axis(axis, end))
    return areas
