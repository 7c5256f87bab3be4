from collections.abc import Sequence

from ._types import Array
from .callback import Routine

OPERATIONS: tuple[str, ...]
FIRST: tuple[str, ...]
SECOND: tuple[str, ...]
MOST_REGISTERS: int

class Program(Routine):
    def __init__(
        self,
        code: Sequence[Sequence[int]],
        constants: Sequence[float],
        inputs: int,
        outputs: int,
        registers: int,
    ) -> None: ...
    def apply(self, rows: Sequence[Array | None], out: Array) -> bool: ...
