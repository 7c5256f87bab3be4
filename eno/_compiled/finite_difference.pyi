from collections.abc import Sequence

from .auxiliary import TiledField
from .face_fluxes import FaceFluxes
from .faces import Boundaries
from .ghost_cells import GhostCells
from .law import Law
from .splitter import CellSplitting, Splitter
from .tiling import Tiling

class FiniteDifference(FaceFluxes):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        boundaries: Boundaries,
        splitters: Sequence[Splitter],
        ghosts: Sequence[GhostCells],
        dissipation: CellSplitting | None,
        velocity: TiledField | None,
        h_correction: bool,
        ratios: Sequence[float] = (),
    ) -> None: ...
