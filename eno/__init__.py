"""Essentially non-oscillatory shock-capturing schemes for hyperbolic conservation laws.

>>> import eno
>>> solution = eno.solve(eno.problems.sod(cells=200))
>>> solution["density"].shape
(200,)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import riemann
from ._boundary import Inflow, Outflow, Periodic, Piecewise, Wall
from ._building_blocks import interpolate, reconstruct
from ._config import __version__, get_include, show_config
from ._equations.euler import Euler
from ._equations.scalar import Advection, BuckleyLeverett, Burgers
from ._errors import SolverError
from ._finite_difference import FiniteDifference
from ._finite_volume import FiniteVolume
from ._grids.cartesian import Grid
from ._limited import MUSCL, PPM, DeconvolutionENO
from ._problem import Problem
from ._reconstruction import ENO
from ._riemann_solvers import Osher, Roe
from ._sharpening import Compression, Subcell
from ._simulation import Simulation
from ._solution import Solution
from ._solve import solve
from ._steppers import RungeKutta
from ._weno import ESWENO, WENO, Upwind

# Loaded on first use, which keeps the import quick.
_LAZY = {
    "load": "._files.reading",
    "classic": ".classic",
    "characteristics": "._characteristics",
    "compare": "._compare",
    "diagnostics": "._diagnostics",
    "problems": ".problems",
    "convergence": "._convergence",
    "ConservationLaw": "._equations.user_law",
    "LinearSystem": "._equations.linear_system",
    "ShallowWater": "._equations.shallow_water",
    "CurvilinearGrid": "._grids.curvilinear",
    "read_plot3d": "._grids.plot3d",
}

if TYPE_CHECKING:
    from . import classic, problems
    from ._characteristics import characteristics
    from ._compare import compare
    from ._convergence import convergence
    from ._diagnostics import diagnostics
    from ._equations.linear_system import LinearSystem
    from ._equations.shallow_water import ShallowWater
    from ._equations.user_law import ConservationLaw
    from ._files.reading import load
    from ._grids.curvilinear import CurvilinearGrid
    from ._grids.plot3d import read_plot3d
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'eno' has no attribute {name!r}")
        module = import_module(_LAZY[name], __name__)
        return module if _LAZY[name] == f".{name}" else getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})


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
    "Grid",
    "Inflow",
    "LinearSystem",
    "Osher",
    "Outflow",
    "Periodic",
    "Piecewise",
    "Problem",
    "Roe",
    "RungeKutta",
    "ShallowWater",
    "Simulation",
    "Solution",
    "SolverError",
    "Subcell",
    "Upwind",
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
]
