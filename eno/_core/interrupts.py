"""Holds signals back where they would be lost, or would part a rank from the others.

HDF5 drops an exception that is raised in one of its callbacks. A rank that raises by itself leaves
the others waiting for its next message.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")


class _Hold(threading.local):
    """Python runs signal handlers in the main thread, so only its hold ever has a signal."""

    def __init__(self) -> None:
        self.handlers: dict[int, Any] = {}  # the program's own, while ours stand in for them
        self.waiting = 0  # the signal that is held
        self.is_due = False  # whether it waits only for the ranks to meet
        self.is_patient = self.is_in_lockstep = False


_hold = _Hold()


def postponed(*also: int) -> AbstractContextManager[None]:
    """Ctrl-C and any other given signals wait for the block's end. A second Ctrl-C does not."""
    return _holding("is_patient", (signal.SIGINT, *also))


def lockstep() -> AbstractContextManager[None]:
    """Ctrl-C waits for the block's end, or for work that is `interruptible`."""
    return _holding("is_in_lockstep", (signal.SIGINT,))


def is_in_lockstep() -> bool:
    return _hold.is_in_lockstep


def interruptible(work: Callable[[], T]) -> T:
    """For work whose errors, whatever they are, the caller passes on to every rank."""
    was = _hold.is_in_lockstep
    try:
        _hold.is_in_lockstep = False
        if _hold.is_due:
            deliver(_hold.waiting)
        return work()
    finally:
        _hold.is_in_lockstep = was


def waiting() -> int:
    """The signal that is held, or 0."""
    return _hold.waiting


def forget() -> None:
    """Another rank's Ctrl-C has stopped this one too."""
    if _hold.waiting == signal.SIGINT:
        _hold.waiting, _hold.is_due = 0, False


def deliver(number: int, frame: FrameType | None = None) -> None:
    """Do what the program would have done on this signal."""
    _hold.waiting, _hold.is_due = 0, False
    handler = _hold.handlers.get(number)
    if handler is None:
        signal.raise_signal(number)
    elif callable(handler):
        handler(number, frame)
    else:
        signal.signal(number, handler)
        signal.raise_signal(number)


@contextmanager
def _holding(kind: str, numbers: tuple[int, ...]) -> Iterator[None]:
    was, taken = getattr(_hold, kind), []
    try:
        setattr(_hold, kind, True)
        for number in numbers:
            if number not in _hold.handlers and _can_catch(number):
                taken.append(number)
                _hold.handlers[number] = signal.signal(number, _note)
        yield
    finally:
        for number in taken:
            if (handler := _hold.handlers.pop(number, None)) is not None:
                signal.signal(number, handler)
        setattr(_hold, kind, was)
        if _hold.waiting and not _hold.is_patient:
            _hold.is_due = True
        if _hold.is_due and not _hold.is_in_lockstep:
            deliver(_hold.waiting)


def _can_catch(number: int) -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and signal.getsignal(number) not in (None, signal.SIG_IGN)


def _note(number: int, frame: FrameType | None) -> None:
    # A scheduler and a launcher may each send SIGTERM, so a second one is no sign of impatience.
    _hold.is_due |= not _hold.is_patient or (number == signal.SIGINT and _hold.waiting != 0)
    _hold.waiting = number
    if _hold.is_due and not _hold.is_in_lockstep:
        deliver(number, frame)
