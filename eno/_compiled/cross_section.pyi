from .auxiliary import TiledRows
from .law import Law
from .term import Term
from .tiling import Tiling

class CrossSection(Term):
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        areas: TiledRows,
        weights: TiledRows,
        face_radius: int,
        bulges: TiledRows,
        hoop: TiledRows,
        hoop_weights: TiledRows,
        cell_radius: int,
        inverse_means: TiledRows,
        borrows: bool,
    ) -> None: ...
