from collections.abc import Sequence

from ._types import Array
from .callback import Callback
from .method import Limiter, Reconstruction

class MUSCL(Reconstruction):
    def __init__(
        self,
        order: int,
        table: Array,
        limiter: Limiter,
        parameter: float,
        outer: bool,
        slopes: Callback | None = ...,
    ) -> None: ...

class PPM(Reconstruction):
    def __init__(self, table: Array, least_jump: Sequence[float], uses_units: bool) -> None: ...
