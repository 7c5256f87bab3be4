from collections.abc import Sequence

from .callback import Callback, Routine

class Eigensystem(Routine):
    def __init__(
        self,
        jacobian: Routine,
        floor: Sequence[float],
        sizes: Sequence[float] | None = ...,
        limit: float = ...,
        speeds: Callback | None = ...,
    ) -> None: ...
