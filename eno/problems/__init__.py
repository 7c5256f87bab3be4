"""Test problems from the literature. Each function takes `cells` and returns a `Problem`.

In 2D and 3D, `cells` is a tuple, or the number along x of square cells.
Use `dataclasses.replace` to change anything else, such as `t_end`.

`shock_tube` also needs its two states. So it is not in `__all__`, each of whose names can be called
with `cells` alone.
"""

from ._airfoil import airfoil
from ._beds import bump, lake, rough_channel, thacker
from ._curved import cylinder, mach_reflection, obstacle, ramp, supersonic_vortex
from ._ducts import cone, nozzle, piston, spherical_noh
from ._gas_2d import double_mach, isentropic_vortex, quadrants
from ._gas_3d import blast_3d
from ._gravity import atmosphere, rayleigh_taylor
from ._hard import implosion, jet, leblanc, noh, quirk, shock_diffraction, toro, vacuum
from ._katzer_osher import moving_shock, shock_entropy
from ._media import impedance_jump, relaxation, speed_limit, swirl
from ._other_laws import acoustics, burgers_system, dam_break, quartic, traffic
from ._otis import advected_step, burgers_step, solid_rotation
from ._scalar import advection_2d, burgers_2d
from ._sedov import sedov, spherical_sedov
from ._shock_tubes import blast_waves, double_rarefaction, lax, marked_tube, shu_osher, sod
from ._shock_tubes import shock_tube as shock_tube
from ._shu_osher import (
    advected_disc,
    advected_profile,
    buckley_leverett,
    burgers_layer,
    burgers_quadrants,
    shock_vorticity,
)
from ._step import step
from ._viscous import becker, flat_plate, viscous_shock_tube

__all__ = [
    "acoustics",
    "advected_disc",
    "advected_profile",
    "advected_step",
    "advection_2d",
    "airfoil",
    "atmosphere",
    "becker",
    "blast_3d",
    "blast_waves",
    "buckley_leverett",
    "bump",
    "burgers_2d",
    "burgers_layer",
    "burgers_quadrants",
    "burgers_step",
    "burgers_system",
    "cone",
    "cylinder",
    "dam_break",
    "double_mach",
    "double_rarefaction",
    "flat_plate",
    "impedance_jump",
    "implosion",
    "isentropic_vortex",
    "jet",
    "lake",
    "lax",
    "leblanc",
    "mach_reflection",
    "marked_tube",
    "moving_shock",
    "noh",
    "nozzle",
    "obstacle",
    "piston",
    "quadrants",
    "quartic",
    "quirk",
    "ramp",
    "rayleigh_taylor",
    "relaxation",
    "rough_channel",
    "sedov",
    "shock_diffraction",
    "shock_entropy",
    "shock_vorticity",
    "shu_osher",
    "sod",
    "solid_rotation",
    "speed_limit",
    "spherical_noh",
    "spherical_sedov",
    "step",
    "supersonic_vortex",
    "swirl",
    "thacker",
    "toro",
    "traffic",
    "vacuum",
    "viscous_shock_tube",
]
