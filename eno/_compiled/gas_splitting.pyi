from .law import Variables
from .method import Reconstruction
from .splitter import Splitter

class GasSplitter(Splitter):
    def __init__(self, general: Splitter, waves: Variables, method: Reconstruction) -> None: ...

def fuse(general: Splitter, waves: Variables, method: Reconstruction) -> Splitter: ...
