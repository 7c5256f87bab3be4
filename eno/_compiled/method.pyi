from enum import IntEnum

from ._types import Array

class Reconstruction:
    order: int
    radius: int
    points: int
    def __init__(self, order: int, radius: int, points: int, table: Array) -> None: ...

class Grouped(Reconstruction):
    def __init__(self, parts: list[Reconstruction], points: int) -> None: ...

class Limiter(IntEnum):
    GENERALISED_MINMOD = 0
    VAN_LEER = 1
    SUPERBEE = 2
    VAN_ALBADA = 3
    MC = 4
    TWO_THIRDS_1 = 5
    TWO_THIRDS_2 = 6
    KAPPA = 7

class Formula(IntEnum):
    TABLE = 0
    MC_SLOPE = 1
    ENO2 = 2
    ENO3 = 3
    ENO4 = 4
    WENO5 = 5
    WENO5_Z = 6

class Places(IntEnum):
    UPPER_FACE = 0
    BOTH_FACES = 1
    GAUSS_POINTS = 2
