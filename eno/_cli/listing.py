"""The commands that say what eno has."""

from __future__ import annotations

import inspect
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
_TOPICS = {  # and the modules of eno.problems that belong to each
    "Scalar laws, and the other examples of Shu and Osher": ("_scalar", "_otis", "_shu_osher"),
    "A gas in one dimension": ("_shock_tubes", "_katzer_osher"),
    "A gas in two and three dimensions": ("_gas_2d", "_gas_3d", "_step"),
    "Flows that are known to break shock-capturing codes": ("_hard", "_sedov"),
    "Curved grids": ("_curved", "_airfoil"),
    "Ducts and round geometry": ("_ducts",),
    "Gravity": ("_gravity",),
    "Viscous flow": ("_viscous",),
    "Shallow water over a bed": ("_beds",),
}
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
    topics = {module: topic for topic, modules in _TOPICS.items() for module in modules}
    groups: dict[str, list[str]] = {topic: [] for topic in _TOPICS}
    for name in PROBLEMS:
        module = inspect.unwrap(getattr(problems, name)).__globals__["__name__"].rpartition(".")[2]
        groups.setdefault(topics.get(module, "Other laws and media"), []).append(name)
    width = max(map(len, PROBLEMS)) + 2
    print("Problems (`eno list NAME` describes one, with its options):")
    for heading, names in groups.items():
        print(f"\n  {heading}:")
        for name in names:
            print(f"    {name:{width}}{_summary(getattr(problems, name))}")


def _describe(make: Callable[..., Any]) -> None:
    text = (inspect.getdoc(make) or "").partition("\nReturns\n-")[0].rstrip()
    print(f"{text}\n\nDefaults:")
    for name, parameter in parameters_of(make).items():
        default = parameter.default
        parts = map(str, default if isinstance(default, tuple) else [default])
        if default is parameter.empty:
            print(f"  --set {name} has none, and must be given")
        elif name == "cells":
            print(f"  --cells {'x'.join(parts)}")
        else:
            print(f"  --set {name}={','.join(parts)}")


def _summary(value: object) -> str:
    return " ".join((inspect.getdoc(value) or "").partition("\n\n")[0].split())


def _wrapped(names: list[str], indent: int) -> str:
    text = textwrap.fill(", ".join(names), _WIDTH - indent, break_on_hyphens=False)
    return textwrap.indent(text, " " * indent)


def info(options: Namespace) -> None:
    """Print the version, the instruction set and the number of threads."""
    show_config()
