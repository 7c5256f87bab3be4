from .face_fluxes import FaceFluxes
from .faces import Boundaries
from .ghost_cells import GhostCells
from .solver import RiemannSolver
from .tiling import Tiling

class RandomChoice(FaceFluxes):
    def __init__(
        self, tiling: Tiling, boundaries: Boundaries, ghosts: GhostCells, solver: RiemannSolver
    ) -> None: ...
    def choose(self, offset: float, ratio: float) -> None: ...
