from collections.abc import Sequence

from ._types import Array
from .method import Limiter, Reconstruction

class MUSCL(Reconstruction):
    def __init__(
        self, order: int, table: Array, limiter: Limiter, parameter: float, outer: bool
    ) -> None: ...

class PPM(Reconstruction):
    def __init__(self, table: Array, least_jump: Sequence[float], uses_units: bool) -> None: ...
