from ._types import Array
from .law import Law

class LinearSystem(Law):
    def __init__(self, matrices: Array, speeds: Array, bases: Array, momentum: int) -> None: ...
