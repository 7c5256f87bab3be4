from ._types import Array
from .method import Reconstruction

class Linear(Reconstruction):
    def __init__(self, order: int, radius: int, points: int, table: Array) -> None: ...
