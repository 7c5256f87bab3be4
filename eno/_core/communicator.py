"""The processes that share a run. Serial code has a communicator of one, so it is the same code."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from numpy.typing import NDArray

T = TypeVar("T")


class Communicator:
    """Every rank must make the same calls in the same order."""

    rank, size = 0, 1
    on_machine = 1  # the ranks that share this one's memory
    owned: tuple[slice, ...] = ()  # this rank's own cells, within its part and its halo

    def share(
        self, shape: tuple[int, ...], periodic: Sequence[bool], halo: int, whole: Collection[int]
    ) -> list[range]:
        """The cells of this rank's part of a grid, with a halo. It spans the `whole` axes."""
        self.owned = (slice(None),) * len(shape)
        return [range(cells) for cells in shape]

    def default_threads(self) -> int | None:
        """This rank's share of its machine's cores, unless OpenMP's own choice is to stand."""
        return None

    def lockstep(self) -> AbstractContextManager[None]:
        """A block of several calls, which Ctrl-C makes all ranks leave at the same one."""
        return nullcontext()

    def fill_halo(self, cells: NDArray[Any]) -> None:
        """Of an array whose last axes are those of this rank's part."""

    def largest(self, work: Callable[[], Sequence[float]]) -> Sequence[float]:
        """Each of some numbers at its largest over the ranks. An error on one is raised on all."""
        return work()

    def totals(self, counts: list[int]) -> list[int]:
        return counts

    def sums(self, numbers: NDArray[Any]) -> NDArray[Any]:
        """Each number added up over the ranks, to the same bits on all."""
        return numbers

    def allgather(self, work: Callable[[], T]) -> list[T]:
        """Each rank's result, which should be small. An error on one is raised on all."""
        return [work()]

    def collect(self, work: Callable[[], T], use: Callable[[T], object]) -> None:
        """Give each rank's result to the first, which holds one at a time."""
        use(work())

    def together(self, work: Callable[[], T]) -> T:
        """This rank's own result. An error on one is raised on all."""
        results = []
        self.largest(lambda: results.append(work()) or ())  # type: ignore[func-returns-value]
        return results[0]

    def on_root(self, work: Callable[[], T]) -> T:
        """The first rank does the work, and all get its result."""
        return self.allgather(lambda: work() if self.rank == 0 else None)[0]  # type: ignore[return-value]
