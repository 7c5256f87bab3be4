from collections.abc import Sequence

from .auxiliary import TiledRows
from .law import Law
from .term import Term
from .tiling import Tiling

class Slope(Term):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        inverse_sizes: TiledRows,
        weights: Sequence[TiledRows],
        rises: TiledRows,
        radius: int,
        curved: bool,
        depth: float,
    ) -> None: ...

class Friction(Term):
    def __init__(self, tiling: Tiling, law: Law, manning: float, averages: bool) -> None: ...
