from .._checks import Array
from .law import Law, Variables
from .method import Reconstruction
from .metric import Metric
from .tiling import Tiling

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
        metric: Metric | None = ...,
        faces: Metric | None = ...,
    ) -> None: ...
    def sample(self, averages: Array, out: Array, upper_faces: int = ...) -> None: ...
