from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

class Mark(IntEnum):
    OPEN = 0
    WALL = 1
    MIRROR = 2
    INFLOW = 3
    OUTFLOW = 4
    ONE_SIDED_WALL = 5
    FACE = 7
    NEAR = 8
    VOID = 16
    OUTSIDE = 32
    GHOSTS = 64
    CORNER = 128

class Tiling:
    dims: int
    variables: int
    auxiliary: int
    tracers: int
    conserved: int
    halo: int
    tiles: int
    cells: int
    def __init__(
        self,
        shape: Sequence[int],
        covered: Sequence[range],
        tiles_along: Sequence[int],
        periodic: Sequence[bool],
        variables: int,
        halo: int,
        marks: NDArray[np.uint8],
        auxiliary: int = ...,
        tracers: int = 0,
        cuts: Sequence[tuple[int, int, NDArray[np.float64]]] = ...,
    ) -> None: ...
    def set_auxiliary(self, padded: NDArray[np.float64]) -> None: ...
    def tiled(self, padded: NDArray[np.float64]) -> NDArray[np.float64]: ...
