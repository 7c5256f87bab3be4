"""The Euler equations on curvilinear grids."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._grids.curvilinear import CurvilinearGrid
from .._physics.boundaries import Inflow, Outflow, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named

_STILL_AIR = (1.0, 0.0, 0.0, 1.0)
_SOUND = 1.4**0.5


@named
def obstacle(cells: Cells = (120, 80)) -> Problem:
    """A Mach 3 shock that passes over a smooth hill (Casper 1990).

    The grid follows the hill, which is 3/8 high in [0, 1.5] x [0, 1]. The shock starts at x = 0.3,
    and the run ends at t = 0.32 ([1]_, section 6.4).

    Parameters
    ----------
    cells : int or tuple of int, default (120, 80)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.obstacle(30)
    >>> problem.grid
    CurvilinearGrid(cells=(30, 20))
    """
    bounds = (0, 1.5), (0, 1)
    grid = CurvilinearGrid.from_mapping(_hill, *bounds, cells=box(*bounds, cells=cells).shape)
    behind = Euler().behind_shock(_STILL_AIR, 3)
    boundary = {"xmin": Inflow(behind), "xmax": Outflow(), "ymin": Wall(), "ymax": Outflow()}
    return Problem(Euler(), grid, partial(_plane_shock, behind, 0.3, 3), boundary, 0.32)


def _hill(xi: Array, eta: Array) -> tuple[Array, Array]:
    height = np.where(np.abs(xi - 0.75) < 0.375, 1 + np.cos(4 * np.pi * xi / 1.5), 0)
    return xi, eta + 3 / 16 * (1 - eta) * height


def _plane_shock(
    behind: tuple[float, ...], start: float, mach: float, x: Array, y: Array, t: float = 0.0
) -> Any:
    return either(x < start + mach * _SOUND * t, behind, _STILL_AIR)


@named
def mach_reflection(cells: Cells = (180, 40), mach: float = 2.87, angle: float = 40.0) -> Problem:
    """A moving shock that meets a wedge (Casper 1990).

    It reaches the wedge's tip, the origin, at t = 0, so the flow depends on x / t and y / t alone
    ([1]_, section 6.5). The grid is Schwarz and Christoffel's for the corner, and is given as nodes
    only.

    Parameters
    ----------
    cells : int or tuple of int, default (180, 40)
        The cells along and across the flow. One number has 2/9 as many across.
    mach : float, default 2.87
        The shock's Mach number, above 1. Casper takes 2.87 and 3.72.
    angle : float, default 40
        The wedge's angle, between 0 and 90 degrees.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.mach_reflection(45, mach=3.72)
    >>> problem.grid
    CurvilinearGrid(cells=(45, 10))
    """
    mach, slope = number("mach", mach, above=1), _slope(angle)
    along, across = box((0, 4.5), (0, 1), cells=cells).shape
    before = max(round(along / 6), 1)
    zeta = 1.2 * np.add.outer(
        (np.arange(along + 1) - before) / along, 1j * np.linspace(0, 2 / 9, across + 1)
    )
    z = np.exp(1j * slope) * zeta ** (1 - slope / np.pi)
    z.imag[: before + 1, 0] = 0
    behind = Euler().behind_shock(_STILL_AIR, mach)
    shock = partial(_plane_shock, behind, 0.0, mach)
    boundary = {"xmin": Inflow(behind), "xmax": Outflow(), "ymin": Wall(), "ymax": Inflow(shock)}
    t_end = 0.78 * np.cos(slope) / (mach * _SOUND)
    return Problem(Euler(), CurvilinearGrid.from_nodes(z.real, z.imag), shock, boundary, t_end)


def _slope(angle: float) -> float:
    if not 0 < number("angle", angle) < 90:
        raise ValueError(f"angle must be between 0 and 90 degrees, not {angle:g}")
    return float(np.radians(angle))


@named
def ramp(cells: Cells = (120, 80), mach: float = 2.0, angle: float = 10.0) -> Problem:
    """A supersonic stream that a ramp turns through an oblique shock (NACA 1953).

    The ramp starts at the origin, and is the side "ymin". The stream has a density of 1.4 and a
    pressure of 1. `exact` is the steady flow, which has formed by `t_end` [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default (120, 80)
        The cells along and across the flow. One number has 2/3 as many across.
    mach : float, default 2
        The stream's Mach number, above 1.
    angle : float, default 10
        The ramp's angle in degrees, small enough for the shock to stay attached.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Ames Research Staff (1953). Equations, tables, and charts for compressible flow. NACA
       Report 1135.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.ramp(30)
    >>> round(float(problem.exact(*problem.grid.centers, 0)[3].max()), 3)  # the pressure on it
    1.707
    """
    mach, slope = number("mach", mach, above=1), _slope(angle)
    along, across = box((0, 1.5), (0, 1), cells=cells).shape
    before = max(round(along / 6), 1)
    bounds = (-1.5 * before / along, 1.5 * (along - before) / along), (0, 1.5)
    grid = CurvilinearGrid.from_mapping(partial(_sheared, slope), *bounds, cells=(along, across))
    stream = (1.4, mach, 0.0, 1.0)
    shock = Euler().oblique_shock(stream, angle)
    exact = partial(_steady_shock, stream, shock.behind, np.radians(shock.angle))
    boundary = {"xmin": Inflow(stream), "xmax": Outflow(), "ymin": Wall(), "ymax": Outflow()}
    return Problem(Euler(), grid, stream, boundary, 6 / mach, exact=exact)


def _sheared(slope: float, xi: Array, eta: Array) -> tuple[Array, Array]:
    return xi, eta + np.tan(slope) * np.maximum(xi, 0)


def _steady_shock(
    ahead: tuple[float, ...], behind: tuple[float, ...], angle: float, x: Array, y: Array, t: float
) -> Any:
    return either(y < np.tan(angle) * x, behind, ahead)


@named
def cylinder(cells: Cells = (120, 60), mach: float = 3.0) -> Problem:
    """The bow shock in front of a cylinder (Jiang and Shu 1996).

    The cylinder has a radius of 1, and is the side "ymin" [1]_. The stream has a density of 1.4 and
    a pressure of 1. Some Riemann solvers grow a carbuncle on this shock.

    Parameters
    ----------
    cells : int or tuple of int, default (120, 60)
        The cells round the cylinder, and outward. One number has half as many outward.
    mach : float, default 3
        The stream's Mach number, above 1.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Jiang, G.-S. and Shu, C.-W. (1996). Efficient implementation of weighted ENO schemes. J.
       Comput. Phys. 126, 202-228.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.cylinder(40, mach=8)
    >>> problem.grid
    CurvilinearGrid(cells=(40, 20))
    """
    stream = (1.4, number("mach", mach, above=1), 0.0, 1.0)
    shape = box((0, 2), (0, 1), cells=cells).shape
    grid = CurvilinearGrid.from_mapping(_round_cylinder, (-1, 1), (0, 1), cells=shape)
    boundary = {"x": Outflow(), "ymin": Wall(), "ymax": Inflow(stream)}
    return Problem(Euler(), grid, stream, boundary, 24 / mach)


def _round_cylinder(xi: Array, eta: Array) -> tuple[Array, Array]:
    angle = 5 * np.pi / 12 * xi
    return -(1 + 2 * eta) * np.cos(angle), (1 + 5 * eta) * np.sin(angle)


@named
def supersonic_vortex(cells: Cells = (80, 16)) -> Problem:
    """Smooth, steady flow between two circular walls (Aftosmis et al. 1995).

    The gas turns through a quarter circle between the radii 1 and 1.384, at Mach 2.25 on the inner
    wall [1]_. It shows whether a scheme keeps its order at a curved wall.

    Parameters
    ----------
    cells : int or tuple of int, default (80, 16)
        The cells along and across the flow. One number has a fifth as many across.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Aftosmis, M., Gaitonde, D. and Tavares, T. S. (1995). Behavior of linear reconstruction
       techniques on unstructured meshes. AIAA J. 33, 2038-2049.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.supersonic_vortex(20)
    >>> problem.grid
    CurvilinearGrid(cells=(20, 4))
    """
    shape = box((0, 5), (0, 1), cells=cells).shape
    grid = CurvilinearGrid.from_mapping(_polar, (0, np.pi / 2), (1, 1.384), cells=shape)
    boundary = {"xmin": Inflow(_free_vortex), "xmax": Outflow(), "y": Wall()}
    return Problem(Euler(), grid, _free_vortex, boundary, 2.0, exact=_free_vortex)


def _polar(angle: Array, radius: Array) -> tuple[Array, Array]:
    return radius * np.cos(angle), radius * np.sin(angle)


def _free_vortex(x: Array, y: Array, t: float = 0.0) -> Any:
    mach, squared_radius = 2.25, x**2 + y**2  # at the inner wall, where the speed of sound is 1
    density = (1 + 0.2 * mach**2 * (1 - 1 / squared_radius)) ** 2.5
    return density, -mach * y / squared_radius, mach * x / squared_radius, density**1.4 / 1.4
