from .law import Variables

class Conserved(Variables):
    def __init__(self, count: int) -> None: ...
