"""Exceptions."""

from typing import Any

from .values import public


@public
class SolverError(RuntimeError):
    """A run cannot go on.

    Bad input raises `ValueError` or `TypeError` instead, when the object is built.

    Parameters
    ----------
    message : str
        What went wrong, and where.
    t : float, optional
        The time of the last whole step.
    cell : tuple of int, optional
        The index of a cell at fault.
    solution : Solution, optional
        The last good solution.

    Attributes
    ----------
    t : float or None
        The time of the last whole step.
    cell : tuple of int or None
        The index of a cell at fault, if there is one.
    solution : Solution or None
        The last good solution. From `solve`, it has the frames that were in memory.

    Examples
    --------
    A fixed step that is too long for the waves:

    >>> import eno
    >>> try:
    ...     eno.solve(eno.problems.sod(20), dt=0.1)
    ... except eno.SolverError as error:
    ...     print(error.t, error.solution.steps)
    0.0 0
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
