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
    """Water of depth 1 that runs onto shallower water (Stoker 1957), or a dry bed (Ritter 1892)."""
    states = (1, 0), (number("tailwater", tailwater, at_least=0), 0)
    return riemann_problem(ShallowWater(), *states, Grid((-5, 5), cells=cells), 0.0, 0.6)


@named
def acoustics(cells: int = 200) -> Problem:
    """A pulse of sound that splits and echoes between walls (d'Alembert 1747)."""
    sound = LinearSystem([[0, 4], [1, 0]], variables=("pressure", "velocity"), vector="velocity")
    return Problem(sound, Grid((0, 1), cells=cells), _echoes, Wall(), 0.4, exact=_echoes)


def _echoes(x: Array, t: float = 0.0) -> Any:
    forward, backward = (
        np.exp(-300 * (np.abs(wrapped(x - speed * t, 2)) - 0.4) ** 2) / 2 for speed in (2, -2)
    )
    return forward + backward, (forward - backward) / 2


@named
def traffic(cells: int = 200, behind: float = 1.0, ahead: float = 0.0) -> Problem:
    """Cars at a light that turns green (Lighthill and Whitham 1955). More `ahead` make a jam."""
    road = ConservationLaw(_cars_per_time, ["density"], wave_speeds=_speed_of_news)
    return riemann_problem(road, behind, ahead, Grid((-1, 1), cells=cells), 0.0, 0.8)


def _cars_per_time(density: Array) -> Array:
    return density * (1 - density)


def _speed_of_news(density: Array) -> Array:
    return 1 - 2 * density


@named
def quartic(cells: int = 200, left: float = 2.0, right: float = -2.0) -> Problem:
    """A Riemann problem for (u^2 - 1) (u^2 - 4) / 4 (Shu and Osher 1989, example 1).

    From 2 to -2 it has two shocks and a fan. From -3 to 3 a standing shock parts two fans.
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
    """(u, v)_t + (u u, u v)_x + (u v, v v)_y = 0 (Otis 2010, 3.2.2).

    Otis only pictures the initial data. Here a cone of u and v runs along the diagonal.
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
