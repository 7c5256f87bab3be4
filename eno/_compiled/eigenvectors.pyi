from .law import Law, Variables

class Eigenvectors(Variables):
    def __init__(self, law: Law) -> None: ...
