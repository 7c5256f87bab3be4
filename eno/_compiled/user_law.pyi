from collections.abc import Sequence

from .callback import Callback
from .jacobian import Jacobian
from .law import Law

CONDITION_LIMIT: float

class UserLaw(Law):
    def __init__(
        self,
        functions: Sequence[Sequence[Callback | None]],
        admissible: Callback | None,
        jacobian: Jacobian | None,
        sizes: Sequence[float],
        momentum: int,
        errors: list[BaseException],
        coefficients: int = ...,
    ) -> None: ...
    def leave_to_python(self) -> None: ...
