from ._types import Array
from .auxiliary import TiledField
from .faces import Boundaries
from .law import Law, Variables
from .metric import Metric
from .tiling import Tiling

class GhostCells:
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        waves: Variables,
        axis: int,
        table: Array,
        upwinded: bool,
        inflow: Boundaries | None,
        velocity: TiledField | None,
        faces: Metric | None,
    ) -> None: ...
    def soften(self, eps: Array, uses_units: bool) -> None: ...
