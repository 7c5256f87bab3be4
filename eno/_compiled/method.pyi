class Reconstruction:
    order: int
    reach: int
    points: int

class Grouped(Reconstruction):
    def __init__(self, parts: list[Reconstruction], points: int) -> None: ...
