"""The scalar tests of Otis (2010)."""

from dataclasses import replace

import numpy as np

from .._core.checks import Array
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, Outflow
from .._physics.equations.base import Equation
from .._physics.equations.scalar import Advection, Burgers
from .._physics.problem import Problem
from ._parts import Cells, box, named, riemann_problem

_SPIN = 0.25


@named
def advected_step(cells: int = 40) -> Problem:
    """A step carried slowly to the right (Otis 2010).

    On [-1, 1], u falls from 1 to 0 at x = -0.5, and moves at a speed of 1/4 until t = 2 ([1]_,
    section 3.1.1). A fixed stencil of high order overshoots there.

    Parameters
    ----------
    cells : int, default 40
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Otis, C. C. (2010). Comparative assessment of adaptive-stencil finite difference schemes
       for hyperbolic equations with jump discontinuities. Master's thesis, University of
       Pittsburgh.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advected_step(), "fd-upwind5")
    >>> round(float(solution["u"].max()), 2)
    1.11
    """
    return _step(Advection(0.25), cells)


@named
def burgers_step(cells: int = 40) -> Problem:
    """A single shock of Burgers' equation (Otis 2010).

    On [-1, 1], u falls from 1 to 0 at x = -0.5 ([1]_, section 3.1.2). The shock moves at a speed of
    1/2 until t = 2.

    Parameters
    ----------
    cells : int, default 40
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Otis, C. C. (2010). Comparative assessment of adaptive-stencil finite difference schemes
       for hyperbolic equations with jump discontinuities. Master's thesis, University of
       Pittsburgh.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.burgers_step())
    >>> int((solution["u"] > 0.5).sum())  # 30 of the 40 cells lie behind x = 0.5
    30
    """
    return _step(Burgers(), cells)


def _step(equation: Equation, cells: int) -> Problem:
    problem = riemann_problem(equation, 1, 0, Grid((-1, 1), cells=cells), -0.5, 2.0)
    return replace(problem, boundary={"xmin": Inflow(1), "xmax": Outflow()})


@named
def solid_rotation(cells: Cells = 100) -> Problem:
    """Three bodies turned once about the origin (Otis 2010).

    The velocity in [-1, 1] x [-1, 1] is (-y, x) / 4 ([1]_, section 3.2.1). Otis only pictures the
    bodies. These are the slotted disc, cone and hump of [2]_.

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
    .. [1] Otis, C. C. (2010). Comparative assessment of adaptive-stencil finite difference schemes
       for hyperbolic equations with jump discontinuities. Master's thesis, University of
       Pittsburgh.
    .. [2] LeVeque, R. J. (1996). High-resolution conservative algorithms for advection in
       incompressible flow. SIAM J. Numer. Anal. 33, 627-665.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.solid_rotation(20))
    >>> round(solution.error(), 1)
    0.3
    """
    grid = box((-1, 1), (-1, 1), cells=cells)
    return Problem(Advection(_rotation), grid, _bodies, Inflow(0), 2 * np.pi / _SPIN, exact=_bodies)


def _rotation(x: Array, y: Array) -> tuple[Array, Array]:
    return -_SPIN * y, _SPIN * x


def _bodies(x: Array, y: Array, t: float = 0.0) -> Array:
    z = (x + 1j * y) * np.exp(-1j * _SPIN * t)
    disc, cone, hump = (np.minimum(np.abs(z - centre) / 0.3, 1) for centre in (0.5j, -0.5j, -0.5))
    slot = (np.abs(z.real) < 0.05) & (z.imag < 0.7)
    return np.asarray(((disc < 1) & ~slot) + (1 - cone) + (1 + np.cos(np.pi * hump)) / 4)
