from enum import IntEnum

class Dissipation(IntEnum):
    ROE = 0
    ROE_FIXED = 1
    LOCAL = 2
    GLOBAL = 3
    PER_CELL = 4

class Splitter:
    radius: int

class CellSplitting: ...
