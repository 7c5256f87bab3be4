from .cell_sweep import FusedSweep
from .law import Variables
from .method import Reconstruction

class GasSweep(FusedSweep):
    def __init__(self, waves: Variables, method: Reconstruction) -> None: ...

def fuse(variables: Variables, method: Reconstruction) -> FusedSweep | None: ...
