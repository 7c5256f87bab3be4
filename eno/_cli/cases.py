"""What the command line is asked to solve: a named problem, or a user's Python file."""

from __future__ import annotations

import inspect
import numbers
import runpy
import sys
import traceback
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import problems
from .._core.checks import instance, one_of
from .._physics.problem import Problem
from . import values

PROBLEMS = [name for name in dir(problems) if inspect.isfunction(getattr(problems, name))]


@dataclass(frozen=True)
class Case:
    source: Problem | Callable[..., Problem]
    options: Mapping[str, Any]  # of that function
    scheme: object  # a file's own, if it has one
    t_end: float | None
    path: Path | None

    def problem(self, cells: int | tuple[int, ...] | None) -> Problem:
        problem, options = self.source, dict(self.options)
        parameters = parameters_of(problem)
        if cells is not None:
            if "cells" not in parameters:
                raise ValueError(f"for --cells, {self.path} must define a function problem(cells)")
            options["cells"] = cells[0] if isinstance(cells, tuple) and len(cells) == 1 else cells
        missing = [
            "--cells" if name == "cells" else f"--set {name}=VALUE"
            for name, parameter in parameters.items()
            if parameter.default is parameter.empty and name not in options
        ]
        if missing:
            raise ValueError(f"the problem needs {' and '.join(missing)}")
        if callable(problem):
            with self.blaming_the_file():
                problem = problem(**options)
        instance(f"`problem` in {self.path}", problem, Problem, "an eno.Problem")
        return problem if self.t_end is None else replace(problem, t_end=self.t_end)

    def blaming_the_file(self) -> AbstractContextManager[None]:
        return _blaming(self.path)


def load_case(options: Namespace) -> Case:
    """A file defines `problem`, as a Problem or a function that makes one, and maybe `scheme`."""
    path = Path(options.case) if options.case.lower().endswith(".py") else None
    if path is None:
        defined = {"problem": named_problem(options.case)}
    else:
        if not path.is_file():
            raise FileNotFoundError(f"there is no file {path}")
        sys.path.insert(0, str(path.parent))  # as `python case.py` would
        with _blaming(path):
            defined = runpy.run_path(str(path))
        if "problem" not in defined:
            raise ValueError(f"{path} must define `problem`")
    source = defined["problem"]
    given = _options(options.case, source, options.set, is_named=path is None)
    return Case(source, given, defined.get("scheme"), options.t_end, path)


def named_problem(name: str) -> Any:
    return getattr(problems, one_of("problem", name.replace("-", "_"), PROBLEMS))


def parameters_of(source: object) -> dict[str, inspect.Parameter]:
    """Those that can be given by name."""
    found = inspect.signature(source).parameters.values() if callable(source) else ()
    return {x.name: x for x in found if x.kind in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY)}


def _options(
    case: str, source: object, assignments: Sequence[tuple[str, str]], is_named: bool
) -> dict[str, Any]:
    parameters = {name: x for name, x in parameters_of(source).items() if name != "cells"}
    by_case, options = {name.lower(): name for name in parameters}, {}
    for name, text in assignments:
        if name not in parameters:
            if name in ("cells", "t_end"):
                raise ValueError(f"use --{name.replace('_', '-')}, not --set {name}")
            if not parameters:
                how = "" if is_named else f"; define a function problem({name})"
                raise ValueError(f"{case} has no options to --set{how}")
            name = by_case[one_of(f"option of {case}", name, by_case)]
        default = parameters[name].default
        options[name] = text if isinstance(default, str) else values.value(text)
        if isinstance(default, bool) and options[name] in (0, 1):
            options[name] = bool(options[name])
        kind = _kind_of(default)
        # A user's function may take more than its default shows, but any word would pass for True.
        if kind and kind != _kind_of(options[name]) and (is_named or isinstance(default, bool)):
            raise ValueError(f"--set {name} takes {kind}, not {text!r}")
    return options


def _kind_of(value: object) -> str | None:
    if isinstance(value, bool):
        return "true or false"
    if isinstance(value, numbers.Real):
        return "a number"
    return "numbers between commas" if isinstance(value, tuple) else None


@contextmanager
def _blaming(path: Path | None) -> Iterator[None]:
    """Give an exception from the user's file as one line that says where."""
    try:
        yield
    except Exception as error:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == str(path)]
        if isinstance(error, SyntaxError):
            raise ValueError(f"{error.filename}, line {error.lineno}: {error.msg}") from error
        if not lines:
            raise
        raise ValueError(f"{path}, line {lines[-1]}: {type(error).__name__}: {error}") from error
