"""The classical schemes and the first form of ENO, to pass to `solve` like any other.

All but `Central4` take a step in one go, so they have no `stepper`, source or `rhs`. In 2D and 3D
they sweep one axis at a time, in Strang's (1968) order; `Glimm` and `TaylorENO` are for 1D. They
need a uniform Cartesian grid, and treat walls as mirrors.

In the formulas, h is the flux between cells j and j + 1, lambda is dt / dx, a is the speed of the
jump du there, and nu = lambda a. For a system, a and du stand for the speed and the amplitude of
each wave of Roe's linearisation. Q is the dissipation of a first-order upwind scheme: Godunov's for
a scalar law, and abs(nu) with Harten's entropy fix for each wave of a system.
"""

from .._schemes.classic.central import Central4, Davis, LaxFriedrichs, MacCormack
from .._schemes.classic.glimm import Glimm
from .._schemes.classic.taylor import TaylorENO
from .._schemes.classic.upwind import FCT, FluxLimited, Hancock, LaxWendroff, ModifiedFlux

__all__ = [
    "FCT",
    "Central4",
    "Davis",
    "FluxLimited",
    "Glimm",
    "Hancock",
    "LaxFriedrichs",
    "LaxWendroff",
    "MacCormack",
    "ModifiedFlux",
    "TaylorENO",
]
