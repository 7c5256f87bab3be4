from .._checks import Array

class Law:
    variables: int
    dims: int
    momentum: int
    def evaluate(self, axis: int, states: Array) -> Array: ...
    def fastest(self, axis: int, states: Array) -> Array: ...

class Variables: ...
