"""Gas in ducts, and round an axis or a centre of symmetry."""

from functools import cache, partial
from typing import Any

import numpy as np

from .._core.checks import Array, integer, number
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid
from .._physics.boundaries import Boundary, GhostState, Inflow, Outflow, Reservoir, Wall
from .._physics.equations.convex_hull import bisect
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named

_GAMMA = 1.4
_CONE_MACH, _CONE_ANGLE = 2.35, np.radians(10)


@named
def nozzle(cells: int = 120, back_pressure: float = 0.6784) -> Problem:
    """A reservoir that empties through a nozzle, with a shock in it (Anderson 1995).

    The area on [0, 3] is 1 + 2.2 (x - 1.5)^2, and the reservoir has a density and a pressure of 1
    [1]_. `exact` is the steady flow, which has formed by `t_end`.

    Parameters
    ----------
    cells : int, default 120
        The number of cells.
    back_pressure : float, default 0.6784
        As a share of the reservoir's, under 1. Above 0.9933 the flow is subsonic, and under 0.2085
        no shock stands in it.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Anderson, J. D. (1995). Computational Fluid Dynamics: The Basics with Applications.
       McGraw-Hill.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.nozzle(121)
    >>> x = problem.grid.centers[0]
    >>> round(float(problem.exact(x, 0)[2][60]), 3)  # the pressure at the sonic throat
    0.528
    """
    if not 0 < number("back_pressure", back_pressure) < 1:
        raise ValueError(f"back_pressure must be between 0 and 1, not {back_pressure:g}")
    sides = {"xmin": Reservoir(1, 1), "xmax": Outflow(pressure=back_pressure)}
    grid, exact = Grid((0, 3), cells=cells, area=_nozzle_area), partial(_nozzle_flow, back_pressure)
    return Problem(Euler(_GAMMA), grid, (1, 0, 1), sides, 100.0, exact=exact)


def _nozzle_area(x: Any) -> Any:
    return 1 + 2.2 * (x - 1.5) ** 2


def _area_ratio(mach: Any) -> Any:
    """Over the area at which the flow would be sonic."""
    return ((5 + mach**2) / 6) ** 3 / mach


def _mach_at(area_ratio: Any, supersonic: Any) -> Array:
    far = np.where(supersonic, 20.0, 1e-6) * np.ones_like(area_ratio)
    return bisect(lambda mach: _area_ratio(mach) < area_ratio, np.ones_like(far), far)[0]


def _kept_pressure(mach: Any) -> Any:
    """The share of the total pressure that passes a normal shock."""
    return (6 * mach**2 / (mach**2 + 5)) ** 3.5 * (6 / (7 * mach**2 - 1)) ** 2.5


@cache
def _nozzle_shock(back_pressure: float) -> tuple[float, float]:
    """Where it stands, and the total pressure behind it. If none fits, it is at the exit."""
    exit_area = _nozzle_area(3.0)
    # The flow of mass sets the exit's Mach number, whatever the shock has done.
    ratio = (5 / 6) ** 3 / (back_pressure * exit_area)
    exit_mach = np.sqrt(2.5 * (np.sqrt(1 + 0.8 * ratio**2) - 1))
    total = back_pressure * (1 + exit_mach**2 / 5) ** 3.5
    mach = bisect(lambda mach: _kept_pressure(mach) > total, np.array(1.0), np.array(20.0))[0]
    return min(1.5 + np.sqrt((_area_ratio(mach) - 1) / 2.2), 3.0), total


def _nozzle_flow(back_pressure: float, x: Array, t: float) -> Any:
    exit_area = _nozzle_area(3.0)
    throat = exit_area / _area_ratio(np.sqrt(5 * (back_pressure ** (-2 / 7) - 1)))
    if throat < 1 and back_pressure > 0.6:
        mach, total = _mach_at(_nozzle_area(x) / throat, False), np.ones_like(x)
    else:
        shock, kept = _nozzle_shock(back_pressure)
        total = np.where(x > shock, kept, 1.0)
        mach = _mach_at(_nozzle_area(x) * total, (x > 1.5) & (x <= shock))
    temperature = 1 / (1 + mach**2 / 5)
    return total * temperature**2.5, mach * np.sqrt(_GAMMA * temperature), total * temperature**3.5


