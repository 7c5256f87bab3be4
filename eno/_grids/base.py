"""What every grid provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from .._core import conveniences
from .._core.checks import Array, Mask, accepts, frozen, mask, on_arrays, one_of
from .._core.quadrature import Index, gauss_mean, gauss_rule
from .sections import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AXES = "xyz"
_SLAB = 2**18  # cells


Place = tuple[tuple[float, ...], float]  # beside a face: offsets along it, and the distance outside


class BaseGrid(ABC):
    _solid: Mask | None = None
    _section: Section | None = None
    _origin: tuple[Any, tuple[range, ...]] | None = None  # the whole grid, and a part's cells in it
    _spare_halo = 0  # cells beyond a stencil on which its coefficients depend
    _metric_size = 0  # doubles that a run keeps for each cell

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each axis."""

    @property
    @abstractmethod
    def volumes(self) -> Array:
        """The length, area or volume of every cell. With a `geometry`, that of its whole ring."""

    @property
    def geometry(self) -> str | None:
        """The symmetry that it was given: "cylindrical", "spherical" or None."""
        return None if self._section is None else self._section.geometry

    @property
    @abstractmethod
    def nodes(self) -> tuple[Array, ...]:
        """Each coordinate of the cells' corners: one more than `shape` along every axis."""

    @property
    def centers(self) -> tuple[Array, ...]:
        """Each coordinate of every cell's centre, in the grid's shape."""
        return self._points((0.0,) * self._dims)

    @property
    def solid(self) -> Mask:
        """True in the solid cells."""
        return np.broadcast_to(False, self.shape) if self._solid is None else self._solid

    def plot(self, ax: Axes | None = None, every: int = 1, **style: Any) -> Axes:
        """Draw the lines of a 2D grid.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.
        every : int, default 1
            Draw only one line in this many. The sides are always drawn.
        **style : dict
            For matplotlib's ``LineCollection``, such as ``color`` or ``linewidth``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the picture.

        Examples
        --------
        >>> import eno
        >>> ax = eno.Grid((0, 2), (0, 1), cells=(16, 8)).plot(every=2, color="gray")
        """
        return conveniences.pictures.plot_grid(self, ax, every, style)

    @property
    def _dims(self) -> int:
        return len(self.shape)

    @property
    def _fluid(self) -> Mask | None:
        return None if self._solid is None else ~self._solid

    @property
    def _options_repr(self) -> str:
        solid = "" if self._solid is None else f", solid=<{self._solid.sum()} cells>"
        return solid if self._section is None else f"{solid}, {self._section}"

    @property
    def _options(self) -> dict[str, Any]:
        """Those of the constructor that made it."""
        section = {} if self._section is None else vars(self._section)
        return {"solid": self._solid} | {k: x for k, x in section.items() if x is not None}

    def _set_solid(self, solid: Any) -> None:
        if solid is None:
            return
        if callable(solid):
            function, cells = (
                accepts("solid", solid, AXES[: self._dims]),
                np.empty(self.shape, bool),
            )
            for index in slabs(self.shape):
                part = self._part(index)
                cells[index[0].start : index[0].stop] = mask(
                    "solid", on_arrays("solid", function, *part.centers), part.shape
                )
            frozen(cells)
        else:
            cells = mask("solid", solid, self.shape)
        if cells.all():
            raise ValueError("every cell is solid")
        self._solid = cells if cells.any() else None

    @property
    def _whole(self) -> Self:
        return self if self._origin is None else self._origin[0]

    @property
    def _index(self) -> tuple[range, ...]:
        """Of the cells in the whole grid. Past a periodic side it stands for the other end's."""
        return tuple(map(range, self.shape)) if self._origin is None else self._origin[1]

    @property
    def _wrapped_index(self) -> list[NDArray[np.int_]]:
        return [np.array(r) % n for r, n in zip(self._index, self._whole.shape, strict=True)]

    def _locate(self, cell: tuple[int, ...]) -> tuple[int, ...]:
        """A cell's index in the whole grid."""
        return tuple(r[k] % n for k, r, n in zip(cell, self._index, self._whole.shape, strict=True))

    def _part(self, index: Sequence[range]) -> Self:
        """Some cells of this whole grid, with the bits that they have in it."""
        if tuple(index) == self._index:
            return self
        part = type(self).__new__(type(self))
        part._origin, part._section = (self, tuple(index)), self._section
        part._cut_from(self)
        if self._solid is not None:
            part._solid = frozen(self._solid[np.ix_(*part._wrapped_index)])
        return part

    def _slabs(self) -> list[tuple[range, ...]]:
        """Indices in the whole grid of the parts in which its points are best taken."""
        return [self._index]

    @abstractmethod
    def _cut_from(self, whole: Self) -> None: ...

    def _average(self, evaluate: Callable[[Index], Array], count: int) -> Array:
        """Each cell's mean of a function of its Gauss points, of which an axis has `count`."""
        weights = self._weights(count) if count > 1 else None
        if weights is None:
            return gauss_mean(evaluate, self._dims, count)
        first = evaluate((0,) * self._dims)  # taken off, so that a constant stays exact
        excess = gauss_mean(lambda at: weights(at) * (evaluate(at) - first), self._dims, count)
        return first + excess / gauss_mean(weights, self._dims, count)

    def _weights(self, count: int) -> Callable[[Index], Array] | None:
        """Gives a new array of the volume that each such point stands for, unless all are alike."""
        section, nodes = self._section, gauss_rule(count)[0]
        if section is None:
            return None
        return lambda index: section.at(self._points([nodes[k] for k in index])[-1])

    def _inward(self, axis: int, end: int) -> Array:
        """The normal of each face of a side, at any length. Shaped (dims, *faces)."""
        normal = (1 - 2 * end) * np.eye(self._dims)[axis]
        return np.asarray(np.multiply.outer(normal, np.ones(np.delete(self.shape, axis))))

    def _on_axis(self, axis: int, end: int) -> Mask:
        """The faces of a side that have no area."""
        if self._section is None:
            return np.zeros(np.delete(self.shape, axis), dtype=bool)
        x = self._side_points(axis, end, (0.0,) * (self._dims - 1))[-1]
        if self._section.area is not None:
            return self._section.at(np.atleast_1d(x))[0] == 0  # type: ignore[no-any-return]
        return np.asarray(x <= 1e-6 * np.take(self.centers[-1], -end, axis))

    def _face_sizes(self, axis: int) -> Array:
        """Of each cell's upper face along an axis."""
        if self._dims == 2:
            ends = (np.delete(np.diff(x, axis=1 - axis), 0, axis) for x in self.nodes)
            return np.asarray(np.hypot(*ends))
        widths = np.diff(self.nodes[axis], axis=axis)
        return np.asarray(self.volumes / widths[tuple(slice(n) for n in self.shape)])

    def _convex_kinks(self, axis: int, end: int, closed: bool) -> Mask | None:
        """Whether a side turns sharply away from the cells where each of its faces starts."""
        return None

    def _partners(self, axis: int, end: int) -> NDArray[np.int_] | None:
        """If any faces of a side coincide: for each, the other one or -1."""
        return None

    def _check_periodic(self, axis: int) -> None:  # noqa: B027
        """Raises if the two sides of the axis do not fit each other."""

    @abstractmethod
    def _points(self, offsets: Sequence[float]) -> tuple[Array, ...]:
        """One point in every cell, offset from the centre by fractions of its widths."""

    @abstractmethod
    def _side_points(
        self, axis: int, end: int, offsets: Sequence[float], distance: float = 0.0
    ) -> tuple[Array, ...]:
        """A point for every face of a side: offset along each other axis, and this far outside."""

    @abstractmethod
    def _derivative(self, values: Array, axis: int) -> Array:
        """By one coordinate, from centred differences."""


