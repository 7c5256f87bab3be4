from ._types import Array
from .method import Reconstruction

class ENO(Reconstruction):
    def __init__(
        self, order: int, points: int, table: Array, bias: float, test_overshoot: bool
    ) -> None: ...
