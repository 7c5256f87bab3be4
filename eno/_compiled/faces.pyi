from collections.abc import Sequence
from enum import IntEnum

from ._types import Array
from .law import Law
from .tiling import Tiling

class RuleKind(IntEnum):
    GIVEN = 0
    PRESSURE = 1
    DEPTH = 2
    RESERVOIR = 3
    FRICTION = 4

class Boundaries:
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        inflow: Sequence[Sequence[Array | None]],
        rules: Sequence[Sequence[Array | None]],
        points: int,
        mirror_walls: bool,
    ) -> None: ...