def side_name(axis: int, end: int) -> str:
    return AXES[axis] + ("min", "max")[end]


def find_side(name: object, dims: int) -> tuple[int, int]:
    """The axis and the end of a side such as "ymin"."""
    sides = {side_name(axis, end): (axis, end) for axis in range(dims) for end in (0, 1)}
    return sides[one_of("side", name, sides)]


def slabs(shape: tuple[int, ...]) -> Iterator[tuple[range, ...]]:
    """Indices that cover a grid in parts, so that looking at all of it takes little memory."""
    rows = max(_SLAB // math.prod(shape[1:]), 1)
    for start in range(0, shape[0], rows):
        yield (range(start, min(start + rows, shape[0])), *map(range, shape[1:]))


def centred_slopes(values: Array, axis: int, gap: Array | float = 1.0) -> Array:
    """Along an axis whose points are `gap` apart. They are one-sided beside a side or a NaN."""
    values = np.moveaxis(values, axis, -1)
    slopes = np.diff(values) / gap
    weights = np.where(np.isnan(slopes), 0.0, 1 / gap)
    pad = [(0, 0)] * (values.ndim - 1) + [(1, 1)]
    terms, weights = np.pad(np.nan_to_num(slopes) * weights, pad), np.pad(weights, pad)
    total = weights[..., 1:] + weights[..., :-1]
    result = (terms[..., 1:] + terms[..., :-1]) / np.where(total > 0, total, 1.0)
    return np.moveaxis(np.where(np.isnan(values), np.nan, result), -1, axis)
