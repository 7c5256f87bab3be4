from .law import Law, Variables
from .method import Limiter
from .solver import RiemannSolver
from .splitter import Splitter

class WaveStep(Splitter):
    def __init__(
        self, law: Law, waves: Variables, godunov: RiemannSolver | None, radius: int
    ) -> None: ...

class ModifiedFlux(WaveStep): ...

class FluxLimited(WaveStep):
    limiter: Limiter
    parameter: float
    symmetric: bool

class FCT(WaveStep):
    original: bool
    compresses: bool
