from .law import Law
from .solver import EntropyFix, RiemannSolver

class Roe(RiemannSolver):
    def __init__(self, law: Law, fix: EntropyFix, floor: float, h_correction: bool) -> None: ...

class HLLC(RiemannSolver): ...
