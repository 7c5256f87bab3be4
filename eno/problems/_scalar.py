"""Scalar laws."""

import numpy as np

from .._core.checks import Array
from .._physics.boundaries import Periodic
from .._physics.equations.scalar import Advection, Burgers
from .._physics.problem import Problem
from ._parts import Cells, box, named, wrapped


@named
def advection_2d(cells: Cells = (32, 48)) -> Problem:
    """A cosine carried along the diagonal of a periodic square (Casper 1990, 6.1)."""
    grid = box((-1, 1), (-1, 1), cells=cells)
    return Problem(Advection((1, 1)), grid, _cosine, Periodic(), 2.0, exact=_cosine)


def _cosine(x: Array, y: Array, t: float = 0.0) -> Array:
    return 0.5 * np.cos(np.pi * (x + y - 2 * t)) + 0.5


@named
def burgers_2d(cells: Cells = (32, 48)) -> Problem:
    """A cosine that steepens, and would break at t = 1 / pi (Casper 1990, 6.3)."""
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
