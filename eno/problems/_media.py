"""Media that vary in space or time, and one that relaxes."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._drivers.characteristics import characteristics
from .._grids.cartesian import Grid
from .._physics.boundaries import Outflow, Periodic, Wall
from .._physics.equations.linear_system import LinearSystem
from .._physics.equations.scalar import Advection, Burgers
from .._physics.equations.user_law import ConservationLaw
from .._physics.problem import Problem
from ._parts import Cells, box, named

_SWIRL_TIME = 1.5


@named
def impedance_jump(cells: int = 400) -> Problem:
    """A pulse of sound that meets another medium (LeVeque 2002).

    On [-1, 1] the impedance falls from 4 to 2 at x = 0. So -1/3 of the pulse returns and 2/3 passes
    [1]_. The run ends at t = 1.

    Parameters
    ----------
    cells : int, default 400
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] LeVeque, R. J. (2002). Finite Volume Methods for Hyperbolic Problems. Cambridge
       University Press.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.impedance_jump(150))
    >>> round(float(solution["pressure"].min()), 1)  # the echo
    -0.3
    """
    sound = ConservationLaw(
        _elastic_flux,
        ("strain", "momentum"),
        wave_speeds=_elastic_speeds,
        eigenvectors=_elastic_waves,
        primitives=(("pressure", "velocity"), _to_pressure, _to_strain),
        vector="momentum",
        coefficients=_density_and_modulus,
    )
    return Problem(
        sound, Grid((-1, 1), cells=cells), _split_pulse, Outflow(), 1.0, exact=_split_pulse
    )


def _density_and_modulus(x: Array) -> Any:
    return 4, np.where(x < 0, 4, 1)


def _elastic_flux(q: Array, a: Array) -> Any:
    return -q[1] / a[0], -a[1] * q[0]


def _elastic_speeds(q: Array, a: Array) -> Any:
    return -np.sqrt(a[1] / a[0]), np.sqrt(a[1] / a[0])


def _elastic_waves(q: Array, a: Array) -> Any:
    impedance = np.sqrt(a[0] * a[1])
    return [[1, 1], [impedance, -impedance]]


def _to_pressure(q: Array, a: Array) -> Any:
    return -a[1] * q[0], q[1] / a[0]


def _to_strain(w: Array, a: Array) -> Any:
    return -w[0] / a[1], a[0] * w[1]


def _split_pulse(x: Array, t: float = 0.0) -> Any:
    def pulse(place: Array) -> Array:
        return np.exp(-(((place - t + 0.5) / 0.1) ** 2))

    sent, echo, passed = pulse(x), -pulse(-x) / 3, 2 * pulse(2 * x) / 3
    return np.where(x < 0, sent + echo, passed), np.where(x < 0, (sent - echo) / 4, passed / 2)


@named
def speed_limit(cells: int = 200) -> Problem:
    """Traffic that meets a halved speed limit, and queues before it (LeVeque 2002).

    The density of cars on [-1, 1] starts at 0.3, and the limit falls from 2 to 1 at x = 0 [1]_. The
    run ends at t = 2.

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
    .. [1] LeVeque, R. J. (2002). Finite Volume Methods for Hyperbolic Problems. Cambridge
       University Press.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.speed_limit(40))
    >>> round(float(solution["density"][17]), 2)  # in the queue
    0.85
    """
    road = ConservationLaw(_cars, ["density"], wave_speeds=_news, coefficients=_top_speed)
    return Problem(road, Grid((-1, 1), cells=cells), 0.3, Outflow(), 2.0, exact=_queue)


def _top_speed(x: Array) -> Array:
    return np.where(x < 0, 2.0, 1.0)


def _cars(density: Array, limit: Array) -> Array:
    return limit * density * (1 - density)


def _news(density: Array, limit: Array) -> Array:
    return limit * (1 - 2 * density)


def _queue(x: Array, t: float) -> Array:
    queue = (1 + 0.5**0.5) / 2  # which passes the 1/4 that the slow road can take
    fan = np.maximum(0.5 - x / (2 * t), 0.3) if t else 0.3
    return np.where(x > 0, fan, np.where(x > 2 * (0.7 - queue) * t, queue, 0.3))


@named
def swirl(cells: Cells = 100) -> Problem:
    """A flow that winds a hill into a spiral, and then unwinds it (LeVeque 1996).

    The flow in the unit square slows down and reverses, so the hill is back where it started at
    t = 1.5 [1]_.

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
    .. [1] LeVeque, R. J. (1996). High-resolution conservative algorithms for advection in
       incompressible flow. SIAM J. Numer. Anal. 33, 627-665.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.swirl(40)
    >>> problem.grid.shape, problem.t_end
    ((40, 40), 1.5)
    """
    grid = box((0, 1), (0, 1), cells=cells)
    return Problem(Advection(_swirling), grid, _wound_hill, Wall(), _SWIRL_TIME, exact=_wound_hill)


def _swirling(x: Array, y: Array, t: float) -> Any:
    strength = np.cos(np.pi * t / _SWIRL_TIME)
    return (
        strength * np.sin(np.pi * x) ** 2 * np.sin(2 * np.pi * y),
        -strength * np.sin(np.pi * y) ** 2 * np.sin(2 * np.pi * x),
    )


def _wound_hill(x: Array, y: Array, t: float = 0.0) -> Array:
    """Each point is traced back through the steady swirl, for the integral of its strength."""
    span = _SWIRL_TIME / np.pi * np.sin(np.pi * t / _SWIRL_TIME)
    place, steps = np.array([x, y]), int(np.ceil(abs(span) / 0.01 - 1e-9))
    for _ in range(steps):
        slopes = [np.array(_swirling(place[0], place[1], 0))]
        for share in (0.5, 0.5, 1):
            there = place - share * span / steps * slopes[-1]
            slopes.append(np.array(_swirling(there[0], there[1], 0)))
        place = place - span / steps * np.average(slopes, axis=0, weights=(1, 2, 2, 1))
    return np.asarray(np.exp(-60 * ((place[0] - 0.5) ** 2 + (place[1] - 0.7) ** 2)))


@named
def relaxation(cells: int = 200, rate: float = 1e6) -> Problem:
    """A stiff system that relaxes to Burgers' equation (Jin and Xin 1995).

    The law on the periodic line [-1, 1] is that of [1]_::

        u_t + v_x = 0
        v_t + 4 u_x = rate (u^2 / 2 - v)

    It starts from u = 1/2 + sin(pi x), which has formed a shock when the run ends at t = 0.5.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    rate : float, default 1000000
        The rate of relaxation. `exact` is the limit of a high one, in which u obeys Burgers'
        equation.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Jin, S. and Xin, Z. (1995). The relaxation schemes for systems of conservation laws in
       arbitrary space dimensions. Comm. Pure Appl. Math. 48, 235-276.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.relaxation(20))
    >>> round(float(solution["u"].mean()), 1)  # which is conserved
    0.5
    """
    waves = LinearSystem([[0, 1], [4, 0]], variables=("u", "v"))
    source = partial(_toward_burgers, number("rate", rate, at_least=0))
    exact = partial(_in_equilibrium, characteristics(Burgers(), _sine, periodic=(-1, 1)))
    grid = Grid((-1, 1), cells=cells)
    return Problem(
        waves, grid, partial(exact, t=0.0), Periodic(), 0.5, exact=exact, stiff_source=source
    )


def _sine(x: Array) -> Array:
    return 0.5 + np.sin(np.pi * x)


def _toward_burgers(rate: float, q: Array, x: Array, t: float) -> Any:
    return 0, rate * (q[0] ** 2 / 2 - q[1])


def _in_equilibrium(burgers: Any, x: Array, t: float) -> Any:
    u = burgers(x, t)
    return u, u**2 / 2
