"""A grid as the kernels see it: tiles, and a byte of marks for each cell and axis."""

from collections.abc import Collection, Sequence
from functools import reduce
from math import ceil, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled.tiling import Mark, Tiling
from .checks import Array, Mask
from .config import thread_count

Marks = NDArray[np.uint8]
# For one axis: None if it is periodic, or the kind of each face of its lower and upper side.
SideMarks = tuple[Marks | int, Marks | int] | None

# The longest row of a tile and its most cells, by dimension: a balance of cache and halo.
_ROW = {1: 2048, 2: 260, 3: 66}
_CELLS = {1: 2048, 2: 4200, 3: 9600}


class Cut(NamedTuple):
    """A side of a 2D grid, beyond which lie its own cells again, turned by half a circle."""

    axis: int
    end: int
    partners: NDArray[np.int_]  # for each face, the line of cells beyond it, or -1
    joined: Mask  # the faces that are no boundary


def make_tiling(
    solid: Mask,
    sides: Sequence[SideMarks],
    solid_face: Mark,
    variables: int,
    halo: int,
    owned: Sequence[slice] = (),
    with_ghosts: Collection[Mark] = (),
    corners: Mask | None = None,
    auxiliary: int = 0,
    tracers: int = 0,
    cuts: Sequence[Cut] = (),
) -> Tiling:
    """`with_ghosts` are the kinds of face that get ghost cells where there is room for them, and
    `corners` has, for each axis, the cells whose faces are marked CORNER."""
    periodic = [side is None for side in sides]
    marks = np.empty((solid.ndim, *(n + 2 * halo for n in solid.shape)), dtype=np.uint8)
    for axis, side in enumerate(sides):
        along = _marks_along(np.moveaxis(solid, axis, 0), side, solid_face, halo, with_ghosts)
        marks[axis] = pad(np.moveaxis(along, 0, axis), halo, periodic, skip=axis)
        if corners is not None:
            near = pad((corners[axis] & ~solid).view(np.uint8), halo, periodic)
            inner = ~np.isin(marks[axis] & Mark.FACE, (Mark.INFLOW, Mark.OUTFLOW))
            marks[axis] |= np.uint8(Mark.CORNER) * (near | np.roll(near, 1, axis)) * inner
    covered = [range(n)[owned[k] if owned else slice(None)] for k, n in enumerate(solid.shape)]
    return Tiling(
        solid.shape,
        covered,
        _tiles_along(tuple(map(len, covered))),
        periodic,
        variables,
        halo,
        marks,
        auxiliary,
        tracers,
        [(cut.axis, cut.end, cut.partners.astype(float)) for cut in cuts],
    )


def pad(cells: Marks, halo: int, periodic: Sequence[bool], skip: int | None = None) -> Marks:
    """Add a halo that wraps round, or repeats the last cell."""
    for axis, wraps in enumerate(periodic):
        if axis != skip:
            index = np.arange(-halo, cells.shape[axis] + halo)
            cells = np.take(cells, index, axis, mode="wrap" if wraps else "clip")
    return cells


def pad_faces(values: Array, shape: Sequence[int], halo: int, periodic: Sequence[bool]) -> Array:
    """`pad` for values of a grid's cells or of their faces, of which an axis has one more."""
    for axis, (cells, wraps) in enumerate(zip(shape, periodic, strict=True)):
        index = np.arange(-halo, cells + halo)
        values = values.take(index % cells if wraps else index, axis, mode="clip")
    return values


