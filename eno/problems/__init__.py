"""Test problems from the literature. Each function takes `cells` and returns a `Problem`.

In 2D and 3D, `cells` is a tuple, or the number along x of square cells.
Use `dataclasses.replace` to change anything else, such as `t_end`.
"""

from ._curved import cylinder, mach_reflection, obstacle, ramp, supersonic_vortex
from ._gas_2d import double_mach, isentropic_vortex, quadrants
from ._gas_3d import blast_3d
from ._hard import implosion, jet, leblanc, noh, quirk, shock_diffraction, toro, vacuum
from ._katzer_osher import moving_shock, shock_entropy
from ._other_laws import acoustics, burgers_system, dam_break, quartic, traffic
from ._otis import advected_step, burgers_step, solid_rotation
from ._scalar import advection_2d, burgers_2d
from ._sedov import sedov
from ._shock_tubes import blast_waves, double_rarefaction, lax, shu_osher, sod
from ._shu_osher import (
    advected_disc,
    advected_profile,
    buckley_leverett,
    burgers_layer,
    burgers_quadrants,
    shock_vorticity,
)
from ._step import step

__all__ = [
    "acoustics",
    "advected_disc",
    "advected_profile",
    "advected_step",
    "advection_2d",
    "blast_3d",
    "blast_waves",
    "buckley_leverett",
    "burgers_2d",
    "burgers_layer",
    "burgers_quadrants",
    "burgers_step",
    "burgers_system",
    "cylinder",
    "dam_break",
    "double_mach",
    "double_rarefaction",
    "implosion",
    "isentropic_vortex",
    "jet",
    "lax",
    "leblanc",
    "mach_reflection",
    "moving_shock",
    "noh",
    "obstacle",
    "quadrants",
    "quartic",
    "quirk",
    "ramp",
    "sedov",
    "shock_diffraction",
    "shock_entropy",
    "shock_vorticity",
    "shu_osher",
    "sod",
    "solid_rotation",
    "step",
    "supersonic_vortex",
    "toro",
    "traffic",
    "vacuum",
]
