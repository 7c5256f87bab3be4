"""A run's memory. One that cannot fit is refused before the system swaps or kills the process."""

import math

import numpy as np

from .checks import Array
from .launcher import launched_on_machine, launched_ranks
from .resources import machine_memory, process_memory

_COPIES = 7  # of the state, at a run's peak
_FRAME = 1000  # bytes that a frame takes beside its state
_SMALL = 2**26  # bytes, which are not worth asking the system about


class TooLargeError(MemoryError, ValueError):
    """It is both a shortage and a bad argument."""


def check_fits(
    shape: tuple[int, ...],
    variables: int | None = None,
    metrics: int = 0,
    ranks: tuple[int, int] | None = None,
    frames: int = 0,
) -> None:
    """`metrics` counts a cell's further doubles, and `ranks` those in all and on this machine.

    Until a run has its ranks, all that were launched may help.
    """
    needed = 8 * math.prod(shape) * ((_COPIES + frames) * (variables or 1) + metrics)
    needed += _FRAME * frames
    if needed < _SMALL:
        return
    count, on_machine = ranks or (launched_ranks(), launched_on_machine())
    shared, own = machine_memory() / min(on_machine, count), process_memory()
    if needed > min(shared, own) * count:
        run = f"{' x '.join(map(str, shape))} cells" + f" with {frames} frames" * bool(frames)
        limit = "ulimit leaves" if own < shared else "this machine has"
        advice = "use fewer cells, or more machines with MPI"
        raise TooLargeError(
            f"a run on {run} needs {'about' if variables else 'at least'} "
            f"{in_units(needed)} of memory, but {limit} {in_units(min(shared, own))}"
            + (f" for each of {count} ranks" if count > 1 else "")
            + f"; {'keep fewer frames, or stream them to a .nc output' if frames else advice}"
        )


def in_units(size: float) -> str:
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
