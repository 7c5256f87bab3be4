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
    """Four shocks that meet at a point (Schulz-Rinne, Collins and Glaz 1993, configuration 3)."""
    return Problem(Euler(), box((0, 1), (0, 1), cells=cells), _four_states, Outflow(), 0.8)


def _four_states(x: Array, y: Array) -> Any:
    speed = 4 / 11**0.5
    upper = either(x > 0.8, (1.5, 0, 0, 1.5), (33 / 62, speed, 0, 0.3))
    lower = either(x > 0.8, (33 / 62, 0, speed, 0.3), (77 / 558, speed, speed, 9 / 310))
    return either(y > 0.8, upper, lower)


@named
def double_mach(cells: Cells = (480, 120)) -> Problem:
    """A Mach 10 shock that meets a wall at 60 degrees (Woodward and Colella 1984)."""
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
    """A smooth vortex that drifts across a periodic square unchanged (Shu 1998)."""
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