def cross_cuts(
    padded: NDArray[Any],
    twins: NDArray[Any],
    shape: Sequence[int],
    cuts: Sequence[Cut],
    periodic: Sequence[bool],
) -> NDArray[Any]:
    """Fill the halo beyond each cut from `twins`: the values of the cells or the faces, as they are
    when seen from the other side."""
    halo = (padded.shape[0] - shape[0]) // 2
    for axis, end, partners, _ in cuts:
        rows, count = shape[axis], partners.size
        is_across, is_along = (twins.shape[k] - shape[k] for k in (axis, 1 - axis))
        columns = np.arange(-halo, count + halo)
        columns = columns % count if periodic[1 - axis] else columns.clip(0, count - 1 + is_along)
        sources = np.append(partners, partners[-1] - 1)[columns]
        used = partners[columns.clip(0, count - 1)] >= 0
        beyond = np.arange(rows + is_across, rows + halo) if end else np.arange(-halo, 0)
        inside = (2 * end * rows - 1 + is_across - beyond).clip(0, rows - 1)
        np.moveaxis(padded, axis, 0)[np.ix_(beyond + halo, used)] = np.moveaxis(twins, axis, 0)[
            np.ix_(inside, sources[used] + is_along)
        ]
    return padded


def _marks_along(
    solid: Mask, side: SideMarks, solid_face: Mark, halo: int, with_ghosts: Collection[Mark]
) -> Marks:
    """The marks of the first axis, which alone gets a halo."""
    padding = [(halo, halo)] + [(0, 0)] * (solid.ndim - 1)
    if side is None:
        void = np.pad(solid, padding, mode="wrap")
    else:
        void = np.pad(solid, padding, constant_values=True)
        for beyond, kinds, inside in zip(
            (void[:halo], void[-halo:]), side, solid[[0, -1]], strict=True
        ):
            beyond &= np.not_equal(kinds, Mark.OPEN) | inside  # or else it lies across a cut
    marks = np.zeros(void.shape, dtype=np.uint8)
    marks[1:][void[1:] != void[:-1]] = solid_face
    if side is not None:
        marks[halo], marks[-halo] = side
    # Two faces share the void between them, so it must be two halos thick.
    fluid = np.pad(~void, [(2 * halo, 2 * halo), *padding[1:]])
    below, above = (
        reduce(np.logical_or, (fluid[start + k :][: len(void)] for k in range(2 * halo)))
        for start in (0, 2 * halo)
    )
    ghosts = np.isin(marks, list(with_ghosts)) & ~np.where(void, above, below)
    boundary, radius = (marks != Mark.OPEN) & ~ghosts, halo - 1
    near, used = np.zeros_like(boundary), ~void
    for shift in range(1 - radius, radius + 1):
        near[radius:-radius] |= boundary[radius + shift : len(near) - radius + shift]
    for face, ghost in ((halo, halo - 1), (-halo, -halo)):
        used[ghost] |= (outflow := marks[face] == Mark.OUTFLOW)
        marks[ghost] |= np.uint8(Mark.OUTSIDE) * outflow
    for cells, bit in ((near & used, Mark.NEAR), (void, Mark.VOID), (ghosts, Mark.GHOSTS)):
        marks[cells] |= np.uint8(bit)
    return marks


def _tiles_along(shape: tuple[int, ...]) -> list[int]:
    dims = len(shape)
    tiles = [1] * (dims - 1) + [ceil(shape[-1] / _ROW[dims])]
    # Larger tiles have less halo, but each thread should have a few.
    roomy = dims > 1 and prod(shape) >= 6 * _CELLS[dims] * thread_count(None)
    rows = _CELLS[dims] * (1 + roomy) / ceil(shape[-1] / tiles[-1])
    for axis in range(dims - 2, -1, -1):
        tiles[axis] = ceil(shape[axis] / max(rows ** (1 / (axis + 1)), 1))
        rows /= ceil(shape[axis] / tiles[axis])
    if prod(tiles) > 1 and prod(tiles) % 2 and tiles[0] < shape[0]:
        tiles[0] += 1  # an even number shares out better among threads
    # A side's ghost cells may depend on one more cell than a halo and a single layer hold.
    return [max(min(count, cells // 2), 1) for count, cells in zip(tiles, shape, strict=True)]


def pad_widths(widths: Array | None, halo: int, periodic: bool) -> Array | None:
    return None if widths is None else np.pad(widths, halo, "wrap" if periodic else "symmetric")
