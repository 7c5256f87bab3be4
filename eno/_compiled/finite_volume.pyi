from collections.abc import Sequence

from .auxiliary import TiledField
from .cell_sweep import CellSweep
from .face_fluxes import FaceFluxes
from .faces import Boundaries
from .metric import Metric
from .solver import RiemannSolver
from .tiling import Tiling

class FiniteVolume(FaceFluxes):
    def __init__(
        self,
        tiling: Tiling,
        boundaries: Boundaries,
        solver: RiemannSolver,
        to_faces: Sequence[CellSweep],
        to_points: Sequence[CellSweep],
        weights: Sequence[float],
        velocity: TiledField | None,
        normals: Sequence[Sequence[Metric]] = ...,
        wall_band: int = ...,
    ) -> None: ...
