from collections.abc import Sequence

from .solver import RiemannSolver

class Hydrostatic(RiemannSolver):
    def __init__(self, solver: RiemannSolver, falls: bool) -> None: ...
    def set_grid_speeds(self, speeds: Sequence[float]) -> None: ...
