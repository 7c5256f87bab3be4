import numpy as np
from numpy.typing import NDArray

from ._types import Array

def colour(starts: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]: ...

class BlockMatrix:
    def __init__(
        self,
        size: int,
        starts: NDArray[np.intp],
        columns: NDArray[np.intp],
        diagonal: NDArray[np.intp],
        colours: NDArray[np.intp],
        places: NDArray[np.intp],
    ) -> None: ...
    def set_columns(self, colour: int, variable: int, product: Array) -> None: ...
    def factor(self, shift: Array) -> bool: ...
    def solve(self, vector: Array) -> Array: ...
