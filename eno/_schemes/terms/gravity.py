"""Gravity by a potential, in balance with the nearest atmosphere at rest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import cross_section, gravity
from ..._compiled.auxiliary import TiledRows
from ..._core.checks import Array, first_index, sampled
from ..._core.quadrature import gauss_rule
from ..._grids.covariance import product_weights
from ..._physics.atmosphere import Atmosphere
from ..._physics.averages import in_cells
from .stencils import cell_radius, covariance_rows, face_radius

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain

Potential = Callable[[Sequence[Array]], Array]


def relative_to_pressure(domain: Domain, scheme: Scheme) -> Term:
    """The scheme sees the state over the atmosphere's pressure, so that at rest it sees no sound,
    and chooses its stencils for the waves that there are. A gas's flux is homogeneous, so that
    pressure acts as the area of a duct."""
    geometry, grid, radius = domain.geometry, domain.problem.grid, face_radius(scheme)
    means, areas, weights = domain.state_unit, [], []
    assert domain.atmosphere is not None
    to_means = means / domain.atmosphere.unit(grid.centers)
    for axis in range(grid._dims):
        lines, offsets = geometry.lines(axis), 0.5 * np.eye(grid._dims)[axis]
        corrected = domain.open_faces(axis, with_inflows=not scheme._averaged)
        product = product_weights(
            lines, lines.jumps(means), corrected, radius if geometry.is_regular else 2
        )
        lower, upper = (
            to_means * domain.atmosphere.unit(grid._points(k * offsets)) for k in (-1, 1)
        )
        ends = np.where(
            lines.on_faces(lines.fluid)[0], lines.on_faces(upper)[0], lines.on_faces(lower)[1]
        )
        plain = np.where(lines.inner, np.add(*lines.on_faces(means)) / 2, ends)
        change = np.where(lines.inner, product.shift, -product.bend / 24)
        areas.append([np.maximum(plain + change, 0.2 * plain)])
        weights += [
            [bool(radius) * part * x for x in product.weights]
            for part in geometry.face_vectors(axis)
        ]
    rows, nothing = geometry.rows(*areas), geometry.rows()
    return cross_section.CrossSection(
        domain.tiling, domain.law, rows, geometry.face_rows(*weights), radius, nothing, nothing,
        nothing, 0, geometry.rows([1 / means]), scheme._finds_cell_fluxes,
    )  # fmt: skip


def terms(
    domain: Domain, scheme: Scheme, rates: Callable[[list[Term], Array], Array]
) -> list[Term]:
    """`rates` gives a state's time derivative, with these terms."""
    gas: Any = domain.problem.equation
    geometry, potential = domain.geometry, partial(sampled, "potential", gas.potential)
    pull, inside = _pull(domain, scheme, potential), cell_radius(scheme)
    radius = face_radius(scheme) * geometry.is_regular
    rises, work = _work(domain, potential, scheme._averaged and radius > 0, radius)
    weights = [covariance_rows(domain, part, inside) for part in pull]
    # Cold gas has no waves to keep a step from being a long fall.
    pulls = [np.abs(g) * x for g, x in zip(pull, geometry.inverse_widths, strict=True)]
    falling = np.sqrt(np.max(sum(pulls)))
    domain.steady = domain.steady._replace(rate=max(domain.steady.rate, float(falling)))

    def force(pull: Array) -> Term:
        rows = geometry.rows(*([part] for part in pull))
        return gravity.Gravity(
            domain.tiling, domain.law, rows, weights, inside, rises, work, radius
        )

    if (atmosphere := domain.atmosphere) is None:
        return [force(pull)]
    at_rest = partial(_at_rest, atmosphere, domain.problem._variables)
    state = in_cells(domain.problem.grid, lambda x: gas._conserved(at_rest(x)), scheme._averaged)
    errors = [domain.tiling.tiled(geometry.padded(0 * state[0])) for _ in range(2 * domain.dims)]
    rows = TiledRows(domain.tiling, errors)
    recorder = gravity.Balance(domain.tiling, domain.law, rows, None)
    with domain.inlets.showing(at_rest):
        residual = rates([recorder, force(pull)], state)
    # A solver that keeps a contact has no more errors than round-off.
    density, pressure = (
        domain.tiling.tiled(geometry.padded(state[k])) for k in (0, domain.dims + 1)
    )
    balanced = [force(pull - residual[1 : 1 + domain.dims] / state[0])]
    for axis in range(domain.dims):
        size = domain.tiling.tiled(geometry.padded(_flux_scale(domain, axis)))
        sound = 1e-13 * size * np.sqrt(pressure / density)
        for row, amount in zip(errors[2 * axis : 2 * axis + 2], (density, pressure), strict=True):
            row[~(np.abs(row) > sound * amount)] = 0
    if not any(row.any() for row in errors):
        return balanced
    inverse_density = geometry.rows([domain.state_unit / state[0]])
    return [gravity.Balance(domain.tiling, domain.law, rows, inverse_density), *balanced]


