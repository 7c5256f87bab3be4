from collections.abc import Sequence

class Jacobian:
    def __init__(self, floor: Sequence[float]) -> None: ...
