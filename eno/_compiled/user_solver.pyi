from collections.abc import Callable, Sequence

from ._types import Array
from .callback import Routine
from .law import Law
from .solver import RiemannSolver

MOST_CALLS: int

class UserSolver(RiemannSolver):
    def __init__(self, law: Law, function: Callable[[int, Array, Array], Array]) -> None: ...
    def use(self, routines: Sequence[Routine], asks_speeds: Sequence[bool]) -> None: ...
