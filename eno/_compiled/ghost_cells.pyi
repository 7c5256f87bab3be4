from .._checks import Array
from .faces import Boundaries
from .law import Law, Variables
from .metric import Metric
from .tiling import Tiling
from .wind import Wind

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
        wind: Wind | None,
        faces: Metric | None,
    ) -> None: ...
