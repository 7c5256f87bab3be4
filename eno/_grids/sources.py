"""Builds the patches of any part of a curvilinear grid, with the bits that the whole would have."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._core.checks import Array, accepts, finite_array
from .arcs import Arcs, Points
from .base import slabs
from .cartesian import Grid
from .patches import Interpolated, Mapped, Patches

_SAMPLES_OF_A_MAPPING = (6, 8, 11, 16)
_MARGIN = 16  # nodes beyond a part that can still shape its faces


# The name of a constructor of the grid, with its arguments and options.
Recipe = tuple[str, tuple[Any, ...], dict[str, Any]]


class Source(ABC):
    shape: tuple[int, ...]

    @abstractmethod
    def side_nodes(self, axis: int, end: int) -> Points: ...

    @abstractmethod
    def _block(self, rows: range, columns: range) -> Patches: ...

    @abstractmethod
    def recipe(self) -> Recipe: ...

    def known_nodes(self, index: Sequence[range]) -> Points | None:
        """Those of some cells, if they are at hand, and curving the faces turns no corner over."""
        return None

    def patches(self, index: Sequence[range]) -> Patches:
        """The cells with these indices, which wrap round past a side."""
        rows, columns = (_runs(cells, size) for cells, size in zip(index, self.shape, strict=True))
        blocks = [[self._block(a, b) for b in columns] for a in rows]
        return blocks[0][0] if len(rows) == len(columns) == 1 else Mosaic(blocks)


def _runs(cells: range, size: int) -> list[range]:
    pieces = (range(max(cells.start - k, 0), min(cells.stop - k, size)) for k in (-size, 0, size))
    return [piece for piece in pieces if piece]


class Mapping(Source):
    def __init__(self, function: Callable[..., Any], box: Grid) -> None:
        self._function, self._box = accepts("mapping", function, ["xi", "eta"]), box
        self.shape, choices = box.shape, list(_SAMPLES_OF_A_MAPPING)
        for index in slabs(self.shape):  # the fewest that serve, since more add round-off
            while (
                len(choices) > 1
                and not Mapped(self.map, box._part(index), choices[0]).is_resolved()
            ):
                del choices[0]
        self._samples = choices[0]

    def side_nodes(self, axis: int, end: int) -> Points:
        lines = [x[[-end]] if k == axis else x for k, x in enumerate(self._box.edges)]
        return self.map(*lines).ravel()

    def _block(self, rows: range, columns: range) -> Patches:
        return Mapped(self.map, self._box._part((rows, columns)), self._samples)

    def recipe(self) -> Recipe:
        return "from_mapping", (self._function, *self._box._bounds), {"cells": self.shape}

    def map(self, xi: Array, eta: Array) -> Points:
        shape, value = (xi.size, eta.size), self._function(*np.meshgrid(xi, eta, indexing="ij"))
        if not (isinstance(value, list | tuple) or np.ndim(value) == 3) or len(value) != 2:
            raise ValueError("the mapping must return two arrays, x and y")
        result = np.empty(shape, dtype=np.complex128)
        for name, part, given in zip("xy", (result.real, result.imag), value, strict=True):
            coordinate = finite_array(f"the mapping's {name}", given)
            if coordinate.shape not in (shape, ()):
                raise ValueError(
                    f"the mapping's {name} must have the shape of its arguments, {shape}, "
                    f"not {coordinate.shape}"
                )
            part[...] = coordinate
        return result


class Nodes(Source):
    def __init__(self, nodes: Points) -> None:
        self._nodes, self.shape = nodes, tuple(n - 1 for n in nodes.shape)

    def side_nodes(self, axis: int, end: int) -> Points:
        return np.asarray(np.take(self._nodes, -end, axis))

    def known_nodes(self, index: Sequence[range]) -> Points | None:
        if any(r.start < 0 or r.stop > n for r, n in zip(index, self.shape, strict=True)):
            return None
        return self._nodes[tuple(slice(r.start, r.stop + 1) for r in index)]

    def recipe(self) -> Recipe:
        return "from_nodes", (self._nodes.real, self._nodes.imag), {}

    def _block(self, rows: range, columns: range) -> Patches:
        a, b = (slice(max(r.start - _MARGIN, 0), r.stop + 1 + _MARGIN) for r in (rows, columns))
        patches = Interpolated(np.ascontiguousarray(self._nodes[a, b]))
        patches.crop(rows.start - a.start, columns.start - b.start, len(rows), len(columns))
        return patches


class Mosaic(Patches):
    """Blocks that meet across a periodic seam. The face between two is that of the later one."""

    def __init__(self, blocks: list[list[Patches]]) -> None:
        self._blocks = blocks
        self.nodes = self._join(lambda block: block.nodes, shared=(0, 1))
        self.faces = [self._join_faces(axis) for axis in (0, 1)]

    def points(self, offsets: Sequence[float]) -> Points:
        return np.asarray(self._join(lambda block: block.points(offsets)))

    def jacobians(self, first: Sequence[float], second: Sequence[float]) -> Array:
        return np.asarray(self._join(lambda block: block.jacobians(first, second)))

    def areas(self) -> Array:
        return np.asarray(self._join(lambda block: block.areas()))

    def face_starts(self, axis: int) -> Points:
        return np.asarray(self._join(lambda block: block.face_starts(axis), (axis,)))

    def _join(self, part: Callable[[Patches], Any], shared: tuple[int, ...] = ()) -> Any:
        def trimmed(block: Patches, *is_last: bool) -> Any:
            a, b = (slice(-1 if k in shared and not is_last[k] else None) for k in (0, 1))
            return part(block)[..., a, b]

        blocks = self._blocks
        return np.block(
            [[trimmed(x, row is blocks[-1], x is row[-1]) for x in row] for row in blocks]
        )

    def _join_faces(self, axis: int) -> Arcs:
        return Arcs(
            self._join(lambda block: block.faces[axis].chords, (axis,)),
            self._join(lambda block: block.faces[axis].bulges, (axis,)),
        )
