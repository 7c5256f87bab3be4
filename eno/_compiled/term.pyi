from .law import Law
from .tiling import Tiling

class Term:
    def __init__(self, tiling: Tiling, law: Law) -> None: ...
