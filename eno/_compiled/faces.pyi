from collections.abc import Sequence

from ._types import Array
from .law import Law
from .tiling import Tiling

class Boundaries:
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        inflow: Sequence[Sequence[Array | None]],
        points: int,
        mirror_walls: bool,
    ) -> None: ...
