from collections.abc import Sequence

from ._types import Array
from .law import Law
from .tiling import Tiling

class Metric:
    def __init__(self, tiling: Tiling, law: Law, rows: Sequence[Array]) -> None: ...
