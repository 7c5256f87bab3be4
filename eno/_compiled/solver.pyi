from collections.abc import Sequence
from enum import IntEnum

from ._types import Array
from .law import Law

class EntropyFix(IntEnum):
    NO_FIX = 0
    HARTEN = 1
    SMOOTH = 2

class RiemannSolver:
    samples: bool
    senses_shocks: bool
    def __init__(self, law: Law) -> None: ...
    def set_grid_speeds(self, speeds: Sequence[float]) -> None: ...
    def apply(self, axis: int, left: Array, right: Array, out: Array) -> int: ...
