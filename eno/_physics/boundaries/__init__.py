"""Boundary conditions, and which of them holds on each side of a grid."""

from .base import Boundary, Faces, OutsideStates, Rule
from .joins import Joined, Periodic, Piecewise, WakeCut
from .open_sides import GhostState, Inflow, Outflow, Reservoir
from .sides import Sides, pieces_of, sides_of
from .walls import WALL_MARKS, NoSlip, Wall

__all__ = [
    "WALL_MARKS",
    "Boundary",
    "Faces",
    "GhostState",
    "Inflow",
    "Joined",
    "NoSlip",
    "Outflow",
    "OutsideStates",
    "Periodic",
    "Piecewise",
    "Reservoir",
    "Rule",
    "Sides",
    "WakeCut",
    "Wall",
    "pieces_of",
    "sides_of",
]
