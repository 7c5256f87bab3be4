from collections.abc import Sequence

from .solver import RiemannSolver

class Interface(RiemannSolver):
    def __init__(self, solver: RiemannSolver) -> None: ...
    def set_grid_speeds(self, speeds: Sequence[float]) -> None: ...
