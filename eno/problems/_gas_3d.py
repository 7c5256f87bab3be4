"""The Euler equations in three dimensions."""

from typing import Any

from .._core.checks import Array
from .._physics.boundaries import Outflow
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named


@named
def blast_3d(cells: Cells = 64) -> Problem:
    """A sphere of gas that bursts, with the states of Sod's tube (Toro 2009).

    The sphere has a radius of 0.4, in the middle of a cube of side 2, and the run ends at t = 0.25
    [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default 64
        The cells along each axis. One number is that along x, and makes cubes.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Toro, E. F. (2009). Riemann Solvers and Numerical Methods for Fluid Dynamics, 3rd
       edition. Springer.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.blast_3d(8)
    >>> problem.grid.shape
    (8, 8, 8)
    """
    return Problem(Euler(), box(*[(-1, 1)] * 3, cells=cells), _sphere, Outflow(), 0.25)


def _sphere(x: Array, y: Array, z: Array) -> Any:
    return either(x**2 + y**2 + z**2 < 0.4**2, (1, 0, 0, 0, 1), (0.125, 0, 0, 0, 0.1))
