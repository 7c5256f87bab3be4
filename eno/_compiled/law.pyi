from ._types import Array

MOST_VARIABLES: int

class Law:
    variables: int
    auxiliary: int
    rows: int
    dims: int
    most_threads: int
    errors: list[BaseException]
    def raise_errors(self) -> None: ...
    momentum: int
    def __init__(self, variables: int, dims: int, momentum: int, auxiliary: int = ...) -> None: ...
    def evaluate(self, axis: int, states: Array) -> Array: ...
    def set_critical_points(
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
    def right_vectors(self, axis: int, states: Array) -> Array: ...
