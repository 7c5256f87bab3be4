from ._types import Array
from .tiling import Tiling

class TiledField:
    def __init__(self, tiling: Tiling, values: Array) -> None: ...
