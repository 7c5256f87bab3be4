"""The version, the build, and how many threads to use."""

import os
import platform

import numpy as np

from .._compiled import AVAILABLE, INSTRUCTION_SET, machine
from .values import public

__version__ = "0.1.0"

_forked = False


def _note_fork() -> None:
    global _forked
    _forked = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def thread_count(requested: int | None) -> int:
    # GNU OpenMP hangs in a forked child that starts threads.
    if _forked or not machine.has_openmp():
        return 1
    return requested or machine.max_threads()


@public
def get_include() -> str:
    """The folder that holds eno.h, for building C extensions that call eno's kernels."""
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "include")


@public
def show_config() -> None:
    """Print the version, the instruction set in use and the number of threads."""
    threads = f"{thread_count(None)} (OpenMP)" if machine.has_openmp() else "1 (no OpenMP)"
    print(f"eno {__version__}, Python {platform.python_version()}, NumPy {np.__version__}")
    print(f"instruction set: {INSTRUCTION_SET} (available: {', '.join(AVAILABLE)})")
    print(f"threads: {threads}")
