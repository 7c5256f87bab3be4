from ._types import Array
from .law import Law
from .term import Term
from .tiling import Tiling

class WallFluxes(Term):
    def __init__(self, tiling: Tiling, law: Law, out: Array) -> None: ...
