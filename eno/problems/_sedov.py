"""The point blast and its self-similar solution."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from .._core.checks import Array, integer
from .._grids.cartesian import Grid
from .._physics.boundaries import Outflow
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._ducts import mirrors_and, round_a_point
from ._parts import Cells, box, named

_GAMMA = 1.4
_AMBIENT_PRESSURE = 1e-12


@named
def sedov(cells: Cells = 80, dims: int = 2) -> Problem:
    """A point blast in cold gas (Sedov 1959).

    The shock reaches a radius of 1 at t = 1 [1]_. The grid covers [0, 1.2] along each axis, with
    mirrors through the origin, and its corner cell holds all the energy. `exact` is in the closed
    form of [2]_.

    Parameters
    ----------
    cells : int or tuple of int, default 80
        The cells along each axis. One number is that along x, and makes square cells.
    dims : {1, 2, 3}, default 2
        The dimension: the blast is plane, cylindrical or spherical.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Sedov, L. I. (1959). Similarity and Dimensional Methods in Mechanics. Academic Press.
    .. [2] Kamm, J. R. and Timmes, F. X. (2007). On efficient generation of numerically robust Sedov
       solutions. Los Alamos report LA-UR-07-2849.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sedov(60, dims=1))
    >>> round(float(solution.grid.centers[0][solution["density"].argmax()]), 1)
    1.0
    """
    dims = integer("dims", dims, 1, 3)
    grid = box(*[(0, 1.2)] * dims, cells=cells)
    return _point_blast(grid, dims, 0.5**dims)


@named
def spherical_sedov(cells: Cells = 200, dims: int = 1) -> Problem:
    """A blast in three dimensions, on a grid that uses its symmetry (Sedov 1959).

    It is the blast of ``sedov(dims=3)``, whose shock reaches a radius of 1 at t = 1 [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default 200
        The cells along each axis. One number is that along x, and makes square cells.
    dims : {1, 2}, default 1
        1 is along the radius, and 2 is in (z, r).

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Sedov, L. I. (1959). Similarity and Dimensional Methods in Mechanics. Academic Press.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.spherical_sedov(40)
    >>> problem.grid.geometry
    'spherical'
    """
    return _point_blast(round_a_point(cells, dims, 1.2), 3, 1 / dims)


def _point_blast(grid: Grid, dims: int, share: float) -> Problem:
    """The grid covers this share of a space of `dims` dimensions."""
    radius, density, speed, pressure = _profile(dims)
    energy = pressure / (_GAMMA - 1) + density * speed**2 / 2
    ball = share * {1: 2, 2: np.pi, 3: 4 * np.pi / 3}[dims] * radius**dims
    initial = np.zeros((grid._dims + 2, *grid.shape))
    initial[0], initial[-1] = 1, _AMBIENT_PRESSURE
    total = math.fsum(np.diff(ball) * (energy[1:] + energy[:-1])) / 2  # BLAS rounds by its threads
    initial[-1].flat[0] = (_GAMMA - 1) * total / grid.volumes.flat[0]
    sides = mirrors_and(Outflow(), grid._dims)
    return Problem(Euler(_GAMMA), grid, initial, sides, 1.0, exact=partial(_blast, dims))


def _blast(dims: int, *x_and_t: Any) -> Any:
    *x, t = x_and_t
    if t <= 0:
        raise ValueError("at t = 0 the blast is a point, with no state to compare with")
    radius, front = np.sqrt(sum(line**2 for line in x)), t ** (2 / (dims + 2))
    table, *columns = _profile(dims)
    density, speed, pressure = (
        np.interp(radius / front, table, column, right=ahead)
        for column, ahead in zip(columns, (1, 0, 0), strict=True)
    )
    spreading = speed * front / t / np.maximum(radius, np.finfo(float).tiny)
    pressure = np.maximum(pressure * (front / t) ** 2, _AMBIENT_PRESSURE)
    return density, *(spreading * line for line in x), pressure


@cache
def _profile(dims: int) -> tuple[Array, Array, Array, Array]:
    """Radius, density, speed and pressure at t = 1, in the closed form of Kamm and Timmes (2007).

    Their x1 to x4 are linear in one parameter, and are all 1 at the shock.
    """
    g, j = _GAMMA, dims
    compression, spread = (g + 1) / (g - 1), 2 + j * (g - 1)
    a0, a2, a3 = 2 / (j + 2), (1 - g) / (2 * (g - 1) + j), j / (2 * (g - 1) + j)
    a1 = (j + 2) * g / spread * (2 * j * (2 - g) / (g * (j + 2) ** 2) - a2)
    a4, a5 = a1 * (j + 2) / (2 - g), -2 / (2 - g)

    x2 = np.linspace(1e-3, 1, 20001) ** (-1 / a2)  # which spaces the radii about evenly
    x1 = (x2 / compression + 1) * (g + 1) / (2 * g)
    x3 = ((j + 2) * (g + 1) - 2 * spread * x1) / ((j + 2) * (g + 1) - 2 * spread)
    x4 = (g + 1 - 2 * x1) / (g - 1)
    radius = x1**-a0 * x2**-a2 * x3**-a1
    radius[0] = 0
    return (
        radius,
        compression * x2**a3 * x3**a4 * x4**a5,
        2 * a0 / (g + 1) * x1 * radius,
        2 * a0**2 / (g + 1) * x1 ** (a0 * j) * x3 ** (a4 - 2 * a1) * x4 ** (1 + a5),
    )
