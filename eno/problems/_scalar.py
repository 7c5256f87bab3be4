"""Scalar laws."""

import numpy as np

from .._core.checks import Array
from .._physics.boundaries import Periodic
from .._physics.equations.scalar import Advection, Burgers
from .._physics.problem import Problem
from ._parts import Cells, box, named, wrapped


@named
def advection_2d(cells: Cells = (32, 48)) -> Problem:
    """A cosine carried along the diagonal of a periodic square (Casper 1990).

    On [-1, 1] x [-1, 1], u starts as (1 + cos(pi (x + y))) / 2, and moves at (1, 1) until t = 2
    ([1]_, section 6.1). It is smooth, so it shows the order of a scheme.

    Parameters
    ----------
    cells : int or tuple of int, default (32, 48)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advection_2d((16, 24)))
    >>> round(solution.error(), 2)
    0.05
    """
    grid = box((-1, 1), (-1, 1), cells=cells)
    return Problem(Advection((1, 1)), grid, _cosine, Periodic(), 2.0, exact=_cosine)


def _cosine(x: Array, y: Array, t: float = 0.0) -> Array:
    return 0.5 * np.cos(np.pi * (x + y - 2 * t)) + 0.5


@named
def burgers_2d(cells: Cells = (32, 48)) -> Problem:
    """A cosine that steepens under Burgers' equation in 2D (Casper 1990).

    It starts as `advection_2d` does ([1]_, section 6.3). The run ends at t = 0.15, while it is
    still smooth: it would break at t = 1 / pi.

    Parameters
    ----------
    cells : int or tuple of int, default (32, 48)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.burgers_2d((16, 24)))
    >>> round(solution.error(), 3)
    0.004
    """
    grid = box((-1, 1), (-1, 1), cells=cells)
    return Problem(Burgers(), grid, _cosine, Periodic(), 0.15, exact=_steepened_cosine)


def _steepened_cosine(x: Array, y: Array, t: float) -> Array:
    return 0.5 + 0.5 * burgers_sine(x + y - t + 0.5, t)


def burgers_sine(x: Array, t: float | Array) -> Array:
    """Burgers' equation from sin(pi x), also after the shock has formed at x = 1."""
    x = wrapped(x, 2)
    # The characteristic's foot is the first root of a concave function: Newton climbs to it.
    foot = np.zeros_like(x)
    for _ in range(100):
        miss = np.abs(x) - foot - t * np.sin(np.pi * foot)
        if np.abs(miss).max() < 1e-14:
            break
        foot += miss / (1 + np.pi * t * np.cos(np.pi * foot))
    return np.asarray(np.sign(x) * np.sin(np.pi * foot))
