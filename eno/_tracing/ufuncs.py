"""NumPy's universal functions, in terms of the interpreter's operations."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._compiled import interpreter
from .graph import Graph

Rule = Callable[..., int]  # from a graph and the operands' nodes


def operation(name: str) -> Rule:
    return lambda g, *operands: g.add(name, *operands)


def _scaled(name: str, factor: float) -> Rule:
    return lambda g, a: g.add("multiply", g.add(name, a), g.constant(factor))


def negation(g: Graph, a: int) -> int:
    return g.add("equal", a, g.constant(0))


def truth(g: Graph, a: int) -> int:
    return negation(g, negation(g, a))


def sign(g: Graph, a: int) -> int:
    zero = g.constant(0)
    below = g.add("where", g.add("less", a, zero), g.constant(-1), g.add("absolute", a))
    return g.add("where", g.add("less", zero, a), g.constant(1), below)


def power(g: Graph, a: int, b: int) -> int:
    """Small whole and half powers are products and roots, which are many times quicker."""
    exponent = g.value(b)
    if exponent is None or not abs(exponent) <= 8 or (2 * exponent) % 1:
        return g.add("power", a, b)
    if exponent < 0:
        return g.add("divide", g.constant(1), power(g, a, g.constant(-exponent)))
    if exponent in (0, 0.5, 1):
        return g.add("sqrt", a) if exponent == 0.5 else a if exponent else g.constant(1)
    part = exponent % 1 or exponent // 2
    return g.add("multiply", *(power(g, a, g.constant(x)) for x in (exponent - part, part)))


def _ignoring_nan(name: str) -> Rule:
    def rule(g: Graph, a: int, b: int) -> int:
        of_number = g.add("where", g.add("equal", b, b), g.add(name, a, b), a)
        return g.add("where", g.add("equal", a, a), of_number, b)

    return rule


def _heaviside(g: Graph, a: int, at_zero: int) -> int:
    return g.add("where", a, g.add("maximum", sign(g, a), g.constant(0)), at_zero)


def _logical(name: str) -> Rule:
    return lambda g, a, b: truth(g, g.add(name, truth(g, a), truth(g, b)))


_INTERNAL = ("copy", "where", "chain")

# These give masks.
TESTS: dict[str, Rule] = {
    **{name: operation(name) for name in ("less", "less_equal", "equal")},
    "greater": lambda g, a, b: g.add("less", b, a),
    "greater_equal": lambda g, a, b: g.add("less_equal", b, a),
    "not_equal": lambda g, a, b: negation(g, g.add("equal", a, b)),
    "isnan": lambda g, a: negation(g, g.add("equal", a, a)),
    "isfinite": lambda g, a: g.add("less", g.add("absolute", a), g.constant(math.inf)),
    "logical_not": negation,
    "logical_and": _logical("minimum"),
    "logical_or": _logical("maximum"),
    "logical_xor": _logical("subtract"),
}

# What these mean if every operand is a mask.
OF_MASKS: dict[str, Rule] = {
    **dict.fromkeys(("bitwise_and", "multiply", "minimum", "logical_and"), operation("multiply")),
    **dict.fromkeys(("bitwise_or", "add", "maximum", "logical_or"), operation("maximum")),
    "bitwise_xor": TESTS["not_equal"],
    "invert": negation,
}

ARITHMETIC: dict[str, Rule] = {
    **{name: operation(name) for name in interpreter.OPERATIONS if name not in _INTERNAL},
    "power": power,
    "float_power": power,
    "positive": lambda g, a: a,
    "fabs": operation("absolute"),
    "square": lambda g, a: g.add("multiply", a, a),
    "reciprocal": lambda g, a: g.add("divide", g.constant(1), a),
    "sign": sign,
    "heaviside": _heaviside,
    "fmax": _ignoring_nan("maximum"),
    "fmin": _ignoring_nan("minimum"),
    "log2": _scaled("log", 1 / math.log(2)),
    "log10": _scaled("log", 1 / math.log(10)),
}
