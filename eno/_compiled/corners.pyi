from .face_fluxes import FaceFluxes
from .tiling import Tiling

class Corners(FaceFluxes):
    def __init__(self, tiling: Tiling, scheme: FaceFluxes, at_corners: FaceFluxes) -> None: ...
