"""Flows that are known to break shock-capturing codes."""

from typing import Any

import numpy as np

from .._core.checks import Array, Mask, integer
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid
from .._physics.boundaries import Inflow, Outflow, Piecewise, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named, riemann_problem

_AIR = (1.4, 0.0, 0.0, 1.0)  # its speed of sound is 1
_COLD_GAS = (0.5, 0.0, 0.0, 0.4127)
_TORO = (  # left, right, the place of the jump, and the end time
    ((1, 0.75, 1), (0.125, 0, 0.1), 0.3, 0.2),
    ((1, -2, 0.4), (1, 2, 0.4), 0.5, 0.15),
    ((1, 0, 1000), (1, 0, 0.01), 0.5, 0.012),
    ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.095), 0.4, 0.035),
    ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.8, 0.012),
)


@named
def toro(cells: int = 200, test: int = 1) -> Problem:
    """The five shock tubes of a textbook (Toro 2009, table 6.2).

    They have a sonic point, a near vacuum, a strong shock, colliding shocks, and a resting contact.
    """
    left, right, jump, t_end = _TORO[integer("test", test, 1, len(_TORO)) - 1]
    return riemann_problem(Euler(), left, right, Grid((0, 1), cells=cells), jump, t_end)


@named
def leblanc(cells: int = 900) -> Problem:
    """A shock tube with ratios of 1e3 in density and 1e9 in pressure (Benson 1992)."""
    left, right = (1, 0, 2e-1 / 3), (1e-3, 0, 2e-10 / 3)
    return riemann_problem(Euler(5 / 3), left, right, Grid((0, 9), cells=cells), 3.0, 6.0)


@named
def vacuum(cells: int = 200) -> Problem:
    """Two streams that part faster than the gas can expand (after Einfeldt et al. 1991)."""
    return riemann_problem(Euler(), (1, -4, 0.4), (1, 4, 0.4), Grid((0, 1), cells=cells), 0.5, 0.1)


@named
def noh(cells: int = 200) -> Problem:
    """Two cold streams that collide, and stop behind shocks of infinite strength (Noh 1987)."""
    left, right = (1, 1, 1e-6), (1, -1, 1e-6)
    return riemann_problem(Euler(5 / 3), left, right, Grid((0, 1), cells=cells), 0.5, 1.0)


@named
def jet(cells: Cells = (320, 80)) -> Problem:
    """The upper half of a Mach 2000 jet (Zhang and Shu 2010)."""
    boundary = {
        "xmin": Piecewise(_in_nozzle, Inflow((5, 800, 0, 0.4127)), Inflow(_COLD_GAS)),
        "xmax": Outflow(),
        "ymin": Wall(mirror=True),
        "ymax": Outflow(),
    }
    return Problem(Euler(5 / 3), box((0, 1), (0, 0.25), cells=cells), _COLD_GAS, boundary, 1e-3)


def _in_nozzle(x: Array, y: Array) -> Mask:
    return y < 0.05


@named
def shock_diffraction(cells: Cells = (260, 220)) -> Problem:
    """A Mach 10 shock that turns a convex corner (after Cockburn and Shu 1998)."""
    grid = box((0, 13), (0, 11), cells=cells, solid=_under_corner)
    behind = Euler().behind_shock(_AIR, 10)
    boundary = {"xmin": Inflow(behind), "xmax": Outflow(), "y": Wall()}
    initial = either(grid.centers[0] < 0.5, behind, _AIR)
    return Problem(Euler(), grid, np.array(initial), boundary, 1.1)


def _under_corner(x: Array, y: Array) -> Mask:
    return (x < 1) & (y < 6)


@named
def quirk(cells: Cells = (800, 20)) -> Problem:
    """A Mach 6 shock in a duct, which many Riemann solvers break up (Quirk 1994).

    The middle line of the grid zigzags by a thousandth of a cell.
    """
    along, across = box((0, 40), (0, 1), cells=cells).shape
    across = across if np.ndim(cells) else max(across, 6)
    x, y = np.meshgrid(np.arange(along + 1.0), np.arange(across + 1.0), indexing="ij")
    y[1::2, across // 2] += 1e-3
    y[::2, across // 2] -= 1e-3
    behind = Euler().behind_shock(_AIR, 6)
    initial = np.array(either(x[1:, 1:] <= max(along // 160, 1), behind, _AIR))
    boundary = {"xmin": Inflow(behind), "xmax": Outflow(), "y": Wall()}
    return Problem(Euler(), CurvilinearGrid.from_nodes(x, y), initial, boundary, along / 8)


@named
def implosion(cells: Cells = 200) -> Problem:
    """Shocks in a closed box, which drive a jet along its diagonal (Liska and Wendroff 2003).

    The jet forms only if the scheme keeps the symmetry.
    """
    return Problem(Euler(), box((0, 0.3), (0, 0.3), cells=cells), _diamond, Wall(), 2.5)


def _diamond(x: Array, y: Array) -> Any:
    return either(x + y < 0.15 + 1e-9, (0.125, 0, 0, 0.14), (1, 0, 0, 1))
