"""The commands that say what eno has."""

from __future__ import annotations

import inspect
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .. import problems
from .._core.config import show_config
from .._schemes.finite_difference import SPLITTINGS
from .._schemes.names import SCHEMES
from .._schemes.riemann_solvers import SOLVER_NAMES
from .._schemes.steppers import STEPPERS
from .cases import PROBLEMS, named_problem, parameters_of

_WIDTH = 96
_FAMILIES = {"fv-": "Finite volumes", "fd-": "Finite differences"}


def list_names(options: Namespace) -> None:
    """List the named problems and methods, or describe one problem and its options."""
    if options.name is not None:
        _describe(named_problem(options.name))
        return
    _list_problems()
    print("\nSchemes:")
    families: dict[str, list[str]] = {}
    for name in SCHEMES:
        families.setdefault(_FAMILIES.get(name[:3], "Classical schemes"), []).append(name)
    for family, names in families.items():
        print(f"\n  {family}:\n{_wrapped(names, 4)}")
    lists = {"Riemann solvers": SOLVER_NAMES, "Splittings": SPLITTINGS, "Steppers": STEPPERS}
    for title, known in lists.items():
        print(f"\n{title}:\n{_wrapped(list(known), 2)}")


def _list_problems() -> None:
    """Under the summary of the module that defines them."""
    groups: dict[str, list[str]] = {}
    for name in PROBLEMS:
        module = sys.modules[inspect.unwrap(getattr(problems, name)).__globals__["__name__"]]
        groups.setdefault(_summary(module).rstrip("."), []).append(name)
    width = max(map(len, PROBLEMS)) + 2
    print("Problems (`eno list NAME` describes one, with its options):")
    for heading, names in sorted(groups.items(), key=lambda group: ("sod" not in group[1], group)):
        print(f"\n  {heading}:")
        for name in names:
            print(f"    {name:{width}}{_summary(getattr(problems, name))}")


def _describe(make: Callable[..., Any]) -> None:
    print(str(inspect.getdoc(make)).partition("\nReturns\n-")[0].rstrip(), "\n\nDefaults:")
    for name, parameter in parameters_of(make).items():
        default = parameter.default
        parts = map(str, default if isinstance(default, tuple) else [default])
        if default is parameter.empty:
            print(f"  --set {name} has none, and must be given")
        else:
            print(
                "  --cells " + "x".join(parts)
                if name == "cells"
                else f"  --set {name}=" + ",".join(parts)
            )


def _summary(value: object) -> str:
    return (inspect.getdoc(value) or "").partition("\n")[0]


def _wrapped(names: list[str], indent: int) -> str:
    text = textwrap.fill(", ".join(names), _WIDTH - indent, break_on_hyphens=False)
    return textwrap.indent(text, " " * indent)


def info(options: Namespace) -> None:
    """Print the version, the instruction set and the number of threads."""
    show_config()
