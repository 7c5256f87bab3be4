"""The scalar and two-dimensional examples of Shu and Osher (1989)."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import riemann
from .._core.checks import Array, finite_array, number, one_of
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, Outflow, Periodic
from .._physics.equations.euler import Euler
from .._physics.equations.scalar import Advection, BuckleyLeverett, Burgers, BurgersAlongX
from .._physics.problem import Problem
from ._parts import Cells, box, either, named, self_similar, wrapped
from ._scalar import burgers_sine


@named
def buckley_leverett(cells: int = 200) -> Problem:
    """A slug of water in oil, with a flux that is not convex (Shu and Osher 1989).

    On [-1, 1], u is 1 between -1/2 and 0, and 0 elsewhere ([1]_, example 1). Each edge becomes a
    shock joined to a fan. The run ends at t = 0.4, and `exact` holds until the two waves meet at
    t = 0.472.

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
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.buckley_leverett(100)
    >>> problem.equation, problem.t_end
    (BuckleyLeverett(), 0.4)
    """
    grid = Grid((-1, 1), cells=cells)
    return Problem(BuckleyLeverett(), grid, partial(_slug, t=0.0), Outflow(), 0.4, exact=_slug)


def _slug(x: Array, t: float) -> Array:
    back, front = (riemann.solve(BuckleyLeverett(), *states) for states in ((0, 1), (1, 0)))
    if t * back.waves[-1].speeds[1] > 0.5:
        raise ValueError("the exact solution ends at t = 0.472, when the two waves meet")
    return np.asarray(np.where(x < 0, self_similar(back, -0.5, x, t), self_similar(front, 0, x, t)))


def _square(x: Array) -> Array:
    return np.where(np.abs(x) <= 1 / 3, 1.0, 0.0)


def _gaussian(x: Array) -> Array:
    return np.exp(-300 * x**2)


def _ellipse(x: Array) -> Array:
    return np.sqrt(np.maximum(1 - (10 / 3 * x) ** 2, 0))


def _harten(x: Array) -> Array:
    x = wrapped(x - 0.5, 2)
    pieces = [-x * np.sin(1.5 * np.pi * x**2), np.abs(np.sin(2 * np.pi * x))]
    return np.select([x < -1 / 3, x < 1 / 3], pieces, 2 * x - 1 - np.sin(3 * np.pi * x) / 6)


_PROFILES = {
    "square": (_square, 3.2),
    "gaussian": (_gaussian, 1.2),
    "ellipse": (_ellipse, 1.2),
    "harten": (_harten, 8.0),
}


@named
def advected_profile(cells: int = 100, profile: str = "square") -> Problem:
    """A shape carried round a periodic line (Shu and Osher 1989).

    It moves along [-1, 1] at a speed of 1 ([1]_, example 2), so any change of its shape is an error
    of the scheme.

    Parameters
    ----------
    cells : int, default 100
        The number of cells.
    profile : {"square", "gaussian", "ellipse", "harten"}, default "square"
        The shape. The last has jumps, kinks and smooth parts. The runs end at t = 3.2, 1.2, 1.2 and
        8.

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
    >>> solution = eno.solve(eno.problems.advected_profile(100, profile="gaussian"))
    >>> round(float(solution["u"].max()), 2)  # from a height of 1
    0.71
    """
    shape, t_end = _PROFILES[one_of("profile", profile, _PROFILES)]
    grid = Grid((-1, 1), cells=cells)
    return Problem(Advection(1), grid, shape, Periodic(), t_end, exact=partial(_carried, shape))


def _carried(shape: Callable[[Array], Array], x: Array, t: float) -> Array:
    return shape(wrapped(x - t, 2))


@named
def burgers_quadrants(cells: Cells = 80, states: Sequence[float] = (-1, -0.2, 0.5, 0.8)) -> Problem:
    """A Riemann problem for Burgers' equation in 2D (Shu and Osher 1989).

    Each quadrant of [-1, 1] x [-1, 1] starts with one value, and the run ends at t = 1 ([1]_,
    example 3).

    Parameters
    ----------
    cells : int or tuple of int, default 80
        The cells along each axis. One number is that along x, and makes square cells.
    states : sequence of float, default (-1, -0.2, 0.5, 0.8)
        The four values, anticlockwise from the upper right quadrant.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.burgers_quadrants(20))
    >>> round(float(solution["u"].max()), 1)
    0.8
    """
    values = finite_array("states", states)
    if values.shape != (4,):
        raise ValueError(f"states needs four numbers, not {states!r}")
    initial = partial(_by_quadrant, *values.tolist())
    return Problem(Burgers(), box((-1, 1), (-1, 1), cells=cells), initial, Outflow(), 1.0)


def _by_quadrant(a: float, b: float, c: float, d: float, x: Array, y: Array) -> Array:
    return np.where(y > 0, np.where(x > 0, a, b), np.where(x > 0, d, c))


@named
def burgers_layer(cells: Cells = (30, 30), mean: float = 0.0, amplitude: float = 5.0) -> Problem:
    """A steady shock that dissolves toward an inflow (Shu and Osher 1989).

    The law is u_t + (u^2 / 2)_x + u_y = 0 on [0, 2 pi] x [0, 1], and u = mean + amplitude sin(x)
    enters at y = 0 ([1]_, example 4). The state is steady from t = 1 on, and the run ends at t = 2.

    Parameters
    ----------
    cells : int or tuple of int, default (30, 30)
        The cells along each axis. One number is that along x, and makes square cells.
    mean : float, default 0
        That of the inflow, which is the slope of the shock.
    amplitude : float, default 5
        That of the inflow, above 0. The shock starts at y = 1 / amplitude.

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
    >>> problem = eno.problems.burgers_layer((30, 10), amplitude=2)
    >>> problem.grid.shape, problem.t_end
    ((30, 10), 2.0)
    """
    exact = partial(_layer, number("mean", mean), number("amplitude", amplitude, above=0))
    grid = Grid((0, 2 * np.pi), (0, 1), cells=cells)
    boundary = {"x": Periodic(), "ymin": Inflow(exact), "ymax": Outflow()}
    return Problem(BurgersAlongX(), grid, partial(exact, t=0.0), boundary, 2.0, exact=exact)


def _layer(mean: float, amplitude: float, x: Array, y: Array, t: float) -> Array:
    age = np.clip(y, -0.5 / amplitude, t)  # below the inflow, go back only while it is smooth
    return mean + amplitude * burgers_sine((x - mean * age) / np.pi, amplitude * age / np.pi)


@named
def advected_disc(cells: Cells = (40, 20)) -> Problem:
    """A disc carried along the diagonal on oblong cells (Shu and Osher 1989).

    It goes twice round the periodic unit square, until t = 2 ([1]_, example 5). A smeared or
    distorted edge is an error of the scheme.

    Parameters
    ----------
    cells : int or tuple of int, default (40, 20)
        The cells along each axis. One number is that along x, and makes square cells.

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
    >>> solution = eno.solve(eno.problems.advected_disc((20, 10)))
    >>> round(solution.error(), 1)
    0.2
    """
    grid = box((0, 1), (0, 1), cells=cells)
    return Problem(Advection((1, 1)), grid, _disc, Periodic(), 2.0, exact=_disc)


def _disc(x: Array, y: Array, t: float = 0.0) -> Array:
    return np.where(wrapped(x - 0.5 - t, 1) ** 2 + wrapped(y - 0.5 - t, 1) ** 2 <= 1 / 8, 1.0, 0.0)


@named
def shock_vorticity(cells: Cells = (120, 80)) -> Problem:
    """A Mach 8 shock that runs into an oblique shear wave (Shu and Osher 1989).

    The shock starts at x = -1 in [-1.5, 1.5] x [-1, 1], which is periodic in y. The wave lies at 30
    degrees to it, and the run ends at t = 0.2 ([1]_, example 9).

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
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.shock_vorticity(30)
    >>> problem.grid.shape
    (30, 20)
    """
    density, u, pressure = Euler().behind_shock((1, 0, 1), 8)
    behind = (density, u, 0.0, pressure)
    grid = box((-1.5, 1.5), (-1, 1), cells=cells)
    boundary = {"xmin": Inflow(behind), "xmax": Inflow(_shear_wave), "y": Periodic()}
    return Problem(Euler(), grid, partial(_shock_and_shear, behind), boundary, 0.2)


def _shear_wave(x: Array, y: Array, t: float = 0.0) -> Any:
    angle = np.pi / 6
    wave = 1.4**0.5 * np.cos(2 * np.pi * (x * np.cos(angle) + y * np.sin(angle)))
    return 1, -np.sin(angle) * wave, np.cos(angle) * wave, 1


def _shock_and_shear(behind: Sequence[float], x: Array, y: Array) -> Any:
    return either(x < -1, behind, _shear_wave(x, y))
