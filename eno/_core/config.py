"""The version, the build, and how many threads to use."""

import os
import platform

import numpy as np

from .._compiled import AVAILABLE, INSTRUCTION_SET, machine
from . import after_fork
from .values import public

__version__ = "0.1.0"


def thread_count(requested: int | None) -> int:
    if after_fork.forbids_threads or not machine.has_openmp():
        return 1
    return requested or machine.max_threads()


@public
def get_include() -> str:
    """Return the folder that holds eno.h, for building C extensions that call eno's kernels.

    Returns
    -------
    str
        The folder to add to the compiler's include path.

    Examples
    --------
    >>> import eno
    >>> import os
    >>> "eno.h" in os.listdir(eno.get_include())
    True
    """
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "include")


@public
def show_config() -> None:
    """Print the version, the instruction set in use and the number of threads.

    The environment variable ``ENO_SIMD`` chooses another instruction set, and ``OMP_NUM_THREADS``
    another number of threads. Neither changes any result.

    Examples
    --------
    >>> import eno
    >>> eno.show_config()  # doctest: +ELLIPSIS
    eno ..., Python ..., NumPy ...
    instruction set: ...
    threads: ...
    """
    threads = f"{thread_count(None)} (OpenMP)" if machine.has_openmp() else "1 (no OpenMP)"
    print(f"eno {__version__}, Python {platform.python_version()}, NumPy {np.__version__}")
    print(f"instruction set: {INSTRUCTION_SET} (available: {', '.join(AVAILABLE)})")
    print(f"threads: {threads}")
