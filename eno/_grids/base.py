"""What every grid provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Array, Mask, accepts, mask
from .._quadrature import Index, gauss_mean

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AXES = "xyz"


class BaseGrid(ABC):
    _solid: Mask | None = None

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each axis."""

    @property
    @abstractmethod
    def volumes(self) -> Array:
        """The length, area or volume of every cell."""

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
        """Draw the lines of a 2D grid, or only one in `every`, and return the matplotlib axes."""
        from .._plots.pictures import plot_grid  # matplotlib is optional, and slow to import

        return plot_grid(self, ax, every, style)

    @property
    def _dims(self) -> int:
        return len(self.shape)

    @property
    def _fluid(self) -> Mask | None:
        return None if self._solid is None else ~self._solid

    @property
    def _solid_repr(self) -> str:
        return "" if self._solid is None else f", solid=<{self._solid.sum()} cells>"

    def _set_solid(self, solid: Any) -> None:
        if solid is None:
            return
        if callable(solid):
            solid = accepts("solid", solid, AXES[: self._dims])(*self.centers)
        cells = mask("solid", solid, self.shape)
        if cells.all():
            raise ValueError("every cell is solid")
        self._solid = cells if cells.any() else None

    def _average(self, evaluate: Callable[[Index], Array], count: int) -> Array:
        """Each cell's mean of a function of its Gauss points, of which an axis has `count`."""
        return gauss_mean(evaluate, self._dims, count)

    def _face_sizes(self, axis: int) -> Array:
        """Of each cell's upper face along an axis."""
        if self._dims == 2:
            ends = (np.delete(np.diff(x, axis=1 - axis), 0, axis) for x in self.nodes)
            return np.asarray(np.hypot(*ends))
        widths = np.diff(self.nodes[axis], axis=axis)
        return np.asarray(self.volumes / widths[tuple(slice(n) for n in self.shape)])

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