@named
def piston(cells: int = 200, speed: float = 1.0) -> Problem:
    """The shock that a piston drives into still gas (Courant and Friedrichs 1948).

    The piston is the left side of [0, 1], which stays put and lets the gas in. The run ends when
    the shock is at x = 0.8 [1]_.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    speed : float, default 1
        The piston's speed, over that of sound.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Courant, R. and Friedrichs, K. O. (1948). Supersonic Flow and Shock Waves. Interscience.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.piston(speed=2)
    >>> round(0.8 / problem.t_end, 3)  # the Mach number of the shock
    2.762
    """
    half = (_GAMMA + 1) / 4 * number("speed", speed, above=0)
    mach, ahead = half + np.hypot(half, 1), (_GAMMA, 0.0, 1.0)
    behind = Euler(_GAMMA).behind_shock(ahead, mach)
    sides = {"xmin": GhostState(partial(_pushed, behind)), "xmax": Outflow()}
    exact, grid = partial(_driven_shock, behind, ahead, mach), Grid((0, 1), cells=cells)
    return Problem(Euler(_GAMMA), grid, ahead, sides, 0.8 / mach, exact=exact)


def _pushed(behind: Any, inside: Array, x: Array, t: float) -> Any:
    """The mirror image in the piston, with the entropy that the shock leaves."""
    density = behind[0] * (inside[2] / behind[2]) ** (1 / _GAMMA)
    return density, 2 * behind[1] - inside[1], inside[2]


def _driven_shock(behind: Any, ahead: Any, speed: float, x: Array, t: float) -> Any:
    return either(x < speed * t, behind, ahead)


def round_a_point(cells: Cells, dims: int, radius: float) -> Grid:
    """A spherical grid in 1D, or one of (z, r) in 2D."""
    shape = box(*[(0, radius)] * integer("dims", dims, 1, 2), cells=cells).shape
    return Grid(*[(0, radius)] * dims, cells=shape, geometry=("spherical", "cylindrical")[dims - 1])


def mirrors_and(outer: Boundary, dims: int) -> dict[str, Boundary]:
    """Mirrors on the lower side of each axis, and this on the upper ones."""
    return {
        f"{x}{end}": kind
        for x in "xyz"[:dims]
        for end, kind in (("min", Wall(True)), ("max", outer))
    }


@named
def spherical_noh(cells: Cells = 200, dims: int = 1) -> Problem:
    """Cold gas that streams toward a point, and stops at 64 times its density (Noh 1987).

    The gas has gamma = 5/3 and a speed of 1. The grid reaches a radius of 0.5, and the shock one of
    0.2 at t = 0.6 [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default 200
        The cells along each axis. One number is that along x, and makes square cells.
    dims : {1, 2}, default 1
        1 is along the radius, and 2 is in (z, r).

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Noh, W. F. (1987). Errors for calculations of strong shocks using an artificial viscosity
       and an artificial heat flux. J. Comput. Phys. 72, 78-120.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.spherical_noh(40, dims=2)
    >>> problem.grid.geometry
    'cylindrical'
    """
    grid, sides = round_a_point(cells, dims, 0.5), mirrors_and(Inflow(_implosion), dims)
    return Problem(Euler(5 / 3), grid, partial(_implosion_at, 0.0), sides, 0.6, exact=_implosion)


def _implosion(*x_and_t: Any) -> Any:
    return _implosion_at(x_and_t[-1], *x_and_t[:-1])


