from collections.abc import Collection, Sequence

from ._types import Array
from .callback import Routine
from .law import Law
from .term import Term
from .tiling import Tiling

class UserSource(Term):
    is_broken: bool
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        count: int = ...,
        coordinates: Sequence[Array] = ...,
        families: Sequence[tuple[float, Sequence[int]]] = ...,
    ) -> None: ...
    def use_means(self, means: Array) -> None: ...
    def use_routine(
        self, routine: Routine, reads: Collection[int], writes: Collection[int], is_linear: bool
    ) -> None: ...
    def sample(self, averages: Array, out: Array) -> None: ...
