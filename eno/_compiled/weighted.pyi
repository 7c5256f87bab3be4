from ._types import Array
from .method import Reconstruction

class WENO(Reconstruction):
    def __init__(
        self, order: int, points: int, table: Array, eps: Array, uses_units: bool, z: bool
    ) -> None: ...

class ESWENO(Reconstruction):
    def __init__(
        self, order: int, table: Array, eps: Array, uses_units: bool, spacing: float
    ) -> None: ...
