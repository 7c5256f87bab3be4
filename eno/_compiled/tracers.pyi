from collections.abc import Sequence

from .auxiliary import TiledRows
from .faces import Boundaries
from .ghost_cells import GhostCells
from .law import Law
from .method import Reconstruction
from .term import Term
from .tiling import Tiling

class Tracers(Term):
    is_strict: bool
    is_lenient: bool
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        method: Reconstruction,
        ghosts: Sequence[GhostCells],
        inflow: Boundaries,
        averages: bool,
        sizes: TiledRows,
        normals: TiledRows,
        ranges: Sequence[Sequence[float]],
        groups: Sequence[Sequence[int]],
        ratios: Sequence[float],
        least_mass: float,
        checks: bool,
    ) -> None: ...
