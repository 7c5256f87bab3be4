from .auxiliary import TiledRows
from .face_fluxes import FaceFluxes
from .tiling import Tiling

class ThinCells(FaceFluxes):
    def __init__(self, tiling: Tiling, scheme: FaceFluxes, weights: TiledRows) -> None: ...
