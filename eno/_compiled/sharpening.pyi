from .method import Reconstruction

class Compression(Reconstruction):
    def __init__(
        self, faces: Reconstruction, strength: float, exponent: int, bounded: bool
    ) -> None: ...

class Subcell(Reconstruction):
    def __init__(
        self, upper: Reconstruction, lower: Reconstruction, beyond: Reconstruction, quadratic: bool
    ) -> None: ...
