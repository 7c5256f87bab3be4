from ._types import Array
from .method import Formula, Places, Reconstruction

class Uniform(Reconstruction):
    def __init__(
        self, formula: Formula, places: Places, parameters: Array, uses_units: bool = ...
    ) -> None: ...
