"""Keeps traced kernels true to their Python functions, which may read variables that change."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._core.checks import Array
from .graph import UntraceableError

_AGREEMENT = 1e-10  # of a row's size: powers and matrix products may round otherwise
_WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)


class Watched(ABC):
    """A user's function. `reason` says why it runs in Python, once it does."""

    name: str
    reason: str | None = None
    _record: Any = None

    @abstractmethod
    def _trace(self, points: int) -> Any:
        """Call the function on traced arrays, and return something that can be compared."""

    @abstractmethod
    def _adopt(self, record: Any) -> None:
        """Check it against the function, and hand it to the kernels."""

    @abstractmethod
    def _leave_to_python(self) -> None: ...

    def report_to(self, errors: list[BaseException]) -> None:  # noqa: B027
        """For a function that has no law of its own to raise its exceptions."""

    def start(self) -> None:
        self.refresh()
        self.enlist()

    def enlist(self) -> None:
        if (watch := _WATCH.get()) is not None:
            watch.functions.append(self)

    def refresh(self, may_differ: bool = True) -> None:
        """Trace it again. One that has changed in the course of a step must be called each time."""
        if self.reason is not None:
            return
        try:
            with np.errstate(all="ignore"):
                if (record := self._trace(2)) == self._record:
                    return
                if not may_differ:
                    raise UntraceableError("changes during a step")
                if record != self._trace(3):
                    raise UntraceableError("depends on the number of points, or on earlier calls")
                self._adopt(record)
            self._record = record
        except Exception as error:  # if it is the function's own, the run will raise it
            is_refusal = isinstance(error, UntraceableError)
            self.reason = str(error) if is_refusal else f"raised {error!r} on traced arrays"
            self._leave_to_python()


class Watch:
    """The functions of one run."""

    def __init__(self) -> None:
        self.functions: list[Watched] = []
        self.tables: list[Callable[[], None]] = []

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Take in each function that is traced meanwhile."""
        token = _WATCH.set(self)
        try:
            yield
        finally:
            _WATCH.reset(token)

    def report_to(self, errors: list[BaseException]) -> None:
        for function in self.functions:
            function.report_to(errors)

    def refresh(self, may_differ: bool = True) -> None:
        for function in self.functions:
            function.refresh(may_differ)
        for fill in self.tables:
            fill()

    def __str__(self) -> str:
        """A clause for a repr, if there are any."""
        reasons = {f.name: f.reason for f in self.functions if f.reason}
        clauses = [f"; the {name} runs in Python, since it {x}" for name, x in reasons.items()]
        return "".join(clauses) or ", traced" * bool(self.functions)


def on_refresh(fill: Callable[[], None]) -> None:
    """Have the run that is being built fill a function's table again whenever it traces again."""
    if (watch := _WATCH.get()) is not None:
        watch.tables.append(fill)


def require_agreement(traced: Array, expected: Array) -> None:
    """Both are shaped (rows, points)."""
    sizes = np.abs(np.where(np.isfinite(expected), expected, 0)).max(axis=1, keepdims=True)
    same = (traced == expected) | (np.isnan(traced) & np.isnan(expected))
    if not (same | (np.abs(traced - expected) <= _AGREEMENT * sizes)).all():
        raise UntraceableError("gives another answer when it is traced")
