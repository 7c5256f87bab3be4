from collections.abc import Sequence

from .law import Law
from .term import Term
from .tiling import Tiling

class NoFlux(Term):
    def __init__(self, tiling: Tiling, law: Law, rows: Sequence[int]) -> None: ...
