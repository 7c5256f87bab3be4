from ._types import Array
from .law import Law, Variables

class EnteringWaves:
    def __init__(
        self,
        law: Law,
        waves: Variables,
        axis: int,
        end: int,
        normals: Array | None,
        auxiliary: Array,
        places: int,
        conserved: int,
    ) -> None: ...
    def flatten(self, cells: Array, inside: Array) -> bool: ...
    def stop_passed(self, outside: Array, flattened: Array) -> None: ...
