from .law import Law

class ShallowWater(Law):
    def __init__(self, dims: int, gravity: float, has_bed: bool = ...) -> None: ...
