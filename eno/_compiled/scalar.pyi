from collections.abc import Sequence

from .law import Law

class Passive(Law):
    def __init__(self, count: int, dims: int) -> None: ...

class Advection(Law):
    def __init__(self, velocity: Sequence[float]) -> None: ...

class Burgers(Law):
    def __init__(self, dims: int, nonlinear_axes: int) -> None: ...

class BuckleyLeverett(Law):
    def __init__(self, dims: int, inflections: Sequence[float]) -> None: ...