def _flux_scale(domain: Domain, axis: int) -> Array:
    """What each cell's fluxes along an axis are multiplied by."""
    return np.asarray(domain.geometry.inverse_widths[axis] / domain.geometry.inverse_sizes(axis))


def _at_rest(atmosphere: Atmosphere, variables: int, points: Sequence[Array]) -> Array:
    primitive = np.zeros((variables, *np.shape(points[0])))
    primitive[[0, len(points) + 1]] = atmosphere.at(points)
    return primitive


def _pull(domain: Domain, scheme: Scheme, potential: Potential) -> Array:
    """The acceleration in each cell, from differences of fourth order well inside it."""
    grid, count = domain.problem.grid, cell_radius(scheme) + 1
    width = 1 / np.max(np.broadcast_arrays(*domain.geometry.inverse_widths), axis=0)
    step, nodes = np.exp2(np.floor(np.log2(width / 40))), gauss_rule(count)[0]

    def at(index: tuple[int, ...]) -> Array:
        points = grid._points([nodes[k] for k in index])

        def fall(axis: int, by: int) -> Array:
            before, after = (
                potential([x + way * by * step if k == axis else x for k, x in enumerate(points)])
                for way in (-1, 1)
            )
            return before - after

        return np.array([(8 * fall(k, 1) - fall(k, 2)) / (12 * step) for k in range(grid._dims)])

    with np.errstate(invalid="ignore"):
        return _finite(domain, grid._average(at, count))


def _finite(domain: Domain, values: Array) -> Array:
    """Shaped (rows, *cells). It may be anything in a solid."""
    grid = domain.problem.grid
    if (broken := ~np.isfinite(values).all(axis=0) & ~grid.solid).any():
        raise ValueError(f"the potential is not finite in cell {grid._locate(first_index(broken))}")
    return np.where(grid.solid, 0.0, values)


def _work(
    domain: Domain, potential: Potential, averaged: bool, radius: int
) -> tuple[TiledRows, TiledRows]:
    """The rises and the work weights of the kernel."""
    grid, geometry, rises, weights = domain.problem.grid, domain.geometry, [], []
    with np.errstate(invalid="ignore"):
        (cells,) = _finite(domain, in_cells(grid, lambda x: potential(x)[None], averaged))
    for axis in range(grid._dims):
        lines, is_open = geometry.lines(axis), domain.open_faces(axis)
        offsets = 0.5 * np.eye(grid._dims)[axis]
        to_faces = [potential(grid._points(way * offsets)) - cells for way in (-1, 1)]
        lower, upper = (np.where(np.isfinite(x), x, 0.0) for x in to_faces)
        # A periodic box may hold a uniform pull, whose potential does not repeat.
        is_first = np.expand_dims(
            grid._wrapped_index[axis] == 0, [k for k in range(grid._dims) if k != axis]
        )
        at_seam = lines.on_faces(np.broadcast_to(is_first, grid.shape))[1] & lines.inner
        across = lines.on_faces(upper)[0] - lines.on_faces(lower)[1]
        jumps = np.where(at_seam, across, lines.jumps(cells))
        product = product_weights(lines, jumps, is_open, radius)
        shift = product.shift * bool(radius)
        beyond = is_open * product.bend / 24 * (radius > 0 and not averaged)
        below = np.where(
            lines.inner, shift - jumps / 2, is_open * lines.on_faces(lower)[1] - beyond
        )
        above = np.where(
            lines.inner, shift + jumps / 2, is_open * lines.on_faces(upper)[0] - beyond
        )
        sizes, varies = geometry.inverse_sizes(axis), jumps.any()
        rises.append(
            [varies * sizes * lines.of_cells(x)[end] for end, x in enumerate((below, above))]
        )
        weights += [product.weights] * bool(radius)
    return geometry.rows(*rises), geometry.face_rows(*weights)
