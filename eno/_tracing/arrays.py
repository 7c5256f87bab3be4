"""Stands in for an array with a value at every point, and records what is done to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from .graph import Graph, Node
from .ufuncs import ARITHMETIC, OF_MASKS, TESTS, Rule, truth

Nodes = NDArray[np.int_]
MIXES = "mixes the values of different points"
FUNCTIONS: dict[Any, Callable[..., Any]] = {}  # NumPy's own, as functions.py gives them
_METHODS = ("sum", "prod", "mean", "max", "min", "all", "any", "clip", "copy", "dot")


class Tracer(Graph):
    """A graph that is being recorded, from arrays that claim to have so many `points`."""

    def __init__(self, points: int, nodes: tuple[Node, ...] = ()) -> None:
        super().__init__(nodes)
        self.points, self.inputs = points, 0

    def new_input(self, *shape: int) -> Traced:
        first, self.inputs = self.inputs, self.inputs + math.prod(shape)
        nodes = [self.add("input", row) for row in range(first, self.inputs)]
        return Traced(self, np.array(nodes, dtype=int).reshape(*shape, 1))

    def lift(self, value: Any) -> Traced:
        """Anything that NumPy would make an array of."""
        if isinstance(value, Traced):
            return value if value.tracer is self else self.refuse("keeps arrays between calls")
        if type(value) in (int, float):
            return Traced(self, np.array(self.constant(value)))
        if isinstance(value, list | tuple) and any(isinstance(x, Traced) for x in value):
            return FUNCTIONS[np.stack](self, value)  # type: ignore[no-any-return]
        array = np.asarray(value)
        if array.dtype.kind not in "biufO" or isinstance(value, np.ma.MaskedArray):
            self.refuse(f"uses a value of type {type(value).__name__}")
        if array.ndim and array.shape[-1] not in (1, self.points):
            self.refuse("uses an array with a value for each point")
        entries = [self._entry(x, k % self.points) for k, x in enumerate(array.ravel().tolist())]
        if array.dtype == object and array.shape[-1:] != (self.points,):
            self.refuse(MIXES)
        nodes = np.array([x.nodes.item() for x in entries], dtype=int).reshape(array.shape)
        if array.ndim and (nodes != nodes[..., :1]).any():
            self.refuse("uses an array with a value for each point")
        return Traced(
            self, nodes[..., :1] if array.ndim else nodes, all(x.is_mask for x in entries)
        )

    def _entry(self, value: Any, point: int) -> Traced:
        if isinstance(value, _Element):
            return self.lift(value.row) if value.point == point else self.refuse(MIXES)
        return Traced(self, np.array(self.constant(value)), isinstance(value, bool))

    def each(self, rule: Rule, operands: list[Traced], is_mask: bool = False) -> Traced:
        """Apply a rule to every entry, with NumPy's broadcasting."""
        together = np.broadcast(*[x.nodes for x in operands])
        if together.size == 1:
            node = rule(self, *[x.nodes.item() for x in operands])
            return Traced(self, np.array(node, ndmin=together.ndim), is_mask)
        nodes = [rule(self, *map(int, entry)) for entry in together]
        return Traced(self, np.array(nodes, dtype=int).reshape(together.shape), is_mask)

    def ufunc(self, name: str, *values: Any) -> Traced:
        operands = [self.lift(value) for value in values]
        if name in OF_MASKS and all(x.is_mask for x in operands):
            return self.each(OF_MASKS[name], operands, True)
        rule = TESTS.get(name) or ARITHMETIC.get(name) or self.refuse(f"calls numpy.{name}")
        return self.each(rule, operands, name in TESTS)

    def fold(self, name: str, value: Any, axis: Any = None, keepdims: bool = False) -> Traced:
        """A ufunc's reduction."""
        array = self.lift(value)
        rows = np.moveaxis(array.nodes, array.row_axis(axis), 0)
        parts = [Traced(self, row.copy(), array.is_mask) for row in rows]
        total = reduce(lambda a, b: self.ufunc(name, a, b), parts)
        return total.like(np.expand_dims(total.nodes, axis)) if keepdims else total


