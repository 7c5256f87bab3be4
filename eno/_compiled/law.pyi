from .._checks import Array

MOST_VARIABLES: int

class Law:
    variables: int
    dims: int
    is_gas: bool
    momentum: int
    def evaluate(self, axis: int, states: Array) -> Array: ...
    def set_turns(
        self,
        axis: int,
        sonic_points: list[tuple[float, float]],
        inflections: list[tuple[float, float]],
    ) -> None: ...
    def faults(self, states: Array) -> Array: ...
    def left_eigenvectors(self, axis: int, states: Array) -> Array: ...
    def fastest(self, axis: int, states: Array) -> Array: ...

class Variables:
    for_cold_gas: bool
