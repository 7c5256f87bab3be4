"""Prepares a user's functions of the state for the kernels."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._compiled import eigensystem, user_law
from ..._compiled.callback import Callback
from ..._compiled.jacobian import Jacobian
from ..._compiled.law import Law
from ..._core.checks import Array, accepts
from ..._core.errors import StateError
from ..._tracing.derivatives import jacobian
from ..._tracing.graph import Graph, Record
from ..._tracing.pointwise import Pointwise, UserFunction
from ..._tracing.programs import program
from ..._tracing.watch import Watch
from .base import near, some_of
from .closed_form_speeds import closed_form_speeds

SIGNATURE = "int (double *, intptr_t, double *, intptr_t, intptr_t, void *)"
_POINTER_SIZED = r"intptr_t|npy_intp|Py_ssize_t|ssize_t|ptrdiff_t|int64_t|long ?long|long"
Uses = Callable[[Record | None], None]  # hears of a function's record, or that it has none


def is_compiled(function: object) -> bool:
    scipy = sys.modules.get("scipy")  # whoever made one has imported it
    return scipy is not None and isinstance(function, scipy.LowLevelCallable)


def check_function(name: str, function: Any, has_coefficients: bool) -> None:
    if not is_compiled(function):
        accepts(name, function, ["q", *["a"] * has_coefficients])
        return
    signature = re.sub(rf"\b({_POINTER_SIZED})\b", "intptr_t", function.signature)
    if re.sub(r"\bconst\b| ", "", signature) != SIGNATURE.replace(" ", ""):
        raise ValueError(f"the compiled {name} must be {SIGNATURE}, not {function.signature}")


class LawBuilder:
    """Gathers the kernels of one law. `states` are typical ones, with any coefficients in further
    rows. `sizes` and `floors` are the variables' units."""

    def __init__(self, states: Array, sizes: Array, floors: Array, traces: bool) -> None:
        self.size, self.sizes, self.floors = len(sizes), sizes.tolist(), floors.tolist()
        # A fluid at rest would hide most of a function.
        self.samples = np.hstack([some_of(states), near(some_of(states))])
        self.errors: list[BaseException] = []
        self.jacobian, self.watch = Jacobian(self.floors), Watch()
        self.on_fallback: Callable[[], None] = lambda: None
        self._traces = traces
        self._axes: list[list[Callback | None]] = []

    def callback(self, name: str, function: Any, rows: int) -> Callback:
        inputs = len(self.samples)
        return Callback(name, function, self.size, inputs, rows, self.errors, StateError)

    def _kernel(
        self, name: str, function: Any, shape: tuple[int, ...], derived: Uses | None = None
    ) -> Callback | None:
        """`shape` is that of the function's result for one state."""
        if function is None:
            return None
        if is_compiled(function):
            if derived is not None:
                derived(None)
            capsule = tuple.__getitem__(function, 0)  # where SciPy's own C finds it
            return self.callback(name, capsule, math.prod(shape))
        part = _Part(UserFunction(name, function, shape, self.size), self, derived)
        if self._traces:
            part.start()
            self.watch.functions.append(part)
        return part.callback

    def add_axis(self, functions: dict[str, Any]) -> None:
        """The flux, the wave speeds and the right and left eigenvectors, by their titles."""
        size, (flux, speeds, right, left) = self.size, functions.items()
        given = self._kernel(*speeds, (size,))
        derived = _Derived(self, given, right[1] is None and size > 1)
        matrices = [
            self._kernel(*part, (size, size), partial(derived.from_matrix, side))
            for side, part in enumerate((right, left))
        ]
        own = self._kernel(*flux, (size,), derived.from_flux)
        self._axes.append([own, given, *matrices, derived.speeds, derived.basis])

    def law(self, admissible: Any, momentum: int) -> Law:
        law = user_law.UserLaw(
            self._axes, self._kernel("admissibility test", admissible, ()), self.jacobian,
            self.sizes, momentum, self.errors, len(self.samples) - self.size,
        )  # fmt: skip
        self.on_fallback = law.leave_to_python
        return law


class _Derived:
    """The wave speeds and the eigenvectors that follow from the functions of one axis."""

    def __init__(self, builder: LawBuilder, speeds: Callback | None, needs_basis: bool) -> None:
        self._builder, self._given = builder, speeds
        self._needs_speeds, self._needs_basis = speeds is None, needs_basis
        self.speeds = builder.callback("wave speeds", None, builder.size)
        self.basis = builder.callback("eigenvectors", None, 1 + 2 * builder.size**2)
        self._matrices: list[Record | None] = [None, None]

    def from_matrix(self, side: int, record: Record | None) -> None:
        """The right and the left eigenvectors have much in common, so one program gives both."""
        self._matrices[side] = record
        right, left = self._matrices
        if right is None or left is None:
            self.basis.use(None)
            return
        graph = Graph()
        rows = [graph.constant(0), *graph.include(right), *graph.include(left)]
        self.basis.use(program(graph.record(rows, right.inputs)))

    def from_flux(self, flux: Record | None) -> None:
        if not (self._needs_speeds or self._needs_basis):
            return
        if flux is None:
            self._builder.jacobian.load()
            self.speeds.use(None)
            self.basis.use(None)
            return
        size, floors, sizes = self._builder.size, self._builder.floors, self._builder.sizes
        matrix = jacobian(flux, size)
        if self._needs_speeds:
            speeds = closed_form_speeds(matrix, size)
            self.speeds.use(
                program(speeds) if speeds else eigensystem.Eigensystem(program(matrix), floors)
            )
        if self._needs_basis:
            options = (sizes, user_law.CONDITION_LIMIT, self._given)
            self.basis.use(eigensystem.Eigensystem(program(matrix), floors, *options))


class _Part(Pointwise):
    """One of a law's functions."""

    def __init__(self, function: UserFunction, builder: LawBuilder, derived: Uses | None):
        super().__init__(function, builder.samples, builder.errors)
        self._builder, self._derived = builder, derived

    def _adopt(self, record: Record) -> None:
        super()._adopt(record)
        if self._derived is not None:
            self._derived(record)

    def _leave_to_python(self) -> None:
        super()._leave_to_python()
        self._builder.on_fallback()
        if self._derived is not None:
            self._derived(None)

    def report_to(self, errors: list[BaseException]) -> None:
        """Its own law raises them."""
