from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ._types import Array
from .face_fluxes import FaceFluxes
from .law import Law
from .metric import Metric
from .term import Term
from .tiling import Tiling

FIRST_ORDER_LEVEL: int
RAISED_BIT: int

class Fault(IntEnum):
    INADMISSIBLE = 1
    STRAY_TRACER = 2

class Stage:
    result: Array
    start: Array
    duration: float
    def __init__(
        self,
        base: Array,
        *,
        out: Array | None = ...,
        operand: Array | None = ...,
        weight: float = ...,
        states: Sequence[tuple[float, Array]] = ...,
        rates: Sequence[tuple[float, Array]] = ...,
        keep: Array | None = ...,
        sides: Array | None = ...,
        axis: int = ...,
        adjoint: bool = ...,
        check: bool = ...,
        measure: bool = ...,
    ) -> None: ...

class Sweeper:
    faults: int
    lowered: int
    failures: int
    sides_size: int
    rate: float
    lowest: float
    highest: float
    speeds: list[float]
    t: float
    steps: int
    def __init__(
        self,
        tiling: Tiling,
        law: Law,
        scheme: FaceFluxes,
        safe_scheme: FaceFluxes,
        terms: Sequence[Term],
        inverse_widths: Sequence[Array],
        crossings: Sequence[Array],
        failed: NDArray[np.uint8],
        blending: NDArray[np.uint8],
        metrics: Sequence[Metric],
        tracks_range: bool,
    ) -> None: ...
    def run(self, stage: Stage, dt: float, threads: int, repair: bool = ...) -> int: ...
    def accept(self, copy: Stage, t: float, threads: int) -> None: ...

class CompiledSteps:
    taken: int
    lowered: int
    def __init__(
        self,
        sweeper: Sweeper,
        measure: Stage,
        stages: Sequence[Stage],
        copy: Stage,
        cfl: float,
        limit: float,
        most_steps: float,
    ) -> None: ...
    def take(
        self,
        target: float,
        dt: float,
        outside_rate: float,
        measured: bool,
        threads: int,
        many: bool,
    ) -> None: ...
