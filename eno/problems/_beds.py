"""Shallow water over a bed."""

from typing import Any

import numpy as np

from .._core.checks import Array
from .._grids.cartesian import Grid
from .._physics.boundaries import GhostState, Outflow, Wall
from .._physics.equations.convex_hull import bisect
from .._physics.equations.shallow_water import ShallowWater
from .._physics.problem import Problem
from ._parts import Cells, box, named

_GRAVITY = ShallowWater().gravity
_DISCHARGE, _TAILWATER = 0.18, 0.33
_SLOPE, _MANNING = 0.002, 0.03
_NORMAL_DEPTH = (_MANNING / _SLOPE**0.5) ** 0.6  # of a unit discharge
_FREQUENCY = (0.2 * _GRAVITY) ** 0.5


@named
def lake(cells: Cells = (120, 80)) -> Problem:
    """A lake at rest, with a step in its bed and an island (after Bermúdez and Vázquez 1994).

    Parameters
    ----------
    cells : int or pair of int

    Examples
    --------
    >>> bool(eno.solve(lake(30))["speed"].max() < 1e-12)
    True
    """
    grid = box((0, 3), (0, 2), cells=cells)
    return Problem(ShallowWater(bed=_island), grid, _level, Wall(), 1.0, exact=_level)


def _island(x: Array, y: Array) -> Any:
    return 1.5 * np.exp(-4 * ((x - 1) ** 2 + (y - 0.9) ** 2)) + 0.5 * (x + 0.3 * y > 2.5)


def _level(x: Array, y: Array, t: float = 0.0) -> Any:
    return np.maximum(1 - _island(x, y), 0), 0, 0


@named
def thacker(cells: Cells = 100) -> Problem:
    """A plane surface that circles once round a paraboloid, at a speed of 0.7 (Thacker 1981).

    Parameters
    ----------
    cells : int or pair of int

    Examples
    --------
    >>> eno.solve(thacker(40)).error() < 0.02
    True
    """
    grid, period = box((-2, 2), (-2, 2), cells=cells), 2 * np.pi / _FREQUENCY
    return Problem(ShallowWater(bed=_bowl), grid, _sloshing, Wall(), period, exact=_sloshing)


def _bowl(x: Array, y: Array) -> Array:
    return 0.1 * (x**2 + y**2 - 1)


def _sloshing(x: Array, y: Array, t: float = 0.0) -> Any:
    a, b = 0.5 * np.cos(_FREQUENCY * t), 0.5 * np.sin(_FREQUENCY * t)
    return np.maximum(-_bowl(x - a, y - b), 0), -_FREQUENCY * b, _FREQUENCY * a


@named
def bump(cells: int = 200) -> Problem:
    """A stream that turns critical on a bump, and jumps behind it (Goutal and Maurel 1997).

    `exact` is the steady flow, which has formed by `t_end`.

    Parameters
    ----------
    cells : int

    Examples
    --------
    >>> round(float(bump().exact(np.array([2.0]), 0)[0][0]), 4)
    0.4137
    """
    sides = {"xmin": GhostState(_feed_bump), "xmax": Outflow(depth=_TAILWATER)}
    water, grid = ShallowWater(bed=_hump), Grid((0, 25), cells=cells)
    return Problem(water, grid, _over_hump_at_rest, sides, 250.0, exact=_over_hump)


def _hump(x: Array) -> Array:
    return np.maximum(0, 0.2 - 0.05 * (x - 10) ** 2)


def _feed_bump(inside: Array, x: Array, t: float) -> Any:
    return inside[0], _DISCHARGE / inside[0]


def _over_hump_at_rest(x: Array) -> Any:
    return _TAILWATER - _hump(x), 0


def _over_hump(x: Array, t: float) -> Any:
    critical = (_DISCHARGE**2 / _GRAVITY) ** (1 / 3)

    def energy(depth: Any) -> Any:
        return depth + critical**3 / (2 * depth**2)

    def thrust(depth: Array) -> Array:
        return np.asarray(critical**3 / depth + depth**2 / 2)

    def depth_at(head: float, far: float) -> Array:
        """Between the critical depth and one that is far from it."""
        ends = np.full_like(x, critical), np.full_like(x, far)
        return bisect(lambda h: energy(h) < head - _hump(x), *ends)[0]

    upstream, downstream = 0.2 + 1.5 * critical, depth_at(energy(_TAILWATER), 1)
    fast = depth_at(upstream, 0.01)
    depth = np.where((x < 12) & (thrust(fast) > thrust(downstream)) & (x > 10), fast, downstream)
    depth = np.where(x > 10, depth, depth_at(upstream, 1))
    return depth, _DISCHARGE / depth


@named
def rough_channel(cells: int = 100) -> Problem:
    """A unit discharge that floods a sloping channel, and settles at its normal depth (Manning
    1891).

    `exact` is that steady flow, which has formed by `t_end`.

    Parameters
    ----------
    cells : int

    Examples
    --------
    >>> eno.solve(rough_channel(20)).error("linf") < 1e-3
    True
    """
    water, grid = ShallowWater(bed=_incline, manning=_MANNING), Grid((0, 1000), cells=cells)
    sides = {"xmin": GhostState(_feed_channel), "xmax": Outflow(depth=_NORMAL_DEPTH)}
    return Problem(water, grid, (0.3, 0), sides, 4000.0, exact=_normal_flow)


def _incline(x: Array) -> Array:
    return _SLOPE * (1000 - x)


def _feed_channel(inside: Array, x: Array, t: float) -> Any:
    return inside[0], 1 / inside[0]


def _normal_flow(x: Array, t: float) -> Any:
    return _NORMAL_DEPTH, 1 / _NORMAL_DEPTH
