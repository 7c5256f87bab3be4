from ._types import Array
from .method import Reconstruction

class Deconvolution(Reconstruction):
    def __init__(self, order: int, points: int, table: Array, bias: float) -> None: ...
