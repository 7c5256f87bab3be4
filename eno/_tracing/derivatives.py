"""The exact Jacobian of a record, by the chain rule in forward mode."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from .arrays import Traced, Tracer
from .graph import LEAVES, Record


def _share(a: Any, b: Any) -> Any:
    """Of `a` in the larger of the two. At a kink, it is the mean of both sides."""
    return np.heaviside(a - b, 0.5)


# From an operation's result and operands, its derivative by each operand.
_SLOPES: dict[str, Callable[..., tuple[Any, ...]]] = {
    "multiply": lambda y, a, b: (b, a),
    "divide": lambda y, a, b: (1 / b, -y * (1 / b)),
    "absolute": lambda y, a: (np.sign(a),),
    "sqrt": lambda y, a: (0.5 / y,),
    "maximum": lambda y, a, b: (_share(a, b), _share(b, a)),
    "minimum": lambda y, a, b: (_share(b, a), _share(a, b)),
    "power": lambda y, a, b: (
        b * np.where(a == 0, _at_zero(b - 1), y / a),
        y * np.log(a + (a == 0)),
    ),
    "arctan2": lambda y, a, b: (b / (a * a + b * b), -a / (a * a + b * b)),
    "hypot": lambda y, a, b: (np.where(y == 0, 0, a / y), np.where(y == 0, 0, b / y)),
    "exp": lambda y, a: (y,),
    "expm1": lambda y, a: (y + 1,),
    "log": lambda y, a: (1 / a,),
    "log1p": lambda y, a: (1 / (1 + a),),
    "sin": lambda y, a: (np.cos(a),),
    "cos": lambda y, a: (-np.sin(a),),
    "tan": lambda y, a: (1 + y * y,),
    "arcsin": lambda y, a: (1 / np.sqrt(1 - a * a),),
    "arccos": lambda y, a: (-1 / np.sqrt(1 - a * a),),
    "arctan": lambda y, a: (1 / (1 + a * a),),
    "sinh": lambda y, a: (np.cosh(a),),
    "cosh": lambda y, a: (np.sinh(a),),
    "tanh": lambda y, a: (1 - y * y,),
    "cbrt": lambda y, a: (1 / (3 * y * y),),
}
_STEPS = ("less", "less_equal", "equal", "floor")


def _at_zero(exponent: Any) -> Any:
    """0 to this power, without a second call of pow."""
    return np.where(exponent < 0, np.inf, exponent == 0)


@lru_cache(maxsize=64)
def jacobian(record: Record, variables: int) -> Record:
    """Row by row, with respect to the first inputs."""
    tracer = Tracer(1, record.nodes)
    zero, one = tracer.constant(0), tracer.constant(1)

    def times(slope: int, change: int) -> int:
        if one in (slope, change) or zero in (slope, change):
            return zero if zero in (slope, change) else change if slope == one else slope
        return tracer.add("chain" if tracer.value(slope) is None else "multiply", slope, change)

    def plus(a: int, b: int) -> int:
        return b if a == zero else a if b == zero else tracer.add("add", a, b)

    def minus(a: int, b: int) -> int:
        if zero in (a, b):
            return a if b == zero else tracer.add("negative", b)
        return tracer.add("subtract", a, b)

    def chosen(mask: int, a: int, b: int) -> int:
        return a if a == b else tracer.add("where", mask, a, b)

    gradients: list[list[int]] = []
    for number, (name, *operands) in enumerate(record.nodes):
        if name in LEAVES or name in _STEPS:
            row = operands[0] if name == "input" else None
            gradients.append([one if k == row else zero for k in range(variables)])
            continue
        columns = list(zip(*(gradients[k] for k in operands), strict=True))
        if name in ("add", "subtract"):
            gradients.append([(plus if name == "add" else minus)(a, b) for a, b in columns])
        elif name == "negative":
            gradients.append([minus(zero, a) for (a,) in columns])
        elif name == "where":
            gradients.append([chosen(operands[0], a, b) for _, a, b in columns])
        else:
            values = (Traced(tracer, np.array([k])) for k in (number, *operands))
            slopes = [slope.nodes.item() for slope in _SLOPES[name](*values)]
            gradients.append([reduce(plus, map(times, slopes, column)) for column in columns])
    return tracer.record([x for k in record.outputs for x in gradients[k]], record.inputs)
