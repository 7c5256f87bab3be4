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
    """A lake at rest, with an island and a step in its bed (after Bermúdez and Vázquez 1994).

    The surface is at a height of 1 in [0, 3] x [0, 2], and the run ends at t = 1. A scheme keeps it
    still only if its pressure and the slope of the bed balance exactly [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default (120, 80)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Bermúdez, A. and Vázquez, M. E. (1994). Upwind methods for hyperbolic conservation laws
       with source terms. Comput. Fluids 23, 1049-1071.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.lake(12))
    >>> bool(solution["speed"].max() < 1e-12)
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
    """A plane surface of water that circles once round a bowl (Thacker 1981).

    The bowl is a paraboloid in [-2, 2] x [-2, 2], and the water moves at a speed of 0.7 [1]_. Its
    shore wets and dries the bed all the time.

    Parameters
    ----------
    cells : int or tuple of int, default 100
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Thacker, W. C. (1981). Some exact solutions to the nonlinear shallow-water wave
       equations. J. Fluid Mech. 107, 499-508.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.thacker(16))
    >>> round(solution.error(), 1)
    0.1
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

    A discharge of 0.18 runs along [0, 25], over a bump of height 0.2 at x = 10, into water of depth
    0.33 [1]_. `exact` is the steady flow, which has formed by `t_end`.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Goutal, N. and Maurel, F. (1997). Proceedings of the 2nd workshop on dam-break wave
       simulation. Électricité de France.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.bump()
    >>> round(float(problem.exact(problem.grid.centers[0], 0)[0][0]), 4)  # the depth upstream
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
    """A flood in a sloping channel, which settles at its normal depth (Manning 1891).

    A unit discharge enters a channel of length 1000, with a slope of 0.002 and Manning's
    coefficient 0.03 [1]_. `exact` is the steady flow, which has formed by `t_end`.

    Parameters
    ----------
    cells : int, default 100
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Manning, R. (1891). On the flow of water in open channels and pipes. Trans. Inst. Civ.
       Eng. Ireland 20, 161-207.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.rough_channel()
    >>> round(problem.exact(problem.grid.centers[0], 0)[0], 3)  # the normal depth
    0.787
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
