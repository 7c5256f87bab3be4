from collections.abc import Sequence

from .auxiliary import TiledRows
from .law import Law
from .term import Term
from .tiling import Tiling

class Gravity(Term):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        pull: TiledRows,
        pull_weights: Sequence[TiledRows],
        cell_radius: int,
        rises: TiledRows,
        work_weights: TiledRows,
        face_radius: int,
    ) -> None: ...

class Balance(Term):
    def __init__(
        self, tiling: Tiling, law: Law, errors: TiledRows, inverse_density: TiledRows | None
    ) -> None: ...
