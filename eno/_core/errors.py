"""Exceptions."""

from typing import Any

from .values import public


@public
class SolverError(RuntimeError):
    """A run cannot go on.

    Attributes
    ----------
    t : float or None
        The time of the last whole step.
    cell : tuple of int or None
        The index of a cell at fault, if there is one.
    solution : Solution or None
        The last good solution.
    """

    def __init__(
        self,
        message: str,
        t: float | None = None,
        cell: tuple[int, ...] | None = None,
        solution: Any = None,
    ) -> None:
        super().__init__(message)
        self.t, self.cell, self.solution = t, cell, solution


class StateError(ValueError):
    """Values that no flow can have. During a run it becomes a SolverError."""

    def __init__(self, message: str, cell: tuple[int, ...] | None = None) -> None:
        super().__init__(message)
        self.cell = cell

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.cell)
