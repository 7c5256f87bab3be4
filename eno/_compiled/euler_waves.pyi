from ._types import Array
from .law import Law
from .solver import RiemannSolver

_Wave = tuple[tuple[float, float], tuple[float, float, float]]

class Exact(RiemannSolver):
    max_iterations: int

class Osher(RiemannSolver):
    def __init__(self, law: Law, sense: float) -> None: ...

class ExactSolution:
    def __init__(self, gamma: float, left: Array, right: Array) -> None: ...
    def outer_waves(self) -> tuple[_Wave, _Wave]: ...
    def sample(self, speeds: Array, out: Array) -> None: ...
