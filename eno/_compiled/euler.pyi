from .law import Law, Variables

class Euler(Law):
    def __init__(self, dims: int, gamma: float) -> None: ...

class Characteristic(Variables):
    def __init__(self, dims: int, gamma: float) -> None: ...

class Primitive(Variables):
    def __init__(self, dims: int, gamma: float) -> None: ...
