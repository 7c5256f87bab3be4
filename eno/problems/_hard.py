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
    """The five hard shock tubes of a textbook (Toro 2009).

    Each lies on [0, 1], with the states and the end time of table 6.2 in [1]_.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.
    test : {1, 2, 3, 4, 5}, default 1
        In order, they have a sonic point, a near vacuum, a strong shock, colliding shocks, and a
        resting contact.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Toro, E. F. (2009). Riemann Solvers and Numerical Methods for Fluid Dynamics, 3rd
       edition. Springer.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.toro(100, test=3))
    >>> round(float(solution["pressure"][60]))  # the exact one is 460.9
    459
    """
    left, right, jump, t_end = _TORO[integer("test", test, 1, len(_TORO)) - 1]
    return riemann_problem(Euler(), left, right, Grid((0, 1), cells=cells), jump, t_end)


@named
def leblanc(cells: int = 900) -> Problem:
    """A shock tube with ratios of 1e3 in density and 1e9 in pressure (Benson 1992).

    The gas has gamma = 5/3, the jump is at x = 3 on [0, 9], and the run ends at t = 6 [1]_. On a
    coarse grid the shock is in the wrong place.

    Parameters
    ----------
    cells : int, default 900
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Benson, D. J. (1992). Momentum advection on a staggered mesh. J. Comput. Phys. 100,
       143-162.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.leblanc(180))
    >>> round(solution.error("l1", "density"), 2)
    0.02
    """
    left, right = (1, 0, 2e-1 / 3), (1e-3, 0, 2e-10 / 3)
    return riemann_problem(Euler(5 / 3), left, right, Grid((0, 9), cells=cells), 3.0, 6.0)


@named
def vacuum(cells: int = 200) -> Problem:
    """Two streams that part faster than the gas can expand (after Einfeldt et al. 1991).

    It is `double_rarefaction` at twice the speed [1]_, so that a true vacuum opens in the middle.
    The run ends at t = 0.1.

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
    .. [1] Einfeldt, B., Munz, C. D., Roe, P. L. and Sjögreen, B. (1991). On Godunov-type methods
       near low densities. J. Comput. Phys. 92, 273-295.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.vacuum(100))
    >>> bool(0 < solution["density"].min() < 0.01)
    True
    """
    return riemann_problem(Euler(), (1, -4, 0.4), (1, 4, 0.4), Grid((0, 1), cells=cells), 0.5, 0.1)


@named
def noh(cells: int = 200) -> Problem:
    """Two cold streams that collide, and stop behind infinitely strong shocks (Noh 1987).

    The gas has gamma = 5/3, and meets in the middle of [0, 1] at a speed of 1 [1]_. The run ends at
    t = 1. Most schemes leave a false dip of density where the streams met.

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
    .. [1] Noh, W. F. (1987). Errors for calculations of strong shocks using an artificial viscosity
       and an artificial heat flux. J. Comput. Phys. 72, 78-120.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.noh(100))
    >>> round(float(solution["density"][30]), 1)  # four times that of the streams
    4.0
    """
    left, right = (1, 1, 1e-6), (1, -1, 1e-6)
    return riemann_problem(Euler(5 / 3), left, right, Grid((0, 1), cells=cells), 0.5, 1.0)


@named
def jet(cells: Cells = (320, 80)) -> Problem:
    """The upper half of a Mach 2000 jet (Zhang and Shu 2010).

    Gas of density 5 enters [0, 1] x [0, 0.25] at a speed of 800, through a nozzle below y = 0.05
    [1]_. The run ends at t = 0.001. It tests whether a scheme keeps the pressure positive.

    Parameters
    ----------
    cells : int or tuple of int, default (320, 80)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Zhang, X. and Shu, C.-W. (2010). On positivity-preserving high order discontinuous
       Galerkin schemes for compressible Euler equations on rectangular meshes. J. Comput. Phys.
       229, 8918-8934.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.jet(24))
    >>> bool(solution["pressure"].min() > 0)
    True
    """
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
    """A Mach 10 shock that turns a convex corner (after Cockburn and Shu 1998).

    The corner is that of a solid block at (1, 6), in [0, 13] x [0, 11] [1]_. The run ends at
    t = 1.1. The gas thins almost to a vacuum under the corner.

    Parameters
    ----------
    cells : int or tuple of int, default (260, 220)
        The cells along each axis. One number is that along x, and makes square cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Cockburn, B. and Shu, C.-W. (1998). The Runge-Kutta discontinuous Galerkin method for
       conservation laws V. J. Comput. Phys. 141, 199-224.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.shock_diffraction(26)
    >>> problem.grid.shape, int(problem.grid.solid.sum())
    ((26, 22), 24)
    """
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

    The cells are unit squares, but the middle line of the grid zigzags by a thousandth of a cell
    [1]_. The flow should stay the same across the duct.

    Parameters
    ----------
    cells : int or tuple of int, default (800, 20)
        The cells along and across the duct. One number has a fortieth as many across, and at least
        6.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Quirk, J. J. (1994). A contribution to the great Riemann solver debate. Int. J. Numer.
       Methods Fluids 18, 555-574.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.quirk((40, 6)))
    >>> bool(abs(solution["velocity_y"]).max() < 0.01)
    True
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
    """A closed box whose shocks drive a jet along its diagonal (Liska and Wendroff 2003).

    The corner x + y < 0.15 of [0, 0.3] x [0, 0.3] holds thin gas at a low pressure, and the run
    ends at t = 2.5 [1]_. The jet forms only if the scheme keeps the symmetry.

    Parameters
    ----------
    cells : int or tuple of int, default 200
        The cells along each axis. One number is that along x, and makes square cells.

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
    >>> solution = eno.solve(eno.problems.implosion(8))
    >>> bool((solution["density"] == solution["density"].T).all())
    True
    """
    return Problem(Euler(), box((0, 0.3), (0, 0.3), cells=cells), _diamond, Wall(), 2.5)


def _diamond(x: Array, y: Array) -> Any:
    return either(x + y < 0.15 + 1e-9, (0.125, 0, 0, 0.14), (1, 0, 0, 1))
