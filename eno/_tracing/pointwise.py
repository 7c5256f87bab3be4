"""A user's function of each point's state, traced if it can be and called in Python if not."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._compiled.callback import Callback
from .._core.checks import Array, real_array
from .._core.errors import StateError
from .arrays import Traced, Tracer
from .graph import Record, UntraceableError
from .programs import program
from .watch import Watched, require_agreement


class UserFunction(NamedTuple):
    """A function of states shaped (variables, points), and of any coefficients in further rows.
    `shape` is its result's for one of them."""

    name: str
    function: Callable[..., Any]
    shape: tuple[int, ...]
    variables: int

    def call(self, q: Any) -> Any:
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


def result_nodes(tracer: Tracer, value: Any, shape: tuple[int, ...]) -> list[int]:
    """What `UserFunction.gather` does, for a traced result."""
    if isinstance(value, list | tuple) and shape:
        if len(value) == shape[0]:
            return [node for part in value for node in result_nodes(tracer, part, shape[1:])]
    else:
        nodes = tracer.lift(value).nodes
        is_one_row = math.prod(shape) == 1 and nodes.shape in ((), (1,), (1, 1))
        if is_one_row or nodes.shape == (*shape, 1):
            return list(nodes.ravel().tolist())
    raise UntraceableError("returns the wrong shape")


def as_rows(tracer: Tracer, value: Any, rows: int) -> Traced:
    """A traced result as one new array."""
    return Traced(tracer, np.reshape(result_nodes(tracer, value, (rows,)), (rows, 1)))


class Pointwise(Watched):
    """`callback` is what the kernels call. A trace must agree with the function on `samples`."""

    def __init__(self, function: UserFunction, samples: Array, errors: list[BaseException]) -> None:
        self.name, self._function, self._samples = function.name, function, samples
        self.callback = Callback(
            self.name, function, function.variables, len(samples), math.prod(function.shape),
            errors, StateError,
        )  # fmt: skip

    def _trace(self, points: int) -> Record:
        tracer = Tracer(points)
        value = self._function.call(tracer.new_input(len(self._samples)))
        return tracer.record(result_nodes(tracer, value, self._function.shape), tracer.inputs)

    def _adopt(self, record: Record) -> None:
        routine, samples = program(record), self._samples
        expected = self._function.gather(self._function.call(samples.copy()), samples.shape)
        routine.apply(list(samples), found := np.empty((routine.outputs, samples.shape[1])))
        require_agreement(found, expected.reshape(found.shape))
        self.callback.use(routine)

    def _leave_to_python(self) -> None:
        self.callback.use(None)

    def report_to(self, errors: list[BaseException]) -> None:
        self.callback.errors = errors
