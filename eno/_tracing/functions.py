"""NumPy's other functions, on traced arrays. Each takes the tracer, and then NumPy's arguments."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays import FUNCTIONS, MIXES, Traced, Tracer
from .ufuncs import operation


def _where(tracer: Tracer, condition: Any, a: Any, b: Any) -> Traced:
    operands = [tracer.lift(x) for x in (condition, a, b)]
    return tracer.each(operation("where"), operands, all(x.is_mask for x in operands[1:]))


def _select(tracer: Tracer, condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(tracer, condition, choice, default)
    return default


def _clip(tracer: Tracer, a: Any, a_min: Any = None, a_max: Any = None, **named: Any) -> Any:
    for name, bound in (("maximum", named.pop("min", a_min)), ("minimum", named.pop("max", a_max))):
        a = a if bound is None else tracer.ufunc(name, a, bound)
    return tracer.refuse(f"calls numpy.clip with {', '.join(named)}") if named else a


def _concatenate(tracer: Tracer, arrays: Any, axis: int = 0) -> Traced:
    parts = [tracer.lift(x) for x in arrays]
    nodes = np.concatenate([x.nodes for x in parts], parts[0].row_axis(axis))
    return Traced(tracer, nodes, all(x.is_mask for x in parts))


def _stack(tracer: Tracer, arrays: Any, axis: int = 0) -> Traced:
    parts = [tracer.lift(x) for x in arrays]
    return _concatenate(tracer, [x.like(np.expand_dims(x.nodes, axis)) for x in parts], axis)


def _vstack(tracer: Tracer, arrays: Any) -> Traced:
    return _concatenate(tracer, [x.like(np.atleast_2d(x.nodes)) for x in map(tracer.lift, arrays)])


def _full_like(tracer: Tracer, a: Traced, fill_value: Any, dtype: Any = None) -> Traced:
    result = a.astype(a.dtype if dtype is None else dtype)
    result[...] = fill_value
    return result


def _filled_with(value: float) -> Callable[..., Traced]:
    return lambda tracer, a, dtype=None: _full_like(tracer, a, value, dtype)


def _folding(name: str, dtype: type | None = None) -> Callable[..., Traced]:
    def fold(tracer: Tracer, a: Traced, axis: Any = None, *, keepdims: bool = False) -> Traced:
        return tracer.fold(name, a.astype(dtype) if dtype else a, axis, keepdims)

    return fold


_sum = _folding("add", float)


def _mean(tracer: Tracer, a: Traced, axis: Any = None, *, keepdims: bool = False) -> Any:
    return _sum(tracer, a, axis, keepdims=keepdims) / a.shape[axis]


def _norm(tracer: Tracer, x: Traced, *, axis: Any = None, keepdims: bool = False) -> Any:
    return np.sqrt(_sum(tracer, x * x, axis, keepdims=keepdims))


def _dot(tracer: Tracer, a: Any, b: Any) -> Traced:
    """Of a constant matrix or vector and the variables."""
    if isinstance(a, Traced) or np.ndim(a) > 2 or np.ndim(b) != 2 or np.shape(a)[-1] != len(b):
        tracer.refuse(MIXES)
    return _sum(tracer, np.asarray(a)[..., None] * b, -2)


def _polyval(tracer: Tracer, p: Any, x: Any) -> Any:
    total = _full_like(tracer, tracer.lift(x), 0, float)
    for coefficient in p:
        total = total * x + coefficient
    return total


_ALL: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.select: _select,
    np.clip: _clip,
    np.concatenate: _concatenate,
    np.stack: _stack,
    np.vstack: _vstack,
    np.full_like: _full_like,
    np.zeros_like: _filled_with(0),
    np.empty_like: _filled_with(0),
    np.ones_like: _filled_with(1),
    np.copy: lambda _, a: a.like(a.nodes.copy()),
    np.shape: lambda _, a: a.shape,
    np.ndim: lambda _, a: a.ndim,
    np.sum: _sum,
    np.prod: _folding("multiply", float),
    **dict.fromkeys((np.max, np.amax), _folding("maximum")),
    **dict.fromkeys((np.min, np.amin), _folding("minimum")),
    np.all: _folding("logical_and", bool),
    np.any: _folding("logical_or", bool),
    np.mean: _mean,
    np.linalg.norm: _norm,
    np.dot: _dot,
    np.polyval: _polyval,
}
FUNCTIONS.update(_ALL)
