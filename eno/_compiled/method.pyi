class Reconstruction:
    order: int
    reach: int
    points: int
