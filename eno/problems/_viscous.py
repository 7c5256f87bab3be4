"""The Navier-Stokes equations."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, NoSlip, Outflow, Piecewise, Reservoir, Wall
from .._physics.equations.navier_stokes import NavierStokes
from .._physics.problem import Problem
from ._parts import Cells, box, either, named

_BECKER = NavierStokes(viscosity=0.03, prandtl=0.75)
_DRIFT = 0.5  # of Becker's shock


@named
def becker(cells: int = 200) -> Problem:
    """The inside of a viscous Mach 2 shock, as it drifts (Becker 1922).

    At a Prandtl number of 3/4 the profile is known exactly [1]_. It moves along [-0.5, 0.5] at a
    speed of 0.5, until t = 0.1.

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
    .. [1] Becker, R. (1922). Stosswelle und Detonation. Z. Phys. 8, 321-362.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.becker(100)
    >>> problem.equation.prandtl
    0.75
    """
    grid, start = Grid((-0.5, 0.5), cells=cells), partial(_shock_profile, t=0.0)
    return Problem(_BECKER, grid, start, Inflow(_shock_profile), 0.1, exact=_shock_profile)


def _shock_profile(x: Array, t: float) -> Any:
    """In its own frame the total enthalpy is constant, and x is a known function of the
    velocity."""
    ahead, behind, mass_flux = 2.0, 0.75, 2.8
    length = 2 * 1.4 / 2.4 * _BECKER.viscosity * (4 / 3) / mass_flux
    place = (x - _DRIFT * t) * (ahead - behind) / length
    logit = np.zeros_like(place)  # of the velocity's share of its fall
    for _ in range(12):  # Newton's method on a convex function
        share = (1 + np.tanh(logit / 2)) / 2
        miss = behind * np.logaddexp(0, logit) - ahead * np.logaddexp(0, -logit) - place
        logit -= miss / (behind * share + ahead * (1 - share))
    velocity = ahead - (ahead - behind) * (1 + np.tanh(logit / 2)) / 2
    density = mass_flux / velocity
    return density, velocity + _DRIFT, density * (4.5 - velocity**2 / 2) / 3.5


@named
def viscous_shock_tube(cells: Cells = 400, reynolds: float = 200.0) -> Problem:
    """A reflected shock that lifts a boundary layer into vortices (Daru and Tenaud 2001).

    The grid is the lower half of a closed unit square, in whose middle the density and the pressure
    fall a hundredfold [1]_. The run ends at t = 1.

    Parameters
    ----------
    cells : int or tuple of int, default 400
        The cells along each axis. One number is that along x, and makes square cells.
    reynolds : float, default 200
        The Reynolds number, from the tube's length, a unit density and the first speed of sound.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Daru, V. and Tenaud, C. (2001). Evaluation of TVD high resolution schemes for unsteady
       viscous shocked flows. Comput. Fluids 30, 89-113.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.viscous_shock_tube(40, reynolds=1000)
    >>> problem.equation.viscosity
    0.001
    """
    gas = NavierStokes(viscosity=1 / number("reynolds", reynolds, above=0), prandtl=0.73)
    sides = {"x": NoSlip(), "ymin": NoSlip(), "ymax": Wall(mirror=True)}
    return Problem(gas, box((0, 1), (0, 0.5), cells=cells), _two_chambers, sides, 1.0)


def _two_chambers(x: Array, y: Array) -> Any:
    return either(x < 0.5, (120, 0, 0, 120 / 1.4), (1.2, 0, 0, 1.2 / 1.4))


@named
def flat_plate(cells: Cells = (80, 40), mach: float = 0.3, reynolds: float = 1e5) -> Problem:
    """The laminar boundary layer on a flat plate (Blasius 1908).

    The plate is adiabatic, and lies from x = 0 to 1. The stream has a density of 1.4 and a pressure
    of 1, so its speed is `mach`. The viscosity is proportional to the temperature, which keeps the
    skin friction of [1]_. Use `solve_steady`: at `t_end` the flow has not settled.

    Parameters
    ----------
    cells : int or tuple of int, default (80, 40)
        The cells along and across the flow. One number has half as many across.
    mach : float, default 0.3
        The stream's Mach number, under 1.
    reynolds : float, default 100000
        The Reynolds number, from the plate's length.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Blasius, H. (1908). Grenzschichten in Flüssigkeiten mit kleiner Reibung. Z. Math. Phys.
       56, 1-37.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.flat_plate(40)
    >>> problem.grid.shape
    (40, 20)
    """
    if number("mach", mach, above=0) >= 1:
        raise ValueError(f"mach must be under 1, not {mach:g}")
    reynolds = number("reynolds", reynolds, above=0)
    along, across = box((0, 2), (0, 1), cells=cells).shape
    before = max(along // 4, 1)
    x = np.sinh(3 * np.arange(-before, along - before + 1) / (along - before)) / np.sinh(3)
    x[:before] *= np.exp(2 * np.linspace(1, 0, before + 1)[:-1] ** 2)
    scale = 0.25 / reynolds**0.5  # a coarser wall spoils the layer near the leading edge
    y = scale * np.sinh(np.arcsinh(1 / scale) * np.linspace(0, 1, across + 1))
    gas = NavierStokes(viscosity=partial(np.multiply, 1.4**2 * mach / reynolds))
    heating = 1 + 0.2 * mach**2
    sides = {
        "xmin": Reservoir(1.4 * heating**2.5, heating**3.5),
        "xmax": Outflow(pressure=1),
        "ymin": Piecewise(_on_plate, NoSlip(), Wall(mirror=True)),
        "ymax": Outflow(pressure=1),
    }
    return Problem(gas, Grid.from_edges(x, y), (1.4, mach, 0, 1), sides, 0.5 / mach)


def _on_plate(x: Array, y: Array) -> Any:
    return x > 0
