import numpy as np
from numpy.typing import NDArray

from ._types import Array

ORDER_OF_LINES: int

def smooth_bulges(
    nodes: NDArray[np.complex128], axis: int, newton: Array
) -> NDArray[np.complex128]: ...