class Traced(NDArrayOperatorsMixin):
    """`nodes` has the array's shape, but one entry along the last axis, which is the points'. It is
    indexed as the array would be, so a view shares its entries as it does in NumPy."""

    def __init__(self, tracer: Tracer, nodes: Nodes, is_mask: bool = False) -> None:
        self.tracer, self.nodes, self.is_mask = tracer, nodes, is_mask

    def like(self, nodes: Nodes) -> Traced:
        return Traced(self.tracer, nodes, self.is_mask)

    def row_axis(self, axis: Any) -> int:
        """An axis that is not the points'."""
        if axis is None or not -self.ndim <= axis < self.ndim - 1 or axis == -1:
            self.tracer.refuse(MIXES)
        return int(axis % self.ndim)

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.nodes.shape[:-1], self.tracer.points) if self.ndim else ()

    @property
    def ndim(self) -> int:
        return self.nodes.ndim

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(bool if self.is_mask else float)

    def astype(self, dtype: Any) -> Traced:
        if np.dtype(dtype) == bool:
            return self.tracer.each(truth, [self], True)
        if np.dtype(dtype) != float:
            self.tracer.refuse(f"converts to {np.dtype(dtype)}")
        return Traced(self.tracer, self.nodes.copy())

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Traced]:
        return (self[k] for k in range(len(self)))

    def _rows(self, key: Any) -> tuple[Any, ...]:
        """An index, which must leave the points alone."""
        parts = key if isinstance(key, tuple) else (key,)
        if any(isinstance(part, Traced) for part in parts):
            self.tracer.refuse("picks points by a mask (numpy.where can be traced)")
        used = sum(part is not None and part is not ... for part in parts)
        if parts[-1] is not ... and (used >= self.ndim or any(part is ... for part in parts)):
            if not (isinstance(parts[-1], slice) and parts[-1] == slice(None)):
                self.tracer.refuse("indexes single points")
        elif used >= self.ndim:
            self.tracer.refuse("indexes single points")
        return parts

    def __getitem__(self, key: Any) -> Traced:
        return self.like(self.nodes[self._rows(key)])

    def __setitem__(self, key: Any, value: Any) -> None:
        given = self.tracer.lift(value)
        if isinstance(key, Traced) and key.is_mask and not given.ndim:
            key, given = ..., np.where(key, given, self)  # type: ignore[assignment]
        if self.is_mask and not given.is_mask:
            given = given.astype(bool)
        self.nodes[self._rows(key)] = given.nodes

    def __array_ufunc__(self, ufunc: Any, method: str, *values: Any, **options: Any) -> Any:
        name, (out,) = ufunc.__name__, options.pop("out", (None,))
        where = options.pop("where", None) if out is not None and method == "__call__" else None
        if name == "matmul" and not options:
            result = FUNCTIONS[np.dot](self.tracer, *values)
        elif method == "reduce" and set(options) <= {"axis", "keepdims"}:
            result = self.tracer.fold(
                name, values[0], options.get("axis", 0), options.get("keepdims", False)
            )
        elif method == "__call__" and not options and getattr(np, name, None) is ufunc:
            result = self.tracer.ufunc(name, *values)
        else:
            self.tracer.refuse(f"calls {name}" + f" with {', '.join(options)}" * bool(options))
        if out is None:
            return result
        if not isinstance(out, Traced):
            self._leave()
        out[...] = result if where is None else np.where(where, result, out)
        return out

    def __array_function__(self, function: Any, types: Any, values: Any, options: Any) -> Any:
        if function not in FUNCTIONS:
            self.tracer.refuse(f"calls {function.__module__}.{function.__name__}")
        return FUNCTIONS[function](self.tracer, *values, **options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        if name not in _METHODS:
            self.tracer.refuse(f"uses an array's {name}")
        return partial(getattr(np, name), self)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[np.object_]:
        """`numpy.array([a, b])` asks no leave, so it gets objects that go on recording."""
        if dtype not in (None, object):
            self._leave()
        elements = np.empty(self.shape, dtype=object)
        for index in np.ndindex(self.shape):
            elements[index] = _Element(self.like(self.nodes[index[:-1]].copy()), index[-1])
        return elements

    def _leave(self) -> NoReturn:
        self.tracer.refuse("puts the data in an array of its own (numpy.zeros_like can be traced)")

    def __float__(self) -> NoReturn:
        self._leave()

    def __bool__(self) -> NoReturn:
        self.tracer.refuse("branches on the data (numpy.where can be traced)")


class _Element(NDArrayOperatorsMixin):
    """One point of a row, in an array of objects."""

    def __init__(self, row: Traced, point: int) -> None:
        self.row, self.point = row, point

    def __array_ufunc__(self, ufunc: Any, method: str, *values: Any, **options: Any) -> _Element:
        tracer = self.row.tracer
        if any(x.point != self.point if isinstance(x, _Element) else np.ndim(x) for x in values):
            tracer.refuse(MIXES)
        rows = (x.row if isinstance(x, _Element) else x for x in values)
        return _Element(tracer.ufunc(ufunc.__name__, *rows), self.point)

    def __getattr__(self, name: str) -> Any:
        """NumPy looks for a ufunc among an object's methods."""
        if name not in ARITHMETIC:
            raise AttributeError(name)
        return lambda *others: getattr(np, name)(self, *others)

    def __float__(self) -> NoReturn:
        self.row.__float__()

    def __bool__(self) -> NoReturn:
        self.row.__bool__()
