"""Viscosity and diffusion."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import viscous
from ..._compiled.auxiliary import TiledRows
from ..._compiled.viscous import Contact
from ..._core.checks import Array
from ..._grids.gradients import Gradients, Sides
from ..._physics.boundaries import WALL_MARKS, Boundary, GhostState, Inflow, NoSlip
from ..._physics.equations.navier_stokes import NavierStokes
from .viscosity_table import ViscosityTable

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain

_ROUND_DIRECTIONS = {"cylindrical": 1, "spherical": 2}


def term(domain: Domain, scheme: Scheme) -> Term:
    equation, grid, axes = domain.problem.equation, domain.problem.grid, range(domain.dims)
    # Round a centre of symmetry finite differences are of second order anyway.
    order = min(scheme.order, 4 if scheme._averaged or grid.geometry != "spherical" else 2)
    gradients = Gradients(domain.geometry, order > 2, scheme._averaged)
    sides = {(axis, end): gradients.sides(axis, end) for axis in axes for end in (0, 1)}
    constants, table, scale, conductivity, directions = equation._diffusivities, None, 0.0, 0.0, 0
    if isinstance(equation, NavierStokes):
        if callable(equation.viscosity):
            tabulated = ViscosityTable(equation, domain.initial_states())
            table, scale = tabulated.cubics, tabulated.scale
        conductivity = equation.gamma / equation.prandtl
        directions = _ROUND_DIRECTIONS.get(grid.geometry or "", 0)
    cells, by_axis = [gradients.stiffness(sides)], [[0.0, 0.0]] * domain.dims
    if directions:
        by_axis, more = _round_rows(domain, gradients, directions)
        cells = [cells[0] + more[1] ** 2, *more]

    def tiled(values: Any) -> Array | float | None:
        if not np.any(values):
            return None
        values = gradients.narrow(values)
        return domain.tiling.tiled(values) if np.ptp(values) else float(values.flat[0])

    metrics, count = [], 0
    for axis in axes:
        places = np.zeros(cells[0].shape)
        for end in (0, 1):
            own = sides[axis, end].cells
            places[gradients.at(own, axis, end)] = count + 1 + np.arange(own[0].size)
            count += own[0].size
        vectors = _components([gradients.index_gradient(axis), *gradients.metrics[axis]])
        rows = [tiled(x) for x in (gradients.growth[axis], *vectors, *by_axis[axis], places)]
        for k in range(1, 9 * gradients.curved):  # the kernel reads all of these
            rows[k] = 0.0 if rows[k] is None else rows[k]
        metrics += rows
    return viscous.Viscous(
        domain.tiling,
        domain.law,
        np.array([gradients.narrow(gradients.fits(axis)) for axis in axes], dtype=np.uint8),
        TiledRows(domain.tiling, metrics),
        TiledRows(domain.tiling, [0.0 if x is None else x for x in map(tiled, cells)]),
        np.concatenate([_records(domain, *key, x) for key, x in sides.items()]),
        domain.first_order_boundaries() if scheme._averaged else domain.boundaries(),
        constants,
        table,
        scale,
        conductivity,
        directions,
        order,
        scheme._averaged,
        gradients.curved,
    )


def _components(vectors: list[Any]) -> list[Any]:
    return [part(vector) for vector in vectors for part in (np.real, np.imag)]


def _round_rows(
    domain: Domain, gradients: Gradients, directions: int
) -> tuple[list[list[Any]], list[Array]]:
    """For the stress round an axis or a centre: those of each axis, and those of the cells."""
    grid, by_axis, hoop = domain.problem.grid, [], 0.0
    radial = np.imag if gradients.curved else np.real
    for line in gradients.lines:
        if gradients.curved or line.axis == domain.dims - 1:
            lower, upper = gradients.areas[line.axis]
            hoop = hoop + radial(upper - lower) / gradients.sizes[line.axis]
    for line in gradients.lines:
        offsets = 0.5 * np.eye(domain.dims)[line.axis]
        lower, upper = (gradients.wide(grid._points(way * offsets)[-1]) for way in (-1, 1))
        if line.axis == domain.dims - 1:
            radii = lower - radial(line.to_faces[0])
        if not domain.periodic[line.axis]:
            last = gradients.at((grid.shape[line.axis],))[0]
            np.moveaxis(lower, line.axis, 0)[last] = np.moveaxis(upper, line.axis, 0)[last]
        curvature = directions / np.where(lower > 0, lower, np.inf)
        by_axis.append([curvature, line.growth(hoop * gradients.sizes[line.axis])])
    return by_axis, [1 / radii, np.asarray(hoop)]


def _records(domain: Domain, axis: int, end: int, sides: Sides) -> Array:
    """The numbers of the kernel's Side, for each face."""
    problem, cells, count = domain.problem, sides.cells, sides.cells[0].size
    grid, contacts, values = problem.grid, np.zeros(count), np.full((4, count), np.nan)
    on_side = (cells[axis] == end * (grid.shape[axis] - 1)) & (not domain.periodic[axis])
    faces = cells[:axis] + cells[axis + 1 :]
    pieces = [(~on_side, problem._on_solids)] + [
        (on_side & found.where[faces], piece)
        for found, piece in domain.pieces
        if (found.axis, found.end) == (axis, end)
    ]
    for chosen, piece in pieces:
        contacts[chosen] = _contact(piece)
        if isinstance(piece, NoSlip) and chosen.any():
            own = tuple(index[chosen] for index in cells)
            points = [x[own] for x in grid._points((end - 0.5) * np.eye(domain.dims)[axis])]
            area = sides.metric[2][chosen]
            normal = np.outer(np.eye(domain.dims)[axis], np.ones(area.size))
            if domain.geometry.is_curved:
                normal = np.array(_components([area / np.where(area == 0, 1, np.abs(area))]))
            values[: domain.dims, chosen] = piece._velocity_at(points, normal)
            values[3, chosen] = piece._energy_at(problem.equation, points)
    return np.column_stack([contacts, *sides.weights, *_components(sides.metric), *values])


def _contact(piece: Boundary) -> Contact:
    if isinstance(piece, NoSlip):
        return Contact.NO_SLIP
    if isinstance(piece, Inflow | GhostState):
        return Contact.INFLOW_STATE
    return Contact.SLIP if piece._mark() in WALL_MARKS else Contact.NOTHING
