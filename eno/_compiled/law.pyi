from .._checks import Array

class Law:
    variables: int
    dims: int
    def fastest(self, axis: int, states: Array) -> Array: ...

class Variables: ...
