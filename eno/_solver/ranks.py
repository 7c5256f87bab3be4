"""The decomposition for MPI: blocks, halos and reductions."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import interrupts
from .._core.communicator import Communicator, T
from .._core.config import thread_count
from .._core.launcher import launched_on_machine
from .._core.resources import core_quota, own_cores
from .channel import channel_of

_TAG = 0x0E70


def as_communicator(comm: Any) -> Communicator:
    if comm is None:
        return Communicator()
    if not all(hasattr(comm, name) for name in ("Get_size", "Allreduce", "Sendrecv")):
        raise TypeError(f"comm must be an MPI communicator, such as MPI.COMM_WORLD, not {comm!r}")
    return _OneRank() if comm.Get_size() == 1 else MPICommunicator(comm)


def lockstep(comm: Any) -> AbstractContextManager[None]:
    """As `Communicator.lockstep`, from before there is one."""
    is_shared = hasattr(comm, "Get_size") and comm.Get_size() > 1
    return interrupts.lockstep() if is_shared else Communicator().lockstep()


def share_of_cores(own: set[int], of_machine: Sequence[set[int]]) -> int | None:
    """Each core is divided among the ranks that may run on it, of any communicator."""
    if "OMP_NUM_THREADS" in os.environ:
        return None
    users = Counter(core for cores in of_machine for core in cores)
    ranks = max(len(of_machine), launched_on_machine())
    fair = min(os.cpu_count() or 1, core_quota()) / ranks
    return max(int(min(sum(1 / users[core] for core in own) + 1e-9, fair, thread_count(None))), 1)


class _OneRank(Communicator):
    """It runs by itself, on a machine that may have others."""

    def default_threads(self) -> int | None:
        return share_of_cores(own_cores(), [own_cores()]) if launched_on_machine() > 1 else None


class MPICommunicator(Communicator):
    """The grid cut into a block for each rank of an MPI communicator."""

    def __init__(self, comm: Any) -> None:
        self.rank, self.size = comm.Get_rank(), comm.Get_size()
        self._neighbours: list[tuple[int, int]] = []
        with self.lockstep():
            self._channel = channel = channel_of(comm)
            self._mpi, self._comm, self._objects = channel.mpi, channel.comm, channel.objects
            places = self.allgather(lambda: (self._mpi.Get_processor_name(), own_cores()))
        self._cores = [cores for machine, cores in places if machine == places[self.rank][0]]
        self.on_machine = len(self._cores)

    def lockstep(self) -> AbstractContextManager[None]:
        return interrupts.lockstep()

    def share(
        self, shape: tuple[int, ...], periodic: Sequence[bool], halo: int, whole: Collection[int]
    ) -> list[range]:
        nobody = self._mpi.PROC_NULL
        blocks = blocks_along(shape, self.size, halo, whole)
        place = np.unravel_index(self.rank, blocks)
        ranks = np.arange(self.size).reshape(blocks)
        index, owned, self._halo = [], [], halo
        for axis, (cells, count, wraps) in enumerate(zip(shape, blocks, periodic, strict=True)):
            k = int(place[axis])
            start, stop = k * cells // count, (k + 1) * cells // count
            lower, upper = (
                int(np.roll(ranks, -step, axis)[place])
                if count > 1 and (wraps or 0 <= k + step < count)
                else nobody
                for step in (-1, 1)
            )
            below, above = halo * (lower != nobody), halo * (upper != nobody)
            self._neighbours.append((lower, upper))
            index.append(range(start - below, stop + above))
            owned.append(slice(below, below + stop - start))
        self.owned = tuple(owned)
        return index

    def default_threads(self) -> int | None:
        return share_of_cores(own_cores(), self._cores)

    def fill_halo(self, cells: NDArray[Any]) -> None:
        """One axis after another, halo included, which also fills the corners."""
        halo = self._halo
        for axis, ((lower, upper), own) in enumerate(
            zip(self._neighbours, self.owned, strict=True)
        ):
            layers = np.moveaxis(cells, axis - len(self.owned), 0)
            for to, sent, source, filled in (
                (lower, own.start, upper, own.stop),
                (upper, own.stop - halo, lower, own.start - halo),
            ):
                if to != self._mpi.PROC_NULL or source != self._mpi.PROC_NULL:
                    outgoing = np.ascontiguousarray(layers[sent : sent + halo])
                    incoming = np.empty_like(outgoing)
                    self._comm.Sendrecv(outgoing, to, _TAG, incoming, source, _TAG)
                    if source != self._mpi.PROC_NULL:
                        layers[filled : filled + halo] = incoming

    def largest(self, work: Callable[[], Sequence[float]]) -> Sequence[float]:
        return self._channel.largest(work)

    def totals(self, counts: list[int]) -> list[int]:
        sums = np.array(counts, dtype=np.int64)
        self._comm.Allreduce(self._mpi.IN_PLACE, sums)
        return [int(n) for n in sums]

    def sums(self, numbers: NDArray[Any]) -> NDArray[Any]:
        parts = np.empty((self.size, *numbers.shape))
        self._comm.Allgather(np.ascontiguousarray(numbers, dtype=float), parts)
        return np.asarray(parts.sum(axis=0))

    def allgather(self, work: Callable[[], T]) -> list[T]:
        with self.lockstep():
            return list(self._objects.allgather(self.together(work)))

    def collect(self, work: Callable[[], T], use: Callable[[T], object]) -> None:
        with self.lockstep():
            own = self.together(work)
            for rank in range(self.size):
                if self.rank == 0:
                    part = self._objects.recv(source=rank, tag=_TAG) if rank else own
                elif self.rank == rank:
                    self._objects.send(own, 0, _TAG)
                self.together(lambda: self.rank or use(part))  # noqa: B023
                part = None


def blocks_along(
    shape: tuple[int, ...], ranks: int, halo: int, whole: Collection[int] = ()
) -> tuple[int, ...]:
    """How many blocks each axis gets: the way with the least area of cuts, and long rows."""
    ways: list[tuple[int, ...]] = [()]
    for cells in shape:
        counts = [
            n for n in range(1, ranks + 1) if ranks % n == 0 and (n == 1 or cells // n >= halo)
        ]
        ways = [(*way, n) for way in ways for n in counts if ranks % (n * int(np.prod(way))) == 0]
    ways = [way for way in ways if np.prod(way) == ranks and all(way[k] == 1 for k in whole)]
    if not ways:
        raise ValueError(
            f"too many ranks: {' x '.join(map(str, shape))} cells cannot be cut into {ranks} "
            f"blocks that are at least {halo} cells wide, as this scheme needs"
            + ", and that leave its wake cut whole"
            * bool(whole)
        )
    return min(
        ways, key=lambda way: (sum((n - 1) / c for n, c in zip(way, shape, strict=True)), way[::-1])
    )
