"""What the command line is asked to solve: a named problem, or a user's Python file."""

from __future__ import annotations

import inspect
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from .. import problems
from .._core.checks import instance, one_of
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme


@dataclass(frozen=True)
class Case:
    source: Problem | Callable[..., Problem]
    scheme: Scheme
    t_end: float | None
    path: Path | None

    def problem(self, cells: tuple[int, ...] | None) -> Problem:
        problem = self.source
        if cells is not None and not (
            callable(problem) and "cells" in inspect.signature(problem).parameters
        ):
            raise ValueError(f"for --cells, {self.path} must define a function problem(cells)")
        if callable(problem):
            size = {} if cells is None else {"cells": cells[0] if len(cells) == 1 else cells}
            with self.blaming_the_file():
                problem = problem(**size)
        instance(f"`problem` in {self.path}", problem, Problem, "an eno.Problem")
        return problem if self.t_end is None else replace(problem, t_end=self.t_end)

    def blaming_the_file(self) -> AbstractContextManager[None]:
        return _blaming(self.path)


def load_case(
    name: str,
    scheme: str | None,
    changes: Mapping[str, object],
    t_end: float | None,
    default: Scheme | None = None,
) -> Case:
    """A file defines `problem`, as a Problem or a function of `cells`, and may define `scheme`."""
    path = Path(name) if name.lower().endswith(".py") else None
    if path is None:
        known = one_of("problem", name.replace("-", "_"), problems.__all__)
        defined = {"problem": getattr(problems, known)}
    else:
        if not path.is_file():
            raise FileNotFoundError(f"there is no file {path}")
        sys.path.insert(0, str(path.parent))  # as `python case.py` would
        with _blaming(path):
            defined = runpy.run_path(str(path))
        if "problem" not in defined:
            raise ValueError(f"{path} must define `problem`")
    chosen = as_scheme(scheme or defined.get("scheme") or default)
    for option, value in changes.items():
        if value is not None:
            if not hasattr(chosen, option):
                raise ValueError(f"--{option} does not apply to {type(chosen).__name__} schemes")
            chosen = replace(chosen, **{option: value})  # type: ignore[type-var]
    return Case(defined["problem"], chosen, t_end, path)


@contextmanager
def _blaming(path: Path | None) -> Iterator[None]:
    """Give an exception from the user's file as one line that says where."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        if isinstance(error, SyntaxError):
            raise ValueError(f"{error.filename}, line {error.lineno}: {error.msg}") from error
        if not lines:
            raise
        raise ValueError(f"{path}, line {lines[-1]}: {type(error).__name__}: {error}") from error
