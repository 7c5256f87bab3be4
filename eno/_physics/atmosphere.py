"""The atmosphere at rest that is nearest to a problem's initial data.

Any temperature that depends on the potential alone gives one, through d ln p = -d phi / T. So the
fit need not be exact: it is an equilibrium whatever its error.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from .._core.checks import Array, sampled
from .._core.quadrature import gauss_rule
from .._grids.base import slabs
from .problem import Problem

_DEGREES = (0, 1, 2, 3, 5, 8, 12)
_INTERVALS = 4096
_MISMATCH = 0.1  # of ln p, as a share of its range, from which the data are no atmosphere


class Atmosphere(NamedTuple):
    potential: Any
    temperature: Chebyshev  # p / density
    levels: Array  # evenly spaced potentials
    log_pressures: Array  # there

    def at(self, points: Sequence[Array]) -> Array:
        """The density and the pressure."""
        return self.of_potential(np.nan_to_num(sampled("potential", self.potential, points)))

    def unit(self, points: Sequence[Array]) -> Array:
        """The pressure, over that at the middle level."""
        return np.asarray(self.at(points)[1] * np.exp(-self.log_pressures[_INTERVALS // 2]))

    def of_potential(self, values: Array) -> Array:
        """Hermite's cubic between two levels."""
        first, gap = self.levels[0], (self.levels[-1] - self.levels[0]) / _INTERVALS
        values = np.clip(values, first, self.levels[-1])
        below = np.minimum(((values - first) / gap).astype(int), _INTERVALS - 1)
        x, slopes = (values - self.levels[below]) / gap, -gap / self.temperature(self.levels)
        rise = self.log_pressures[below + 1] - self.log_pressures[below]
        bend = (1 - x) * (slopes[below] - rise) - x * (slopes[below + 1] - rise)
        pressure = np.exp(self.log_pressures[below] + x * (rise + (1 - x) * bend))
        return np.array([pressure / self.temperature(values), pressure])


def fit_atmosphere(problem: Problem, potential: Any) -> Atmosphere | None:
    """It looks at the whole problem, so that every rank finds the same."""
    heights, (lowest, highest), is_periodic = _potentials(problem, potential)
    density, *_, pressure = problem.equation._without_tracers().to_primitive(
        problem._typical.states
    )
    if not (is_periodic and 0 < np.ptp(heights) < np.inf):
        return None
    temperature = _fit(heights, pressure / density)
    for margin in (1.0, 0.3, 0.0):  # an inflow has cells beyond the side
        ends = np.array([lowest, highest])
        ends += (4 * margin * (heights.min() - lowest + highest - heights.max())) * np.array(
            [-1, 1]
        )
        levels = np.linspace(ends[0], ends[1], _INTERVALS + 1)
        if temperature(levels).min() > 0:
            break
    else:
        return None
    (nodes, weights), gap = gauss_rule(3), levels[1] - levels[0]
    drops = gap * (
        weights / temperature(np.add.outer(levels[:-1] + gap / 2, gap * np.array(nodes)))
    )
    log_pressures = -np.append(0, np.cumsum(drops.sum(axis=1), dtype=np.longdouble)).astype(float)
    if log_pressures[-1] < -500:
        return None
    atmosphere = Atmosphere(potential, temperature, levels, log_pressures)
    logs = np.log(atmosphere.of_potential(heights)[1])
    misses = np.log(pressure) - logs
    if np.median(np.abs(misses - np.median(misses))) > _MISMATCH * np.ptp(logs):
        return None
    return atmosphere._replace(log_pressures=log_pressures + np.median(misses))


def _fit(heights: Array, temperatures: Array) -> Chebyshev:
    """The degree rises only while that pays, so a bubble or a jump does not bend the fit."""
    distinct = np.unique(np.round((heights - heights.min()) / np.ptp(heights), 6)).size
    best, least = Chebyshev([np.median(temperatures)]), np.inf
    for degree in (k for k in _DEGREES if 3 * k < distinct):
        fit = Chebyshev.fit(heights, temperatures, degree)
        miss = np.median(np.abs(fit(heights) / temperatures - 1))
        if 10 * miss < least and least > 1e-14:
            best, least = fit, miss
    return best


def _potentials(problem: Problem, potential: Any) -> tuple[Array, tuple[float, float], bool]:
    """The potential in the typical cells, its range over the fluid, and whether it repeats along
    the periodic axes."""
    grid, cells = problem.grid, problem._typical.cells
    heights, ends, first = np.empty(cells.size), [], 0
    for index in slabs(grid.shape):
        part = grid._part(index)
        values = sampled("potential", potential, part.centers).ravel()
        inside = (first <= cells) & (cells < first + values.size)
        heights[inside], first = values[cells[inside] - first], first + values.size
        for corner in np.ndindex(*[2] * grid._dims):
            values = sampled("potential", potential, part._points([k - 0.5 for k in corner]))
            values = values[~part.solid & np.isfinite(values)]
            ends += [values.min(), values.max()] if values.size else []
    centre, is_periodic = (0.0,) * (grid._dims - 1), True
    for axis in np.flatnonzero(problem._periodic).tolist():
        lower, upper = (
            sampled("potential", potential, grid._side_points(axis, end, centre)) for end in (0, 1)
        )
        is_periodic &= not (np.abs(upper - lower) > 1e-9 * np.ptp(ends)).any()
    span = np.concatenate([heights, ends])
    return heights, (span.min(), span.max()), is_periodic
