"""A solution's fields as a plain mapping, for the files and the plots."""

from collections.abc import Iterator, Mapping

from .._core.checks import Array
from .._solver.solution import Solution


class Fields(Mapping[str, Array]):
    """Each is worked out when it is asked for, so that a large run holds one at a time."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def __getitem__(self, name: str) -> Array:
        return self._solution[name]

    def __contains__(self, name: object) -> bool:
        return name in self._solution

    def __iter__(self) -> Iterator[str]:
        return iter(self._solution.fields)

    def __len__(self) -> int:
        return len(self._solution.fields)
