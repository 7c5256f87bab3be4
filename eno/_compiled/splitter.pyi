from enum import IntEnum

class Viscosity(IntEnum):
    ROE = 0
    ROE_FIXED = 1
    LOCAL = 2
    GLOBAL = 3
    PER_CELL = 4

class Splitter:
    reach: int
