"""Gas under gravity."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number, one_of
from .._grids.cartesian import Grid
from .._physics.boundaries import Periodic, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, named


@named
def atmosphere(cells: int = 100, kind: str = "isothermal", pulse: float = 0.0) -> Problem:
    """A gas at rest between two walls, under unit gravity (LeVeque and Bale 1999).

    The gas fills [0, 1], and the run ends at t = 0.25 [1]_. A scheme can follow a small pulse only
    if it keeps the rest of the gas still.

    Parameters
    ----------
    cells : int, default 100
        The number of cells.
    kind : {"isothermal", "isentropic"}, default "isothermal"
        What is the same at every height: the temperature or the entropy.
    pulse : float, default 0
        The height of a bump of pressure in the middle.

    Returns
    -------
    Problem
        The problem, which has an exact solution if there is no pulse.

    References
    ----------
    .. [1] LeVeque, R. J. and Bale, D. S. (1999). Wave propagation methods for conservation laws
       with source terms. In Hyperbolic Problems: Theory, Numerics, Applications. Birkhäuser.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.atmosphere(40))
    >>> bool(solution.error("linf", "velocity") < 1e-13)
    True
    """
    kind, pulse = one_of("kind", kind, ("isothermal", "isentropic")), number("pulse", pulse)
    state = partial(_stratified, kind, pulse)
    grid = Grid((0, 1), cells=cells)
    return Problem(
        Euler(potential=_height), grid, state, Wall(), 0.25, exact=None if pulse else state
    )


def _height(*x: Array) -> Array:
    return x[-1]


def _stratified(kind: str, pulse: float, x: Array, t: float = 0.0) -> Any:
    density = np.exp(-x) if kind == "isothermal" else (1 - x / 3.5) ** 2.5
    pressure = density if kind == "isothermal" else density**1.4
    return density, 0, pressure + pulse * np.exp(-100 * (x - 0.5) ** 2)


@named
def rayleigh_taylor(cells: Cells = (64, 192), amplitude: float = 0.01) -> Problem:
    """A heavy gas that falls into a light one (Liska and Wendroff 2003).

    Gas of density 2 lies on gas of density 1 in [-0.25, 0.25] x [-0.75, 0.75], and the run ends at
    t = 6 [1]_. The tracer "heavy" marks the upper gas.

    Parameters
    ----------
    cells : int or tuple of int, default (64, 192)
        The cells along each axis. One number is that along x, and makes square cells.
    amplitude : float, default 0.01
        That of the vertical velocity at the interface. The flow starts as the linear mode of an
        incompressible fluid, which grows at the rate sqrt(g k / 3), with g = 0.1 and k = 4 pi.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Liska, R. and Wendroff, B. (2003). Comparison of several difference schemes on 1D and 2D
       test problems for the Euler equations. SIAM J. Sci. Comput. 25, 995-1017.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.rayleigh_taylor(16, amplitude=0.02)
    >>> problem.grid.shape, problem.equation.tracers
    ((16, 48), ('heavy',))
    """
    gas = Euler(tracers=("heavy",), potential=_weak_gravity)
    grid = box((-0.25, 0.25), (-0.75, 0.75), cells=cells)
    layers = partial(_layers, number("amplitude", amplitude))
    return Problem(gas, grid, layers, {"x": Periodic(), "y": Wall()}, 6.0)


def _weak_gravity(x: Array, y: Array) -> Array:
    return 0.1 * y


def _layers(amplitude: float, x: Array, y: Array) -> Any:
    k, density = 4 * np.pi, 1.0 + (y > 0)
    speed = amplitude * np.exp(-k * np.abs(y))
    u, v = speed * np.sign(y) * np.sin(k * x), speed * np.cos(k * x)
    return density, u, v, 2.5 - 0.1 * density * y, y > 0
