"""Prepares a user's functions of the state for the kernels."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._compiled.callback import Callback
from ..._core.checks import Array, accepts, real_array
from ..._core.errors import StateError

SIGNATURE = "int (double *, intptr_t, double *, intptr_t, intptr_t, void *)"
_POINTER_SIZED = r"intptr_t|npy_intp|Py_ssize_t|ssize_t|ptrdiff_t|int64_t|long ?long|long"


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


def callback(
    name: str,
    function: Any,
    variables: int,
    inputs: int,
    shape: tuple[int, ...],
    errors: list[BaseException],
) -> Callback | None:
    """`shape` is that of the function's result for one state. `inputs` counts the coefficients
    too."""
    if function is None:
        return None
    if is_compiled(function):
        function = tuple.__getitem__(function, 0)  # the capsule, where SciPy's own C finds it
    else:
        function = UserFunction(name, function, shape, variables)
    return Callback(name, function, variables, inputs, math.prod(shape), errors, StateError)


class UserFunction(NamedTuple):
    """A function of states shaped (variables, points), and of any coefficients in further rows.
    `shape` is its result's for one of them."""

    name: str
    function: Callable[..., Any]
    shape: tuple[int, ...]
    variables: int

    def call(self, q: Array) -> Any:
        with np.errstate(all="ignore"):  # it also gets states whose results are never used
            if len(q) == self.variables:
                return self.function(q)
            return self.function(q[: self.variables], q[self.variables :])

    def gather(self, value: Any, states_shape: tuple[int, ...]) -> Array:
        """A result as one array."""
        result = np.empty((*self.shape, states_shape[1]))
        if not _fill(self.name, result, value):
            raise ValueError(
                f"the {self.name} must return shape {result.shape} for states shaped "
                f"{(self.variables, states_shape[1])}, not {_shape_of(value)}"
            )
        return result


def _fill(name: str, out: Array, value: Any) -> bool:
    """From nested lists of numbers and arrays. Return whether they fit."""
    if isinstance(value, list | tuple) and out.ndim > 1:
        return len(value) == len(out) and all(_fill(name, out[k], x) for k, x in enumerate(value))
    if not (type(value) is np.ndarray and value.dtype == np.float64):
        value = real_array(f"the result of the {name}", value)
    one_row = out.size == out.shape[-1]
    if value.shape == out.shape or (one_row and value.shape in ((), (out.size,), (1, out.size))):
        out[...] = value
        return True
    return False


def _shape_of(value: Any) -> tuple[int, ...]:
    if isinstance(value, list | tuple):
        return (len(value), *max(map(_shape_of, value), key=len, default=()))
    return tuple(np.shape(value))
