"""A four-digit section on a C-grid."""

import numpy as np

from .._core.checks import Array, number
from .._grids.arcs import Points
from .._grids.curvilinear import CurvilinearGrid
from .._physics.boundaries import Inflow, WakeCut, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, named

_FAR = 100.0  # chords


@named
def airfoil(
    cells: Cells = (256, 64), mach: float = 0.8, angle: float = 1.25, section: str = "0012"
) -> Problem:
    """A stream round an airfoil of unit chord (Vassberg and Jameson 2010).

    The grid is a C-grid, whose side "ymin" has the surface and the wake. The stream has a density
    of 1.4 and a pressure of 1, so its speed is `mach`. The defaults are a case of [1]_. Use
    `solve_steady`: at `t_end` the flow has not settled.

    Parameters
    ----------
    cells : int or tuple of int, default (256, 64)
        The cells round the wake and the section, and outward. One number has a quarter as many
        outward.
    mach : float, default 0.8
        The stream's Mach number.
    angle : float, default 1.25
        The angle of attack, in degrees.
    section : str, default "0012"
        The four digits of a NACA section. Its trailing edge is closed.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Vassberg, J. C. and Jameson, A. (2010). In pursuit of grid convergence for
       two-dimensional Euler solutions. J. Aircraft 47, 1152-1166.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.airfoil(64, mach=0.5, angle=2, section="2412")
    >>> problem.grid
    CurvilinearGrid(cells=(64, 16))
    """
    mach, angle = number("mach", mach, above=0), np.radians(number("angle", angle))
    around, outward = box((0, 4), (0, 1), cells=cells).shape
    if around < 16 or outward < 4:
        raise ValueError(f"an airfoil needs at least 16 x 4 cells, not {around} x {outward}")
    nodes = _c_grid(*_digits(section), around, outward)
    stream = (1.4, float(mach * np.cos(angle)), float(mach * np.sin(angle)), 1.0)
    boundary = {"x": Inflow(stream), "ymin": WakeCut(Wall()), "ymax": Inflow(stream)}
    grid = CurvilinearGrid.from_nodes(nodes.real, nodes.imag)
    return Problem(Euler(), grid, stream, boundary, 4 / mach)


def _digits(section: object) -> tuple[float, float, float]:
    """The camber, the place of its maximum, and the thickness."""
    if not (isinstance(section, str) and len(section) == 4 and section.isdecimal()):
        raise ValueError(f'section must be four digits, such as "2412", not {section!r}')
    camber, place, thickness = int(section[0]) / 100, int(section[1]) / 10, int(section[2:]) / 100
    if not thickness or (camber and not place):
        raise ValueError(f"section {section} has no thickness, or no place for its camber")
    return camber, place or 0.5, thickness


def _surface(camber: float, place: float, thickness: float, roots: Array) -> Points:
    """At these square roots of x, which are negative underneath (NACA Report 460, 1933)."""
    x = roots**2
    half = 5 * thickness * np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], x)
    half = np.sign(roots) * half + 5 * thickness * 0.2969 * roots
    length = np.where(x < place, place, 1 - place)
    mean_line = camber * (1 - ((x - place) / length) ** 2)
    slope = -2 * camber * (x - place) / length**2
    return np.asarray(x + 1j * mean_line + 1j * half * np.exp(1j * np.arctan(slope)))


def _c_grid(camber: float, place: float, thickness: float, around: int, outward: int) -> Points:
    """A square root about a point in the nose unwraps the section and its wake into a low hump,
    over which the grid is sheared (Jameson 1974)."""
    wake = around // 8
    under, over = (np.linspace(0, 1, (around + k) // 2 - wake + 1) for k in (0, 1))
    steps = np.append(-under[:0:-1], over)
    roots = steps * (1 + np.abs(steps) * (1 - np.abs(steps)) / 2)
    spacing = roots[-1] - roots[-2]
    behind = (1 + _growing(spacing, _FAR**0.5 - 1, wake)) ** 2
    surface = _surface(camber, place, thickness, roots)
    line = np.concatenate([behind[::-1], surface[1:-1], behind])
    focus = (
        0.55 * thickness**2 * np.exp(1j * np.arctan(2 * camber / place))
    )  # half the nose's radius
    phases = np.unwrap(np.angle(line - focus)[::-1])[::-1]
    hump = np.sqrt(line - focus)
    hump[(hump * np.exp(-0.5j * phases)).real < 0] *= -1  # the branch that follows the line
    heights = _growing(spacing, _FAR**0.5, outward)
    nodes = (
        focus + (hump.real[:, None] + 1j * (np.outer(hump.imag, 1 / (1 + heights)) + heights)) ** 2
    )
    nodes[:, 0] = line
    return np.asarray(nodes)


def _growing(first: float, total: float, cells: int) -> Array:
    """Nodes from 0, whose spacing grows by a constant factor: from `first`, or by at most 2."""
    from scipy.optimize import brentq  # slow to import

    def nodes(growth: float) -> Array:
        sums = np.append(0, np.cumsum(growth ** np.arange(1.0 - cells, 1)))
        return np.asarray(total * sums / sums[-1])

    def excess(growth: float) -> float:
        return float(nodes(growth)[1] - first)

    return nodes(2 if excess(2) > 0 else 1 if excess(1) < 0 else brentq(excess, 1, 2))
