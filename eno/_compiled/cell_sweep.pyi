from ._types import Array
from .ghost_cells import GhostCells
from .law import Law, Variables
from .method import Reconstruction
from .metric import Metric
from .tiling import Tiling

class FusedSweep: ...

class CellSweep:
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        variables: Variables,
        axis: int,
        method: Reconstruction,
        fallback: Reconstruction,
        wall_order: int,
        safeguard: bool,
        entropy_fix: bool,
        ghosts: GhostCells | None,
        metric: Metric | None,
        faces: Metric | None,
        fused: FusedSweep | None,
    ) -> None: ...
    def heed_shocks(self, below: int, above: int) -> None: ...
    def sample(self, averages: Array, out: Array, upper_faces: int = ...) -> None: ...
