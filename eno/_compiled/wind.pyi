from .._checks import Array
from .tiling import Tiling

class Wind:
    def __init__(self, tiling: Tiling, velocity: Array) -> None: ...
