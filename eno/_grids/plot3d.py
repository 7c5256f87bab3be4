"""Reads grids in NASA's PLOT3D format. A file does not say which form it has, so each is tried."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._core.checks import Array, Mask, instance, integer
from .._core.values import public
from .curvilinear import CurvilinearGrid
from .plot3d_numbers import Numbers, contents, readings, text_of

MAX_NODES = 20_000_000
_MAX_BLOCKS = 10_000
_FLATNESS = 1e-5  # of the grid's size, which allows for single precision
_ONE_3D_BLOCK = re.compile(r"\s*(?:1[ ,\t]*\n\s*)?" + r"(\d{1,30})[ ,\t]+" * 2 + r"(\d{1,30}) *\n")

Size = tuple[int, ...]


class _Layout(NamedTuple):
    numbers: Numbers
    header: int
    sizes: list[Size]
    real_width: int
    iblank: bool
    by_planes: bool  # whether all the variables of one k come before those of the next

    @property
    def node_width(self) -> int:
        return len(self.sizes[0]) * self.real_width + self.iblank * self.numbers.integer_width

    def start(self, block: int) -> int:
        return self.header + self.node_width * sum(map(math.prod, self.sizes[:block]))

    @property
    def length(self) -> int:
        return self.start(len(self.sizes))


@public
def read_plot3d(
    path: str | os.PathLike[str], block: int | None = None, *, geometry: str | None = None
) -> CurvilinearGrid:
    """Read a 2D grid from a PLOT3D file.

    The file may be text, Fortran records or a raw stream, in either byte order and precision, with
    or without a count of blocks, and with or without iblank. It may be gzipped. The form is found
    from the file itself.

    A 3D file must hold one plane, or two equal ones, at right angles to an axis. The other two
    coordinates become x and y, in their order.

    Parameters
    ----------
    path : str or path-like
        The grid file, often named ``.xyz`` or ``.p3d``.
    block : int, optional
        Which block to read, from 0. A file with several needs it.
    geometry : {"cylindrical"}, optional
        The flow is the same all round the x axis, and y is the radius.

    Returns
    -------
    CurvilinearGrid
        As from `CurvilinearGrid.from_nodes`. A cell with a blanked corner is solid.

    Raises
    ------
    ValueError
        If the file is truncated or not PLOT3D, or the block is truly 3D, has a folded cell or has
        over 20 million nodes.

    Examples
    --------
    A text file holds the numbers of nodes, then every x and every y, with the first index fastest.

    >>> import eno
    >>> with open("strip.xyz", "w") as file:
    ...     print("3 2", "0 1 2 0 1 2", "0 0 0 1 1 1", file=file)
    >>> eno.read_plot3d("strip.xyz")
    CurvilinearGrid(cells=(2, 1))
    """
    instance("path", path, (str, os.PathLike), "the name of a file")
    path, block = Path(path), None if block is None else integer("block", block, 0)
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    try:
        data = contents(path)
        # Spares a large file from being parsed only to be refused.
        if header := _ONE_3D_BLOCK.match(text_of(data[:200]) or ""):
            _check_size(tuple(map(int, header.groups())))
        grid = _first_grid([x for numbers in readings(data) for x in _layouts(numbers)], block)
        grid._set_section(geometry)
        return grid
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _layouts(numbers: Numbers) -> Iterator[_Layout]:
    """Every layout whose header makes sense. Those with iblank, which can be checked, go first."""
    width = numbers.integer_width
    head = numbers.integers(0, min(numbers.size // width, 1 + 3 * _MAX_BLOCKS))
    plausible = (head >= 1) & (head < 1e18) & (head == np.floor(head))
    counts = [int(n) for n in head[: np.argmin(np.append(plausible, False))]]
    forms = ((3, False), (3, True), (2, False))
    for iblank, counted, (dims, by_planes) in product((True, False), (1, 0), forms):
        length = counted + dims * (counts[0] if counted and counts else 1)
        if length <= len(counts):
            sizes = [tuple(counts[k : k + dims]) for k in range(counted, length, dims)]
            for real_width in numbers.real_widths:
                yield _Layout(numbers, length * width, sizes, real_width, iblank, by_planes)


def _first_grid(layouts: list[_Layout], block: int | None) -> CurvilinearGrid:
    if not layouts:
        raise ValueError("it does not begin with the sizes of a PLOT3D grid")
    errors = []
    for layout in layouts:
        if layout.length == layout.numbers.size:
            try:
                if grid := _read_block(layout, _chosen(layout.sizes, block)):
                    return grid
            except ValueError as error:
                errors.append(error)
    raise errors[0] if errors else _misfit(layouts)


def _misfit(layouts: list[_Layout]) -> ValueError:
    """Blames the likeliest layout: of sane sizes, the longest header, and the least data."""
    layouts = [x for x in layouts if x.numbers is layouts[0].numbers or not _is_sane(layouts[0])]
    layout = max(layouts, key=lambda x: (_is_sane(x), x.header, -x.length))
    sizes, numbers = ", ".join(map(_named, layout.sizes[:8])), layout.numbers
    if not _is_sane(layout):
        return ValueError(f"its sizes, {sizes}, are over the limit of {MAX_NODES:,} nodes a block")
    return ValueError(
        f"it is truncated, or not a PLOT3D grid: no form with the sizes {sizes} has its "
        f"{numbers.size} {numbers.unit}, and the shortest has {layout.length}"
    )


def _is_sane(layout: _Layout) -> bool:
    return max(map(math.prod, layout.sizes)) <= MAX_NODES


def _named(size: Size) -> str:
    return " x ".join(map(str, size))


def _chosen(sizes: list[Size], block: int | None) -> int:
    if (block is None and len(sizes) > 1) or (block or 0) >= len(sizes):
        listed = ", ".join(f"{k} ({_named(size)})" for k, size in enumerate(sizes[:200]))
        fault = f"it has {len(sizes)} blocks" if block is None else f"it has no block {block}"
        raise ValueError(f"{fault}; give block= as one of {listed}")
    return block or 0


def _check_size(size: Size) -> None:
    if math.prod(size) > MAX_NODES:
        raise ValueError(f"{_named(size)} is over the limit of {MAX_NODES:,} nodes a block")
    if len(size) == 3 and min(size) > 2:
        raise ValueError(f"{_named(size)} is a 3D grid, and curvilinear grids are 2D")
    if sorted(size)[-2] < 2:
        raise ValueError(f"{_named(size)} nodes make no cells")


def _read_block(layout: _Layout, block: int) -> CurvilinearGrid | None:
    """None if what should be iblank is not."""
    size, numbers, start = layout.sizes[block], layout.numbers, layout.start(block)
    _check_size(size)
    nodes, dims = math.prod(size), len(size)
    if 4 * numbers.written(start, nodes * layout.node_width) < nodes:
        raise ValueError("most of its nodes repeat the one before, so its cells have no area")
    planes = size[-1] if layout.by_planes else 1
    count = nodes // planes
    starts = range(start, start + nodes * layout.node_width, count * layout.node_width)
    blanked: Mask = np.zeros(size, dtype=bool)
    if layout.iblank:
        offset = dims * count * layout.real_width
        flags = np.concatenate([numbers.integers(at + offset, count) for at in starts])
        is_flag = (flags == np.floor(flags)) & (np.abs(flags) <= _MAX_BLOCKS)
        if not (is_flag.all() and flags.any()):
            return None
        blanked = flags.reshape(size, order="F") == 0
    parts = [numbers.reals(at, dims * count, layout.real_width).reshape(dims, -1) for at in starts]
    points = np.hstack(parts).reshape(dims, *size[::-1])
    points = points.transpose(0, *range(dims, 0, -1))
    if not (np.abs(points) < 1e300).all():
        raise ValueError("it has coordinates that are NaN or too large")
    if dims == 3:
        thin, points = _plane(points)
        blanked = np.asarray(blanked.any(axis=thin))
    solid = blanked[1:, 1:] | blanked[1:, :-1] | blanked[:-1, 1:] | blanked[:-1, :-1]
    return CurvilinearGrid.from_nodes(points[0], points[1], solid=solid)


def _plane(points: Array) -> tuple[int, Array]:
    """The index along which the grid only repeats itself, and the two coordinates that vary."""
    size = points.shape[1:]
    for thin in (axis for axis in (2, 1, 0) if size[axis] == min(size)):
        first, last = np.take(points, 0, 1 + thin), np.take(points, -1, 1 + thin)
        extents = np.ptp(first, axis=(1, 2))
        flat = 2 - int(np.argmin(extents[::-1]))
        mismatch = np.abs(np.delete(last - first, flat, axis=0)).max()
        if max(extents[flat], mismatch) <= _FLATNESS * extents.max():
            return thin, np.delete(first, flat, axis=0)
    raise ValueError(
        f"{_named(size)} is a 3D grid: it does not lie in planes of constant x, y or z that are "
        "copies of each other"
    )
