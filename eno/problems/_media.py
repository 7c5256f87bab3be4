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
    """Sound that goes from impedance 4 to 2: -1/3 of it returns, and 2/3 passes (LeVeque 2002).

    Parameters
    ----------
    cells : int

    Examples
    --------
    >>> round(float(eno.solve(impedance_jump())["pressure"].min()), 2)
    -0.33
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

    Parameters
    ----------
    cells : int

    Examples
    --------
    >>> round(float(eno.solve(speed_limit())["density"][95]), 3)
    0.854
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
    """A flow that winds a hill into a spiral, and then reverses and unwinds it (LeVeque 1996).

    Parameters
    ----------
    cells : int or pair of int

    Examples
    --------
    >>> eno.solve(swirl(40), "fd-weno5").error() < 0.01
    True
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
    """u_t + v_x = 0 and v_t + 4 u_x = rate (u^2 / 2 - v) (Jin and Xin 1995).

    Parameters
    ----------
    cells : int
    rate : float
        `exact` is the limit of a high one, in which u obeys Burgers' equation.

    Examples
    --------
    >>> eno.solve(relaxation(100)).error() < 0.01
    True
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
