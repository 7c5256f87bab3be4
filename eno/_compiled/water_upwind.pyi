from .solver import RiemannSolver

class HLLC(RiemannSolver):
    def __init__(self, hll: RiemannSolver) -> None: ...
