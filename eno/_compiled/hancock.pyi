from .law import Variables
from .method import Limiter
from .solver import RiemannSolver
from .splitter import Splitter

class Hancock(Splitter):
    def __init__(
        self, waves: Variables, solver: RiemannSolver, limiter: Limiter, parameter: float
    ) -> None: ...

class GasHancock(Hancock): ...

def fuse(waves: Variables, limiter: Limiter) -> type[Hancock]: ...
