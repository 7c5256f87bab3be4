"""From finite volumes' averages to their values at points inside the cells."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from .._core.checks import Array, settle
from .._core.quadrature import Index, gauss_rule
from .._grids.base import side_name
from .._physics.boundaries import Outflow, Periodic
from .._physics.equations.scalar import Advection
from .._physics.problem import Problem

if TYPE_CHECKING:
    from .._compiled.cell_sweep import CellSweep
    from .._grids.geometry import SweepMetrics
    from .domain import Domain

Sampler = Callable[[Array], Callable[[Index], Array]]  # gives a state's values at each Gauss point


class Sweeping(Protocol):
    @property
    def order(self) -> int: ...

    def _domain(self, problem: Problem) -> Domain: ...

    def _sweep(
        self, domain: Domain, axis: int, points: tuple[float, ...], metrics: SweepMetrics
    ) -> CellSweep: ...


def without_cuts(scheme: Any, domain: Domain) -> Domain:
    """Values at points beside a wake cut are found from their own side."""
    if not domain.problem._cuts:
        return domain
    uncut: Domain = scheme._domain(domain.problem._uncut())
    uncut.scales = domain.scales
    return uncut


def point_sampler(scheme: Sweeping, domain: Domain, points: int, symmetric: bool) -> Sampler:
    if scheme.order <= 2 and points == 1:  # a line passes through its mean at the centre
        return lambda state: lambda index: state.copy()
    domain = without_cuts(scheme, domain)
    size, of_law = domain.law.variables, _row_sampler(scheme, domain, points, symmetric)
    if not domain.tiling.tracers:
        return lambda state: _first_rows(of_law(domain.for_law(state)), size)
    of_scalar = _row_sampler(scheme, scheme._domain(_as_scalar(domain.problem)), points, symmetric)
    unit = domain.initial_states()[0].max() or 1.0

    def sampler(state: Array) -> Callable[[Index], Array]:
        flow = of_law(domain.for_law(state))
        means = state[size:] / np.where(state[0] == 0, 1, state[0])
        mass, *amounts = (of_scalar(row[None] / unit) for row in (state[0], *state[size:]))
        lowest, highest = np.minimum(means, 0), np.where(means > 1, np.inf, 1)

        def at(index: Index) -> Array:
            values, carrier = flow(index)[:size], mass(index)
            with np.errstate(divide="ignore", invalid="ignore"):
                fractions = np.concatenate([amount(index) for amount in amounts]) / carrier
            fractions = np.clip(fractions, np.where(means < 0, -np.inf, lowest), highest)
            is_sound = 2 * unit * carrier > state[0]
            return np.concatenate([values, values[0] * np.where(is_sound, fractions, means)])

        return at

    return sampler


def _first_rows(values: Callable[[Index], Array], count: int) -> Callable[[Index], Array]:
    return lambda index: values(index)[:count]


def _as_scalar(problem: Problem) -> Problem:
    """On the same cells, with a range of 1."""
    whole = problem._whole
    sides = {
        side_name(axis, end): Periodic() if wraps else Outflow()
        for axis, wraps in enumerate(whole._periodic)
        for end in (0, 1)
    }
    scalar = Problem(Advection(0), whole.grid, 0.0, sides, 0)
    settle(scalar, _typical=scalar._typical._replace(states=np.array([[0.0, 1.0]])))
    return scalar._part(problem.grid._index)


def _row_sampler(scheme: Sweeping, domain: Domain, points: int, symmetric: bool) -> Sampler:
    """For states as the compiled law takes them."""
    grid, plane = domain.problem.grid, _plane_sampler(scheme, domain, points, symmetric)
    if grid._section is None:
        return plane
    count = max(points, 2)
    for_shift = plane if count == points else _plane_sampler(scheme, domain, count, symmetric)

    def sampler(state: Array) -> Callable[[Index], Array]:
        """The sweeps do not know that the area weights the averages."""
        values = plane(state)
        shift = grid._average(values if count == points else for_shift(state), count) - state

        def at(index: Index) -> Array:
            plain = values(index)
            faults = domain.law.faults((plain - shift).reshape(len(state), -1))
            return np.where(faults.reshape(grid.shape) != 0, plain, plain - shift)

        return at

    return sampler


def _plane_sampler(scheme: Sweeping, domain: Domain, points: int, symmetric: bool) -> Sampler:
    @cache
    def sweep(axis: int, line: int | None) -> CellSweep:
        metrics = domain.geometry.inside(axis, points, line)
        return scheme._sweep(domain, axis, gauss_rule(points)[0], metrics)

    axes = tuple(range(domain.dims))
    routes = [axes, (1, 0, *axes[2:])] if symmetric and domain.dims > 1 else [axes]

    def sampler(state: Array) -> Callable[[Index], Array]:
        swept: dict[tuple[tuple[int, ...], Index], Array] = {}

        def values(route: tuple[int, ...], nodes: Index) -> Array:
            """After sweeping along these axes in turn, at these nodes."""
            if not route:
                return state
            if (route, nodes[:-1]) not in swept:
                out = swept[route, nodes[:-1]] = np.empty((max(points, 2), *state.shape))
                line = nodes[-2] if len(nodes) > 1 else None
                sweep(route[-1], line).sample(values(route[:-1], nodes[:-1]), out)
            return np.asarray(swept[route, nodes[:-1]][nodes[-1]])

        def at(index: Index) -> Array:
            found = [values(route, tuple(index[axis] for axis in route)) for route in routes]
            result = (found[0] + found[-1]) / 2
            np.copyto(result, state, where=domain.problem.grid.solid)
            return result

        return at

    return sampler
