# The public names. Each is loaded on first use, from this list.

from . import classic, problems, riemann
from ._core.config import __version__, get_include, show_config
from ._core.errors import SolverError
from ._drivers.characteristics import characteristics
from ._drivers.compare import compare
from ._drivers.convergence import convergence
from ._drivers.diagnostics import diagnostics
from ._drivers.saving import load
from ._drivers.solve import solve
from ._drivers.steady import solve_steady
from ._grids.cartesian import Grid
from ._grids.curvilinear import CurvilinearGrid
from ._grids.plot3d import read_plot3d
from ._physics.boundaries import (
    GhostState,
    Inflow,
    NoSlip,
    Outflow,
    Periodic,
    Piecewise,
    Reservoir,
    WakeCut,
    Wall,
)
from ._physics.equations.euler import Euler
from ._physics.equations.linear_system import LinearSystem
from ._physics.equations.navier_stokes import NavierStokes
from ._physics.equations.scalar import Advection, BuckleyLeverett, Burgers
from ._physics.equations.shallow_water import ShallowWater
from ._physics.equations.user_law import ConservationLaw
from ._physics.problem import Problem
from ._reconstruction.arrays import interpolate, reconstruct
from ._reconstruction.base import ENO
from ._reconstruction.limited import MUSCL, PPM, DeconvolutionENO
from ._reconstruction.sharpening import Compression, Subcell
from ._reconstruction.weno import ESWENO, WENO, Upwind
from ._schemes.finite_difference import FiniteDifference
from ._schemes.finite_volume import FiniteVolume
from ._schemes.riemann_solvers import Osher, Roe
from ._schemes.steppers import RungeKutta
from ._solver.simulation import Simulation
from ._solver.solution import Solution

__all__ = [
    "ENO",
    "ESWENO",
    "MUSCL",
    "PPM",
    "WENO",
    "Advection",
    "BuckleyLeverett",
    "Burgers",
    "Compression",
    "ConservationLaw",
    "CurvilinearGrid",
    "DeconvolutionENO",
    "Euler",
    "FiniteDifference",
    "FiniteVolume",
    "GhostState",
    "Grid",
    "Inflow",
    "LinearSystem",
    "NavierStokes",
    "NoSlip",
    "Osher",
    "Outflow",
    "Periodic",
    "Piecewise",
    "Problem",
    "Reservoir",
    "Roe",
    "RungeKutta",
    "ShallowWater",
    "Simulation",
    "Solution",
    "SolverError",
    "Subcell",
    "Upwind",
    "WakeCut",
    "Wall",
    "__version__",
    "characteristics",
    "classic",
    "compare",
    "convergence",
    "diagnostics",
    "get_include",
    "interpolate",
    "load",
    "problems",
    "read_plot3d",
    "reconstruct",
    "riemann",
    "show_config",
    "solve",
    "solve_steady",
]
