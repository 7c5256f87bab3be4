"""The messages between ranks, by which an error on one is raised on all."""

from __future__ import annotations

import atexit
import pickle
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NoReturn

import numpy as np

from .._core import interrupts

_MOST_NUMBERS = 8
_SHARED = "_is_raised_on_every_rank"


def channel_of(comm: Any) -> Channel:
    """One for each of the host's communicators, and freed with it, since MPI has few to give."""
    if (channel := comm.Get_attr(_key())) is None:
        comm.Set_attr(_key(), channel := Channel(comm.Dup()))
    assert isinstance(channel, Channel)
    return channel


@cache
def _key() -> int:
    from mpi4py import MPI

    atexit.register(_abort_if_interrupted_alone)
    return MPI.Comm.Create_keyval(delete_fn=lambda comm, key, channel: channel.comm.Free())


def _abort_if_interrupted_alone() -> None:
    """Ctrl-C came between the program's calls to eno, so other ranks may be waiting in the next."""
    error = getattr(sys, "last_value", None)
    is_alone = isinstance(error, KeyboardInterrupt) and not hasattr(error, _SHARED)
    if is_alone and not hasattr(sys, "ps1"):
        from mpi4py.run import set_abort_status

        set_abort_status(error)


class Channel:
    """On a duplicate of the host's communicator, so that neither gets the other's messages."""

    def __init__(self, comm: Any) -> None:
        from mpi4py import MPI
        from mpi4py.util import pkl5  # whose messages may exceed 2 GB

        self.mpi, self.comm, self.objects = MPI, comm, pkl5.Intracomm(comm)
        self._depth = 0  # of calls to `largest`: its work may be a callback that makes another
        self._leaving: tuple[int, BaseException] | None = None

    def largest(self, work: Callable[[], Sequence[float]]) -> Sequence[float]:
        if not interrupts.is_in_lockstep():
            with interrupts.lockstep():
                return self.largest(work)
        if self._leaving is not None:
            raise self._leaving[1]
        numbers, own, error = np.zeros(1 + _MOST_NUMBERS), (), None
        self._depth += 1
        try:
            own = interrupts.interruptible(work)  # type: ignore[assignment]
            numbers[1 : 1 + len(own)] = own
        except BaseException as caught:
            numbers[0], error = 1, caught
        self._depth -= 1
        if self._leaving is not None:
            self._leave(*self._leaving)
        self.comm.Allreduce(self.mpi.IN_PLACE, numbers, self.mpi.MAX)
        if numbers[0]:
            self._raise_everywhere(error)
        return [float(x) for x in numbers[1 : 1 + len(own)]]

    def _raise_everywhere(self, error: BaseException | None) -> NoReturn:
        """The first rank's error, so that all take the same path. Its owner keeps the traceback."""
        depths, errors = zip(
            *self.objects.allgather((self._depth, None if error is None else _portable(error))),
            strict=True,
        )
        rank = next(k for k, found in enumerate(errors) if found is not None)
        if rank != self.comm.rank or error is None:
            error = errors[rank]
            error.add_note(f"This was raised on rank {rank}.")
        if isinstance(error, KeyboardInterrupt):
            vars(error)[_SHARED] = True
            interrupts.forget()
        self._leave(min(depths), error)

    def _leave(self, depth: int, error: BaseException) -> NoReturn:
        """Come out to the depth of the rank that failed, which is not there to be told again."""
        self._leaving = (depth, error) if self._depth > depth else None
        raise error


def _portable(error: BaseException) -> BaseException:
    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return copy
