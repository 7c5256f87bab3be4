"""Shallow water, sound, and laws that are given by their flux alone."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, Wall
from .._physics.equations.linear_system import LinearSystem
from .._physics.equations.shallow_water import ShallowWater
from .._physics.equations.user_law import ConservationLaw
from .._physics.problem import Problem
from ._parts import Cells, box, named, riemann_problem, wrapped


@named
def dam_break(cells: int = 200, tailwater: float = 0.1) -> Problem:
    """A dam that breaks, onto shallower water or a dry bed (Stoker 1957; Ritter 1892).

    Water of depth 1 fills the left half of [-5, 5], and the run ends at t = 0.6. A bore runs into
    shallower water [1]_, but on a dry bed there is only a rarefaction [2]_.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    tailwater : float, default 0.1
        The depth on the right, which may be 0.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Stoker, J. J. (1957). Water Waves. Interscience.
    .. [2] Ritter, A. (1892). Die Fortpflanzung der Wasserwellen. Z. Ver. Dtsch. Ing. 36, 947-954.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.dam_break(100))
    >>> round(float(solution["depth"][65]), 2)  # behind the bore
    0.4
    """
    states = (1, 0), (number("tailwater", tailwater, at_least=0), 0)
    return riemann_problem(ShallowWater(), *states, Grid((-5, 5), cells=cells), 0.0, 0.6)


@named
def acoustics(cells: int = 200) -> Problem:
    """A pulse of sound that splits and echoes between walls (d'Alembert 1747).

    The pulse starts at x = 0.4 in [0, 1]. Its halves move each way at a speed of 2 [1]_, and both
    have echoed by t = 0.4.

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
    .. [1] d'Alembert, J. (1747). Recherches sur la courbe que forme une corde tendue mise en
       vibration.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.acoustics(100))
    >>> round(float(solution["pressure"].max()), 1)  # half the first height
    0.5
    """
    sound = LinearSystem([[0, 4], [1, 0]], variables=("pressure", "velocity"), vector="velocity")
    return Problem(sound, Grid((0, 1), cells=cells), _echoes, Wall(), 0.4, exact=_echoes)


def _echoes(x: Array, t: float = 0.0) -> Any:
    forward, backward = (
        np.exp(-300 * (np.abs(wrapped(x - speed * t, 2)) - 0.4) ** 2) / 2 for speed in (2, -2)
    )
    return forward + backward, (forward - backward) / 2


@named
def traffic(cells: int = 200, behind: float = 1.0, ahead: float = 0.0) -> Problem:
    """A queue of cars at a light that turns green (Lighthill and Whitham 1955).

    The density of cars has the flux density (1 - density) [1]_. It jumps at the middle of [-1, 1],
    and the run ends at t = 0.8.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    behind : float, default 1
        The density behind the light. 1 is bumper to bumper.
    ahead : float, default 0
        The density ahead of it. More than `behind` makes a jam, which is a shock.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Lighthill, M. J. and Whitham, G. B. (1955). On kinematic waves II. A theory of traffic
       flow on long crowded roads. Proc. R. Soc. A 229, 317-345.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.traffic(50))
    >>> round(solution.error(), 2)
    0.01
    """
    road = ConservationLaw(_cars_per_time, ["density"], wave_speeds=_speed_of_news)
    return riemann_problem(road, behind, ahead, Grid((-1, 1), cells=cells), 0.0, 0.8)


def _cars_per_time(density: Array) -> Array:
    return density * (1 - density)


def _speed_of_news(density: Array) -> Array:
    return 1 - 2 * density


@named
def quartic(cells: int = 200, left: float = 2.0, right: float = -2.0) -> Problem:
    """A Riemann problem for a flux with two inflections (Shu and Osher 1989).

    The flux is (u^2 - 1) (u^2 - 4) / 4 on [-1, 1] ([1]_, example 1). From 2 to -2 the solution has
    two shocks and a fan. From -3 to 3 a standing shock parts two fans.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    left : float, default 2
        The value of u for x < 0.
    right : float, default -2
        The value of u for x > 0.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.quartic(100, left=-3, right=3))
    >>> round(solution.error(), 2)
    0.03
    """
    law = ConservationLaw(_quartic_flux, 1, wave_speeds=_quartic_speed)
    fastest = np.abs(
        _quartic_speed(np.linspace(number("left", left), number("right", right)))
    ).max()
    return riemann_problem(
        law, left, right, Grid((-1, 1), cells=cells), 0.0, 0.9 / max(fastest, 0.75)
    )


def _quartic_flux(u: Array) -> Array:
    return (u**2 - 1) * (u**2 - 4) / 4


def _quartic_speed(u: Array) -> Array:
    return u * (u**2 - 2.5)


@named
def burgers_system(cells: Cells = 100) -> Problem:
    """A cone that steepens under a system of two Burgers' equations (Otis 2010).

    The law on [-1, 1] x [-1, 1] is that of section 3.2.2 in [1]_::

        (u, v)_t + (u u, u v)_x + (u v, v v)_y = 0

    Otis only pictures the initial data. Here they are a cone with v = u / 2, and the run ends at
    t = 0.5.

    Parameters
    ----------
    cells : int or tuple of int, default 100
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Otis, C. C. (2010). Comparative assessment of adaptive-stencil finite difference schemes
       for hyperbolic equations with jump discontinuities. Master's thesis, University of
       Pittsburgh.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.burgers_system(20)
    >>> problem.grid.shape, problem.t_end
    ((20, 20), 0.5)
    """
    law = ConservationLaw(
        [partial(_carried, axis) for axis in (0, 1)],
        ("u", "v"),
        wave_speeds=[partial(_carrying_speeds, axis) for axis in (0, 1)],
        eigenvectors=[partial(_carried_waves, axis) for axis in (0, 1)],
    )
    return Problem(law, box((-1, 1), (-1, 1), cells=cells), _cone, Inflow((0, 0)), 0.5)


def _carried(axis: int, q: Array) -> Array:
    return np.asarray(q[axis] * q)


def _carrying_speeds(axis: int, q: Array) -> Any:
    return np.minimum(q[axis], 2 * q[axis]), np.maximum(q[axis], 2 * q[axis])


def _carried_waves(axis: int, q: Array) -> Array:
    """The fast wave stretches q, and the slow one shears it."""
    size = np.hypot(*q)
    stretch = np.where(np.abs(q[axis]) > 0.01 * size, q / size, 0)
    shear = np.broadcast_to(np.eye(2)[1 - axis, :, None], q.shape)
    return np.where(q[axis] > 0, np.stack([shear, stretch], 1), np.stack([stretch, shear], 1))


def _cone(x: Array, y: Array) -> Any:
    height = np.maximum(1 - np.hypot(x + 0.3, y + 0.3) / 0.5, 0)
    return height, height / 2
