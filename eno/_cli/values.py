"""Reads the values that are typed after an option. Nothing that is typed is run as code."""

from __future__ import annotations

import ast
import math
import re
from argparse import ArgumentTypeError
from contextlib import suppress
from importlib import import_module
from typing import Any

from .._core.checks import one_of
from .._core.values import Setting

_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None}


def cells(text: str) -> str:
    if not re.fullmatch(r"\d+([x,]\d+)*", text.lower()):
        raise ArgumentTypeError(f"expected a size such as 400 or 240x80, not {text!r}")
    return text.lower()


def shape(sizes: list[str] | None) -> tuple[int, ...] | None:
    """That of one grid, from 240x80, 240,80 or 240 80."""
    return None if sizes is None else tuple(map(int, re.findall(r"\d+", " ".join(sizes))))


def numbers(text: str) -> tuple[float, ...]:
    parts = [_plain(part) for part in text.split(",")]
    if not all(type(part) in (int, float) for part in parts):
        raise ArgumentTypeError(f"expected numbers such as 1,0,1, not {text!r}")
    return tuple(map(float, parts))


def limits(text: str) -> tuple[float, ...]:
    ends = numbers(text)
    if len(ends) != 2 or ends[0] == ends[1] or not all(map(math.isfinite, ends)):
        raise ArgumentTypeError(f"expected two ends such as -1,2, not {text!r}")
    return ends


def number(text: str) -> float:
    if type(found := _plain(text)) not in (int, float):
        raise ArgumentTypeError(f"expected a number such as 1.4 or 5/3, not {text!r}")
    return float(found)


def assignment(text: str) -> tuple[str, str]:
    name, _, given = (part.strip() for part in text.partition("="))
    if not (name and given):
        raise ArgumentTypeError(f"expected NAME=VALUE, without spaces, not {text!r}")
    return name.replace("-", "_"), given


def place(text: str) -> Any:
    """The `at` of a plot: x=0.5,z=0 is a slice, ymin a side, and 0,0:1,1 a cut."""
    if "=" in text:
        return {axis: number(x) for axis, x in map(assignment, text.split(","))}
    return text if text.isalpha() else list(map(numbers, text.split(":")))


def name_or_object(text: str) -> Any:
    """A name such as roe, or a call such as Roe(entropy_fix=None)."""
    if "(" not in text:
        return text
    if isinstance(found := value(text), Setting):
        return found
    raise ValueError(f"expected a name, or a call such as 'Roe(entropy_fix=None)', not {text!r}")


def value(text: str) -> Any:
    """A number, a truth value, None, a tuple, one of eno's settings, or else the text itself."""
    text = text.strip()
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return _plain(text)
    return _read(tree, text)


def _read(node: ast.expr, text: str) -> Any:
    match node:
        case ast.Constant(str(quoted)):
            return quoted
        case ast.Tuple(parts) | ast.List(parts):
            return tuple(_read(part, text) for part in parts)
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), arguments, keywords):
            return setting_class(name)(
                *(_read(part, text) for part in arguments),
                **{str(part.arg): _read(part.value, text) for part in keywords},
            )
    return _plain(str(ast.get_source_segment(text, node)))


def _plain(text: str) -> Any:
    for read in (int, float, _fraction):
        with suppress(ValueError, ZeroDivisionError):
            return read(text)
    return _WORDS.get(text.lower(), text)


def _fraction(text: str) -> float:
    numerator, denominator = map(float, text.split("/"))
    return numerator / denominator


def setting_class(name: str, base: type = Setting, what: str = "class") -> Any:
    """One of the public classes that describe a run, by its name in any case."""
    known = {
        public.lower(): kind
        for module in map(import_module, ("eno", "eno.classic"))
        for public in module.__all__
        if isinstance(kind := getattr(module, public), type) and issubclass(kind, base)
    }
    return known[one_of(what, re.sub("[-_]", "", name), known)]
