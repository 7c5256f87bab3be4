"""A grid as the kernels see it: tiles, and a byte of marks for each cell and axis."""

from collections.abc import Callable, Sequence
from math import ceil, prod

import numpy as np
from numpy.typing import NDArray

from ._checks import Array, Mask
from ._compiled.cell_sweep import CellSweep
from ._compiled.law import Law, Variables
from ._compiled.method import Grouped
from ._compiled.method import Reconstruction as Kernel
from ._compiled.metric import Metric
from ._compiled.tiling import Mark, Tiling
from ._config import thread_count
from ._reconstruction import Reconstruction, Scale

Marks = NDArray[np.uint8]
# For one axis: None if it is periodic, or the kind of each face of its lower and upper side.
SideMarks = tuple[Marks | int, Marks | int] | None

# The longest row of a tile and its most cells, by dimension, so that it about fits the L2 cache.
_ROW = {1: 2048, 2: 260, 3: 66}
_CELLS = {1: 2048, 2: 4200, 3: 9600}

# One-sided stencils of order 5 and up let sound waves grow between walls. Order 3 in the cells
# where the centred stencil does not fit cures that; orders 2 and 4 there do not.
_HIGHEST_ONE_SIDED_ORDER = 4
_ORDER_AT_WALLS = 3


def make_tiling(
    solid: Mask,
    sides: Sequence[SideMarks],
    solid_face: Mark,
    variables: int,
    reach: int,
    owned: Sequence[slice] = (),
) -> Tiling:
    """Tiles with a halo for stencils that use `reach` cells on each side."""
    halo, periodic = reach + 1, [side is None for side in sides]
    marks = np.empty((solid.ndim, *(n + 2 * halo for n in solid.shape)), dtype=np.uint8)
    for axis, side in enumerate(sides):
        along = _marks_along(np.moveaxis(solid, axis, 0), side, solid_face, reach)
        marks[axis] = pad(np.moveaxis(along, 0, axis), halo, periodic, skip=axis)
    covered = [range(n)[owned[k] if owned else slice(None)] for k, n in enumerate(solid.shape)]
    return Tiling(
        solid.shape,
        covered,
        _tiles_along(tuple(map(len, covered))),
        periodic,
        variables,
        halo,
        marks,
    )


def pad(cells: Marks, halo: int, periodic: Sequence[bool], skip: int | None = None) -> Marks:
    """Add a halo that wraps round, or repeats the last cell."""
    for axis, wraps in enumerate(periodic):
        if axis != skip:
            index = np.arange(-halo, cells.shape[axis] + halo)
            cells = np.take(cells, index, axis, mode="wrap" if wraps else "clip")
    return cells


def _marks_along(solid: Mask, side: SideMarks, solid_face: Mark, reach: int) -> Marks:
    """The marks of the first axis, which alone gets a halo."""
    halo = reach + 1
    padding = [(halo, halo)] + [(0, 0)] * (solid.ndim - 1)
    if side is None:
        void = np.pad(solid, padding, mode="wrap")
    else:
        void = np.pad(solid, padding, constant_values=True)
    marks = np.zeros(void.shape, dtype=np.uint8)
    marks[1:][void[1:] != void[:-1]] = solid_face
    if side is not None:
        marks[halo], marks[-halo] = side
    boundary = marks != Mark.OPEN
    near = np.zeros_like(boundary)
    for shift in range(1 - reach, reach + 1):
        near[reach:-reach] |= boundary[reach + shift : len(near) - reach + shift]
    for face, ghost in ((halo, halo - 1), (-halo, -halo)):
        marks[ghost] |= np.uint8(Mark.FLAT) * (marks[face] == Mark.OUTFLOW)
    marks[near & ~void] |= np.uint8(Mark.NEAR)
    marks[void] |= np.uint8(Mark.VOID)
    return marks


def _tiles_along(shape: tuple[int, ...]) -> list[int]:
    dims = len(shape)
    tiles = [1] * (dims - 1) + [ceil(shape[-1] / _ROW[dims])]
    # Larger tiles have less halo, but each thread should have a few.
    roomy = dims == 2 and prod(shape) >= 6 * _CELLS[dims] * thread_count(None)
    rows = _CELLS[dims] * (1 + roomy) / ceil(shape[-1] / tiles[-1])
    for axis in range(dims - 2, -1, -1):
        tiles[axis] = ceil(shape[axis] / max(rows ** (1 / (axis + 1)), 1))
        rows /= ceil(shape[axis] / tiles[axis])
    if prod(tiles) > 1 and prod(tiles) % 2 and tiles[0] < shape[0]:
        tiles[0] += 1  # an even number shares out better among threads
    return tiles


def make_sweep(
    tiling: Tiling,
    law: Law,
    variables: Variables,
    axis: int,
    method: Reconstruction,
    points: tuple[float, ...],
    widths: Array | None,
    periodic: bool,
    scale: Scale,
    *,
    cautious: bool,
    safeguard: bool,
    metrics: tuple[Metric | None, Metric | None] = (None, None),
) -> CellSweep:
    """A cautious sweep keeps one-sided stencils stable and free of overshoots, as a run needs.

    `widths` is None if they are equal.
    """
    stretched = None
    if widths is not None:
        if method._needs_equal_cells:
            raise ValueError(f"{method} needs cells of equal width; ENO and WENO take any")
        stretched = np.pad(widths, tiling.halo, mode="wrap" if periodic else "symmetric")
    fallback = method._fallback(cautious)
    wall_order = fallback.order
    if cautious and wall_order > _HIGHEST_ONE_SIDED_ORDER:
        wall_order = _ORDER_AT_WALLS
    return CellSweep(
        tiling,
        law,
        variables,
        axis,
        _in_pairs(lambda pair: method._kernel(pair, stretched, scale), points),
        _in_pairs(
            lambda pair: fallback._kernel(pair, stretched, scale, test_overshoot=cautious), points
        ),
        wall_order,
        safeguard,
        *metrics,
    )


def _in_pairs(kernel: Callable[[tuple[float, ...]], Kernel], points: tuple[float, ...]) -> Kernel:
    """The kernels take two points at a time. An odd one out is computed twice."""
    pairs = [(points + points[-1:])[first : first + 2] for first in range(0, len(points), 2)]
    return kernel(pairs[0]) if len(pairs) == 1 else Grouped(list(map(kernel, pairs)), len(points))
