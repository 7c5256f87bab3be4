from .law import Law, Variables
from .solver import EntropyFix, RiemannSolver

class Linearised(RiemannSolver):
    def __init__(self, law: Law, waves: Variables, fix: EntropyFix, floor: float) -> None: ...
