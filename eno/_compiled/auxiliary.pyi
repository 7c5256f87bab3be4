from collections.abc import Sequence

from ._types import Array
from .tiling import Tiling

class TiledField:
    def __init__(self, tiling: Tiling, values: Array) -> None: ...

class TiledRows:
    def __init__(self, tiling: Tiling, rows: Sequence[Array | float | None]) -> None: ...
