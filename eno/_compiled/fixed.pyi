from .._checks import Array
from .method import Reconstruction

class Linear(Reconstruction):
    def __init__(self, order: int, reach: int, points: int, table: Array) -> None: ...
