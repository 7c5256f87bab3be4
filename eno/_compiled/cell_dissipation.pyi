from .law import Law, Variables
from .solver import RiemannSolver
from .splitter import CellSplitting

class LargestSpeed(CellSplitting):
    def __init__(self, law: Law) -> None: ...

class AbsoluteJacobian(LargestSpeed):
    def __init__(self, law: Law, waves: Variables) -> None: ...

class SplitFlux(LargestSpeed):
    def __init__(self, law: Law, solver: RiemannSolver) -> None: ...
