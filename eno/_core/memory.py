"""A run's memory. One that cannot fit is refused before the system swaps or kills the process."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from .checks import Array

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_COPIES = 7  # of the state, at a run's peak
_SMALL = 2**26  # bytes, which are not worth asking the system about


class TooLargeError(MemoryError, ValueError):
    """It is both a shortage and a bad argument."""


def check_fits(
    shape: tuple[int, ...], variables: int | None = None, metrics: int = 0, ranks: int | None = None
) -> None:
    """`metrics` counts a cell's further doubles. Until a run has `ranks`, all launched may help."""
    needed = 8 * math.prod(shape) * (_COPIES * (variables or 1) + metrics)
    if needed < _SMALL:
        return
    ranks, available = ranks or _launched_ranks(), _available()
    if needed > available * ranks:
        cells = " x ".join(map(str, shape))
        raise TooLargeError(
            f"a run on {cells} cells needs {'about' if variables else 'at least'} "
            f"{_in_units(needed)} of memory, but this machine has {_in_units(available)}"
            + (f" for each of {ranks} ranks" if ranks > 1 else "")
            + "; use fewer cells, or more machines with MPI"
        )


def launched(what: str) -> int:
    """The "SIZE" or this process's "RANK", as an MPI launcher gave it, or else 0."""
    return int(os.environ.get(f"PMI_{what}") or os.environ.get(f"OMPI_COMM_WORLD_{what}") or 0)


def _launched_ranks() -> int:
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is not None and mpi.Is_initialized() and not mpi.Is_finalized():
        return int(mpi.COMM_WORLD.size)
    return max(launched("SIZE"), 1)


def _available() -> float:
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def _in_units(size: float) -> str:
    for unit in ("MB", "GB", "TB"):
        if size < 999.5e6:
            return f"{size / 1e6:.3g} {unit}"
        size //= 1000
    return f"{min(size, 10**300) / 1e6:.3g} PB"


def aligned_zeros(shape: tuple[int, ...]) -> Array:
    """An array that starts on a cache line, so that whole rows load and store more quickly."""
    size = math.prod(shape)
    block = np.zeros(size + 8)
    return block[-block.ctypes.data % 64 // 8 :][:size].reshape(shape)


def aligned(values: Array) -> Array:
    copy = aligned_zeros(values.shape)
    copy[...] = values
    return copy
