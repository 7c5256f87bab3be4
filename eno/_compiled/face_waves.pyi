from .law import Variables

class FaceWaves(Variables):
    def __init__(self, waves: Variables) -> None: ...
