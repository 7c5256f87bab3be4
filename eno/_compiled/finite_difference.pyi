from collections.abc import Sequence

from .face_fluxes import FaceFluxes
from .faces import Boundaries
from .ghost_cells import GhostCells
from .law import Law, Variables
from .solver import RiemannSolver
from .splitter import Splitter
from .tiling import Tiling
from .wind import Wind

class CellViscosity:
    def __init__(self, law: Law) -> None: ...

class MatrixViscosity(CellViscosity):
    def __init__(self, law: Law, waves: Variables) -> None: ...

class FluxViscosity(CellViscosity):
    def __init__(self, law: Law, solver: RiemannSolver) -> None: ...

class FiniteDifference(FaceFluxes):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        boundaries: Boundaries,
        splitters: Sequence[Splitter],
        ghosts: Sequence[GhostCells],
        viscosity: CellViscosity | None,
        wind: Wind | None,
        h_correction: bool,
        ratios: Sequence[float] = (),
    ) -> None: ...
