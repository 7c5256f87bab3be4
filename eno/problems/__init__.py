"""Test problems from the literature. Each function takes `cells` and returns a `Problem`.

In 2D, `cells` is a pair, or the number along x of square cells. Use `dataclasses.replace` to
change anything else, such as `t_end`.
"""

from ._gas_2d import double_mach, isentropic_vortex, quadrants
from ._scalar import advection_2d, burgers_2d
from ._shock_tubes import blast_waves, double_rarefaction, lax, shu_osher, sod
from ._step import step

__all__ = [
    "advection_2d",
    "blast_waves",
    "burgers_2d",
    "double_mach",
    "double_rarefaction",
    "isentropic_vortex",
    "lax",
    "quadrants",
    "shu_osher",
    "sod",
    "step",
]
