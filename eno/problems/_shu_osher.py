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
    """A slug of water in oil, with a non-convex flux (Shu and Osher 1989, example 1)."""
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
    """A shape carried round a periodic line (Shu and Osher 1989, example 2).

    `profile` is "square", "gaussian", "ellipse" or "harten".
    """
    shape, t_end = _PROFILES[one_of("profile", profile, _PROFILES)]
    grid = Grid((-1, 1), cells=cells)
    return Problem(Advection(1), grid, shape, Periodic(), t_end, exact=partial(_carried, shape))


def _carried(shape: Callable[[Array], Array], x: Array, t: float) -> Array:
    return shape(wrapped(x - t, 2))


@named
def burgers_quadrants(cells: Cells = 80, states: Sequence[float] = (-1, -0.2, 0.5, 0.8)) -> Problem:
    """A Riemann problem for Burgers' equation in 2D (Shu and Osher 1989, example 3).

    `states` go anticlockwise from the upper right quadrant.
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
    """A steady shock that dissolves toward an inflow (Shu and Osher 1989, example 4).

    The law is u_t + (u^2 / 2)_x + u_y = 0, and the state is steady from t = 1 on.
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
    """A disc carried along the diagonal on oblong cells (Shu and Osher 1989, example 5)."""
    grid = box((0, 1), (0, 1), cells=cells)
    return Problem(Advection((1, 1)), grid, _disc, Periodic(), 2.0, exact=_disc)


def _disc(x: Array, y: Array, t: float = 0.0) -> Array:
    return np.where(wrapped(x - 0.5 - t, 1) ** 2 + wrapped(y - 0.5 - t, 1) ** 2 <= 1 / 8, 1.0, 0.0)


@named
def shock_vorticity(cells: Cells = (120, 80)) -> Problem:
    """A Mach 8 shock that runs into an oblique shear wave (Shu and Osher 1989, example 9)."""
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