def _implosion_at(t: float, *x: Array) -> Any:
    radius = np.maximum(np.sqrt(sum(line**2 for line in x)), 1e-100)
    stream = ((1 + t / radius) ** 2, *(-line / radius for line in x), 1e-6)
    return either(radius < t / 3, (64, *[0] * len(x), 64 / 3), stream)


@named
def cone(cells: Cells = (120, 80)) -> Problem:
    """A cone of 10 degrees in a stream at Mach 2.35 (Taylor and Maccoll 1933).

    The flow is symmetric about the x axis, and the surface is the side "ymin". The stream has a
    density of 1.4 and a pressure of 1. `exact` is the steady flow, which has formed by `t_end`
    [1]_.

    Parameters
    ----------
    cells : int or tuple of int, default (120, 80)
        The cells along and across the flow. One number has 2/3 as many across.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Taylor, G. I. and Maccoll, J. W. (1933). The air pressure on a cone moving at high
       speeds. Proc. R. Soc. A 139, 278-311.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.cone(30)
    >>> problem.grid.geometry
    'cylindrical'
    """
    along, across = box((0, 1.2), (0, 0.8), cells=cells).shape
    before = max(round(along / 12), 1)
    bounds = (-1.2 * before / along, 1.2 * (along - before) / along), (0, 0.6)
    grid = CurvilinearGrid.from_mapping(
        _round_cone, *bounds, cells=(along, across), geometry="cylindrical"
    )
    stream = (_GAMMA, _CONE_MACH, 0.0, 1.0)
    boundary = {"xmin": Inflow(stream), "xmax": Outflow(), "ymin": Wall(), "ymax": Inflow(stream)}
    return Problem(Euler(_GAMMA), grid, stream, boundary, 1.5, exact=partial(_conical, stream))


def _round_cone(xi: Array, eta: Array) -> tuple[Array, Array]:
    return xi, eta + np.tan(_CONE_ANGLE) * np.maximum(xi, 0)


def _conical(stream: tuple[float, ...], x: Array, y: Array, t: float) -> Any:
    shock, behind, velocity = _taylor_maccoll(stream)
    angle = np.clip(np.arctan2(y, x), _CONE_ANGLE, shock)
    radial, polar = velocity(angle.ravel()).reshape(2, *angle.shape)
    cooling = _sound_squared(radial, polar) / (_GAMMA * behind[3] / behind[0])
    turned = (radial + 1j * polar) * np.exp(1j * angle)
    inside = behind[0] * cooling**2.5, turned.real, turned.imag, behind[3] * cooling**3.5
    return either(np.arctan2(y, x) < shock, inside, stream)


def _sound_squared(radial: Any, polar: Any) -> Any:
    return 1 + (_GAMMA - 1) / 2 * (_CONE_MACH**2 - radial**2 - polar**2)


@cache
def _taylor_maccoll(stream: tuple[float, ...]) -> tuple[float, tuple[float, ...], Any]:
    """The shock's angle, the state behind it, and the velocity as a function of the polar angle."""
    from scipy.integrate import solve_ivp  # slow to import
    from scipy.optimize import brentq

    def slopes(angle: float, velocity: Any) -> list[float]:
        (radial, polar), sound = velocity, _sound_squared(*velocity)
        bend = radial * polar**2 - sound * (2 * radial + polar / np.tan(angle))
        return [polar, bend / (sound - polar**2)]

    def from_shock(deflection: float) -> tuple[float, tuple[float, ...], Any]:
        degrees, behind = Euler(_GAMMA).oblique_shock(stream, deflection)
        shock = float(np.radians(degrees))
        start = (behind[1] + 1j * behind[2]) * np.exp(-1j * shock)
        found = solve_ivp(
            slopes, (shock, _CONE_ANGLE), [start.real, start.imag], rtol=1e-10, atol=1e-12,
            dense_output=True,
        )  # fmt: skip
        return shock, behind, found.sol

    return from_shock(brentq(lambda turn: from_shock(turn)[2](_CONE_ANGLE)[1], 0.3, 6))
