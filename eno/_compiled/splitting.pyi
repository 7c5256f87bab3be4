from .law import Law, Variables
from .method import Reconstruction
from .splitter import Dissipation, Splitter

class FieldSplitter(Splitter):
    beta: float
    def __init__(
        self,
        law: Law,
        variables: Variables,
        waves: Variables,
        method: Reconstruction,
        sharpener: Reconstruction | None,
        dissipation: Dissipation,
        roe_mean: bool,
        matrix: bool,
        is_default: bool,
        rings: bool,
    ) -> None: ...
    def prepare(self, global_speed: float, dt_over_dx: float) -> None: ...
