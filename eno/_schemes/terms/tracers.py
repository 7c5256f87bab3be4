"""Fractions of the mass, and the range that each must keep."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from ..._compiled import conserved, scalar, tracers
from ..._compiled.faces import Boundaries
from ..._compiled.ghost_cells import GhostCells
from ..._core.checks import Array, accepts
from ..._physics.problem import Problem
from ..._reconstruction.base import ENO, Reconstruction, Scale
from ..._reconstruction.ghost_tables import HIGHEST_DEGREE, ghost_table
from ..._reconstruction.weno import WENO
from ..base import strang_ratios

if TYPE_CHECKING:
    from ..._compiled.term import Term
    from ..base import Scheme
    from ..domain import Domain

_ZOOMS = 12  # by a factor of 2 each, in the search for a smooth extremum


def term(domain: Domain, scheme: Scheme) -> Term:
    whole, geometry, count = domain.problem._whole, domain.geometry, domain.tiling.tracers
    known = _first_fractions(whole)
    ranges, has_source = _ranges(whole, known), bool(whole._source_term or whole._stiff_term)
    # What a source or a later inflow brings is not known, but it is likely to be a fraction.
    is_open = has_source | (ranges[:, 0] == ranges[:, 1]) & _has_varying_inflow(whole)
    ranges[is_open] = np.clip(ranges[is_open], [-np.inf, 1], [0, np.inf])
    scale = Scale(max(whole.grid.shape), count, lambda: (np.ptp(ranges, axis=1), True))
    method = _reconstruction(scheme)._best_kernel((0.5,), scale)
    table = ghost_table(
        min(method.order - 1, method.radius, HIGHEST_DEGREE), method.radius + 1, None
    )
    law, plain = scalar.Passive(count, domain.dims), conserved.Conserved(count)
    axes = range(0 if geometry.is_regular and domain.atmosphere is None else domain.dims)
    unit = 1.0 if domain.atmosphere is None else domain.state_unit
    return tracers.Tracers(
        domain.tiling,
        domain.law,
        method,
        [
            GhostCells(domain.tiling, law, plain, k, table, False, None, None, None)
            for k in range(domain.dims)
        ],
        domain.boundaries() if domain.sampling.mirrors else _face_means(domain),
        scheme._averaged,
        geometry.rows(*([unit / geometry.inverse_sizes(k)] for k in axes)),
        geometry.rows(*([unit * part] for k in axes for part in _normals(domain, k)), sign=-1),
        ranges.tolist(),
        _groups(known),
        strang_ratios(domain) if scheme._is_one_step else [],
        1e-16 * domain.initial_states()[0].max(),
        scheme.safeguard and not has_source,
    )


def _reconstruction(scheme: Scheme) -> Reconstruction:
    """What is reconstructed changes from cell to cell, and ENO's switching would then cost half an
    order. WENO on the same cells does not."""
    method = scheme._for_tracers
    if isinstance(method, ENO) and method.order > 2:
        return WENO(5 if method.order <= 5 else 7, "z")
    return method


def _face_means(domain: Domain) -> Boundaries:
    inlets = domain.inlets
    return Boundaries(domain.tiling, domain.law, inlets.means, inlets.rules, 1, False)


def _normals(domain: Domain, axis: int) -> list[Array]:
    geometry, lines = domain.geometry, domain.geometry.lines(axis)
    is_scaled = domain.problem.grid._section is not None and geometry.face_areas[axis] is not None
    areas = geometry.mean_areas if is_scaled else 1.0
    return [areas * np.add(*lines.of_cells(part)) / 2 for part in geometry.face_vectors(axis)]


def _has_varying_inflow(problem: Problem) -> bool:
    centre = [((0.0,) * (problem.grid._dims - 1), 0.0)]
    found = (piece._outside(problem.equation, faces, centre) for faces, piece in problem._pieces())
    return any(outside.vary for outside in found if outside)


def _first_fractions(problem: Problem) -> Array:
    """In the typical cells and the inflows that have any mass, shaped (tracers, points)."""
    count = len(problem.equation._tracers)
    inflows = [x[-count:, x[0] > 0] / x[0, x[0] > 0] for x in problem._first_inflows()]
    fractions = np.hstack([problem._typical.tracers, *inflows])
    fractions = fractions[:, np.isfinite(fractions).all(axis=0)]
    return fractions if fractions.size else np.zeros((count, 1))


def _ranges(problem: Problem, known: Array) -> Array:
    """A smooth extremum passes from one cell's centre to the next, so it is the function's own that
    counts. Shaped (tracers, 2)."""
    ranges, typical = np.array([known.min(axis=1), known.max(axis=1)]).T, problem._typical
    for tracer, end in np.ndindex(len(ranges) * callable(problem.initial), 2):
        sign = 2 * end - 1
        values = np.fmax(sign * typical.tracers[tracer], -np.inf)
        peak = _peak(problem, typical.cells[values.argmax()], tracer - len(ranges), sign)
        ranges[tracer, end] = sign * max(sign * ranges[tracer, end], peak)
    return ranges


def _peak(problem: Problem, flat: int, row: int, sign: int) -> float:
    """The largest of `sign` times an initial primitive, near a cell."""
    grid, dims = problem.grid, problem.grid._dims
    cell = [int(k) for k in np.unravel_index(flat, grid.shape)]
    part = grid._part(
        [range(max(k - 1, 0), min(k + 2, n)) for k, n in zip(cell, grid.shape, strict=True)]
    )
    function = accepts("initial", problem.initial, problem._axes)
    centre, span, best = np.zeros(dims), 0.5, -np.inf
    for _ in range(_ZOOMS):
        tried = np.clip(centre + span * (np.array(list(np.ndindex(*[3] * dims))) - 1), -0.5, 0.5)
        points = np.stack([part._points(offsets) for offsets in tried * (1 - 1e-9)], axis=1)
        points = points.reshape(dims, len(tried), *[1] * max(dims - 2, 0), -1)
        points = points.reshape(dims, -1) if dims == 1 else points
        states = problem.equation._stack("initial", function(*points), points.shape[1:], dims)
        values = np.where(states[0] > 0, np.fmax(sign * states[row], -np.inf), -np.inf)
        values = np.where(part.solid.ravel(), -np.inf, values.reshape(len(tried), -1)).max(axis=1)
        centre, span, best = tried[values.argmax()], span / 2, max(best, values.max())
    return float(best)


def _groups(known: Array) -> list[tuple[int, ...]]:
    """The largest sets of tracers that add up to 1. No two share a member."""
    groups: list[tuple[int, ...]] = []
    known = np.unique(known, axis=1)
    for size in range(len(known), 1, -1):
        for members in combinations(range(len(known)), size):
            is_free = not any(set(members) & set(group) for group in groups)
            if is_free and all(abs(x.sum() - 1) < 1e-10 for x in known[members, :].T):
                groups.append(members)
    return groups
