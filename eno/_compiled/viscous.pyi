from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ._types import Array
from .auxiliary import TiledRows
from .faces import Boundaries
from .law import Law
from .term import Term
from .tiling import Tiling

FITS: tuple[int, ...]
TABLE_SHAPE: tuple[int, ...]

class Contact(IntEnum):
    NOTHING = 0
    SLIP = 1
    NO_SLIP = 2
    INFLOW_STATE = 3

class Viscous(Term):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        fits: NDArray[np.uint8],
        metrics: TiledRows,
        cells: TiledRows,
        sides: Array,
        inflow: Boundaries,
        constants: Sequence[float],
        table: Array | None,
        scale: float,
        conductivity: float,
        round_directions: int,
        order: int,
        averages: bool,
        curved: bool,
    ) -> None: ...
