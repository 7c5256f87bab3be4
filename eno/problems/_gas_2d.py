"""The Euler equations in two dimensions."""

from itertools import product
from typing import Any

import numpy as np

from .._core.checks import Array, Mask
from .._physics.boundaries import Inflow, Outflow, Periodic, Piecewise, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named, wrapped

_WEDGE_TIP = 1 / 6
_BEHIND_MACH_10 = (8.0, 8.25 * 3**0.5 / 2, -8.25 / 2, 116.5)


@named
def quadrants(cells: Cells = (200, 200)) -> Problem:
    """Four shocks that meet at a point (Schulz-Rinne, Collins and Glaz 1993).

    Four states of a gas meet at (0.8, 0.8) in the unit square, and the run ends at t = 0.8 ([1]_,
    configuration 3). With little dissipation, the slip lines roll up into vortices.

    Parameters
    ----------
    cells : int or tuple of int, default (200, 200)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Schulz-Rinne, C. W., Collins, J. P. and Glaz, H. M. (1993). Numerical solution of the
       Riemann problem for two-dimensional gas dynamics. SIAM J. Sci. Comput. 14, 1394-1414.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.quadrants(20))
    >>> round(float(solution["density"].max()), 1)
    1.5
    """
    return Problem(Euler(), box((0, 1), (0, 1), cells=cells), _four_states, Outflow(), 0.8)


def _four_states(x: Array, y: Array) -> Any:
    speed = 4 / 11**0.5
    upper = either(x > 0.8, (1.5, 0, 0, 1.5), (33 / 62, speed, 0, 0.3))
    lower = either(x > 0.8, (33 / 62, 0, speed, 0.3), (77 / 558, speed, speed, 9 / 310))
    return either(y > 0.8, upper, lower)


@named
def double_mach(cells: Cells = (480, 120)) -> Problem:
    """A Mach 10 shock that meets a wall at 60 degrees (Woodward and Colella 1984).

    The wall is the lower side of [0, 4] x [0, 1] from x = 1/6 on, and the run ends at t = 0.2 [1]_.
    The reflection has two Mach stems, and a jet along the wall.

    Parameters
    ----------
    cells : int or tuple of int, default (480, 120)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Woodward, P. and Colella, P. (1984). The numerical simulation of two-dimensional fluid
       flow with strong shocks. J. Comput. Phys. 54, 115-173.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.double_mach(240)
    >>> problem.grid.shape
    (240, 60)
    """
    boundary = {
        "xmin": Inflow(_BEHIND_MACH_10),
        "xmax": Outflow(),
        "ymin": Piecewise(_before_wedge, Inflow(_BEHIND_MACH_10), Wall()),
        "ymax": Inflow(_oblique_shock),
    }
    return Problem(Euler(), box((0, 4), (0, 1), cells=cells), _oblique_shock, boundary, 0.2)


def _before_wedge(x: Array, y: Array) -> Mask:
    return x < _WEDGE_TIP


def _oblique_shock(x: Array, y: Array, t: float = 0.0) -> Any:
    return either(x < _WEDGE_TIP + (y + 20 * t) / 3**0.5, _BEHIND_MACH_10, (1.4, 0, 0, 1))


@named
def isentropic_vortex(cells: Cells = (80, 80)) -> Problem:
    """A smooth vortex that drifts across a periodic square unchanged (Shu 1998).

    It has a strength of 5, and moves at (1, 1) in [-5, 5] x [-5, 5] until t = 2 [1]_. It shows the
    order of a scheme for a gas in 2D.

    Parameters
    ----------
    cells : int or tuple of int, default (80, 80)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Shu, C.-W. (1998). Essentially non-oscillatory and weighted essentially non-oscillatory
       schemes for hyperbolic conservation laws. Lecture Notes in Mathematics 1697, 325-432.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.isentropic_vortex(24), "fd-weno5")
    >>> round(solution.error("l1", "density"), 1)
    0.2
    """
    grid = box((-5, 5), (-5, 5), cells=cells)
    return Problem(Euler(), grid, _vortex, Periodic(), 2.0, exact=_vortex)


def _vortex(x: Array, y: Array, t: float = 0.0) -> Any:
    gamma, strength = 1.4, 5 / (2 * np.pi)
    x, y = wrapped(x - t, 10), wrapped(y - t, 10)
    u, v, temperature = np.ones((3, *x.shape))
    # With its nearest periodic images, which would otherwise leave a jump of 5e-5 at the sides.
    for dx, dy in product((x, x - np.copysign(10, x)), (y, y - np.copysign(10, y))):
        swirl = strength * np.exp((1 - dx**2 - dy**2) / 2)
        u, v = u - dy * swirl, v + dx * swirl
        temperature = temperature - (gamma - 1) / (2 * gamma) * swirl**2
    density = temperature ** (1 / (gamma - 1))
    return density, u, v, density * temperature
