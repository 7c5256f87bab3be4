"""The moving shocks of Katzer and Osher (1988), in units of the speed of sound ahead."""

from functools import partial
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, Outflow
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import density_wave, either, named, riemann_problem

_AHEAD = (1.0, 0.0, 1 / 1.4)


@named
def moving_shock(cells: int = 60, mach: float = 2.0) -> Problem:
    """A single shock that moves into still gas (Katzer and Osher 1988).

    On [-1, 5] it travels from 0 to 4, into gas whose density and speed of sound are 1 ([1]_,
    section 4.1). Any wave behind it is an error of the scheme.

    Parameters
    ----------
    cells : int, default 60
        The number of cells.
    mach : float, default 2
        The shock's Mach number, above 1.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Katzer, E. and Osher, S. (1988). Efficient implementation of essentially non-oscillatory
       schemes for systems of nonlinear hyperbolic differential equations. UCLA CAM Report 88-14.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.moving_shock(120))
    >>> round(float(solution["density"][90]), 2)  # 8/3 behind a Mach 2 shock
    2.67
    """
    behind = Euler().behind_shock(_AHEAD, number("mach", mach, above=1))
    return riemann_problem(Euler(), behind, _AHEAD, Grid((-1, 5), cells=cells), 0.0, 4 / mach)


@named
def shock_entropy(
    cells: int = 190, mach: float = 2.0, *, amplitude: float = 0.2, wavenumber: float = np.pi / 2
) -> Problem:
    """A shock that crosses waves of density (Katzer and Osher 1988).

    On [-1, 18] it travels from 0 to about 16, into gas of density 1 - amplitude sin(wavenumber x)
    ([1]_, section 4.2). The paper has four waves on that way, and does not state their amplitude.

    Parameters
    ----------
    cells : int, default 190
        The number of cells.
    mach : float, default 2
        The shock's Mach number, above 1. The paper has 2 and 3.2.
    amplitude : float, default 0.2
        That of the wave of density, between -1 and 1.
    wavenumber : float, default pi / 2
        That of the wave of density: 2 pi over its length.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Katzer, E. and Osher, S. (1988). Efficient implementation of essentially non-oscillatory
       schemes for systems of nonlinear hyperbolic differential equations. UCLA CAM Report 88-14.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.shock_entropy(mach=3.2, amplitude=0.1))
    >>> round(float(solution["density"].max()), 1)
    4.3
    """
    behind = Euler().behind_shock(_AHEAD, number("mach", mach, above=1))
    boundary = {"xmin": Inflow(behind), "xmax": Outflow()}
    grid = Grid((-1, 18), cells=cells)
    initial = partial(_shock_and_wave, behind, wave=density_wave(amplitude, wavenumber))
    return Problem(Euler(), grid, initial, boundary, 16 / mach)


def _shock_and_wave(
    behind: tuple[float, ...], x: Array, wave: tuple[float, float] = (0.2, np.pi / 2)
) -> Any:
    amplitude, wavenumber = wave  # which a pickle of the first release lacks
    return either(x < 0, behind, (1 - amplitude * np.sin(wavenumber * x), *_AHEAD[1:]))
