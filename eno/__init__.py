"""Essentially non-oscillatory shock-capturing schemes for hyperbolic conservation laws.

>>> import eno
>>> solution = eno.solve(eno.problems.sod(cells=200))
>>> solution["density"].shape
(200,)
"""

from . import problems, riemann
from ._boundary import Inflow, Outflow, Periodic, Piecewise, Wall
from ._building_blocks import interpolate, reconstruct
from ._config import __version__, show_config
from ._convergence import convergence
from ._equations.euler import Euler
from ._equations.scalar import Advection, BuckleyLeverett, Burgers
from ._errors import SolverError
from ._finite_difference import FiniteDifference
from ._finite_volume import FiniteVolume
from ._grids.cartesian import Grid
from ._grids.curvilinear import CurvilinearGrid
from ._grids.plot3d import read_plot3d
from ._problem import Problem
from ._reconstruction import ENO
from ._riemann_solvers import Osher, Roe
from ._sharpening import Compression, Subcell
from ._simulation import Simulation
from ._solution import Solution
from ._solve import solve
from ._steppers import RungeKutta
from ._weno import ESWENO, WENO, Upwind

__all__ = [
    "ENO",
    "ESWENO",
    "WENO",
    "Advection",
    "BuckleyLeverett",
    "Burgers",
    "Compression",
    "CurvilinearGrid",
    "Euler",
    "FiniteDifference",
    "FiniteVolume",
    "Grid",
    "Inflow",
    "Osher",
    "Outflow",
    "Periodic",
    "Piecewise",
    "Problem",
    "Roe",
    "RungeKutta",
    "Simulation",
    "Solution",
    "SolverError",
    "Subcell",
    "Upwind",
    "Wall",
    "__version__",
    "convergence",
    "interpolate",
    "problems",
    "read_plot3d",
    "reconstruct",
    "riemann",
    "show_config",
    "solve",
]
