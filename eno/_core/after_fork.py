"""Whether this process is a forked child in which OpenMP would hang.

GNU OpenMP waits for the parent's threads, which a child lacks. This module is imported before the
kernels, so that it can tell whether OpenMP was here before them.
"""

import os
from pathlib import Path

_FORKED_WITHOUT_EXEC = 0x40  # among the flags of a Linux process


def _may_have_inherited_openmp() -> bool:
    try:
        flags = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6])
        is_forked = bool(flags & _FORKED_WITHOUT_EXEC)
        return is_forked and b"libgomp" in Path("/proc/self/maps").read_bytes()
    except (OSError, ValueError, IndexError):
        return False


forbids_threads = _may_have_inherited_openmp()


def _note_fork() -> None:
    global forbids_threads
    forbids_threads = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
