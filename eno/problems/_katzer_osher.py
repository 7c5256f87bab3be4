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
    """A single shock that travels from 0 to 4 (Katzer and Osher 1988, 4.1)."""
    behind = Euler().behind_shock(_AHEAD, number("mach", mach, above=1))
    return riemann_problem(Euler(), behind, _AHEAD, Grid((-1, 5), cells=cells), 0.0, 4 / mach)


@named
def shock_entropy(
    cells: int = 190, mach: float = 2.0, *, amplitude: float = 0.2, wavenumber: float = np.pi / 2
) -> Problem:
    """A shock that crosses four waves of density (Katzer and Osher 1988, 4.2).

    They use Mach 2 and 3.2. They do not state the wave: here its length is 4 and its height 0.2.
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
