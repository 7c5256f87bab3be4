"""Fields that are given beside the state, sampled where a scheme needs them.

They are functions of the coordinates, so each rank samples its own part, halo included.
"""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np

from .._core.checks import Array, accepts, finite_array, real_array
from .._core.quadrature import gauss_rule
from .._core.tiles import pad_faces
from .base import AXES
from .cartesian import Grid


class AuxiliaryField(ABC):
    name: str  # for errors

    @abstractmethod
    def at(self, x: Sequence[Array], axis: int) -> Array:
        """What the sweep along an axis needs at these points."""

    def largest_in_cells(self, grid: Grid) -> list[Array]:
        """For each axis, the larger magnitude on a cell's two faces, and 0 in solids."""
        sizes, middles = [], grid._middles
        for axis in range(grid._dims):
            faces = grid._whole.edges[axis][np.add.outer((0, 1), grid._wrapped_index[axis])]
            lower, upper = (
                np.abs(self._on_lattice([*middles[:axis], edges, *middles[axis + 1 :]], axis))
                for edges in faces
            )
            cells = np.where(grid.solid, 0.0, np.maximum(lower, upper))
            sizes.append(finite_array(self.name, cells))
        return sizes

    def on_faces(self, grid: Grid, periodic: Sequence[bool], halo: int, points: int) -> Array:
        """At the Gauss points of each cell's lower face, shaped (axes, points, *padded cells)."""
        result = []
        for axis in range(grid._dims):
            at_points = []
            for nodes in product(gauss_rule(points)[0], repeat=grid._dims - 1):
                offsets = [*nodes[:axis], 0.0, *nodes[axis:]]
                lines = [
                    x + a * h for x, a, h in zip(grid._middles, offsets, grid._widths, strict=True)
                ]
                lines[axis] = grid.edges[axis]
                at_points.append(
                    pad_faces(self._on_lattice(lines, axis), grid.shape, halo, periodic)
                )
            result.append(at_points)
        return np.array(result)

    def at_centres(self, grid: Grid, periodic: Sequence[bool], halo: int) -> Array:
        """Shaped (axes, 1, *padded cells). Past a side it continues, if it is defined there."""
        inside, beyond = [], []
        for middles, widths, wraps in zip(grid._middles, grid._widths, periodic, strict=True):
            index = np.arange(-halo, middles.size + halo)
            inside.append(np.take(middles, index, mode="wrap" if wraps else "clip"))
            outside = 0 if wraps else index - np.clip(index, 0, middles.size - 1)
            beyond.append(inside[-1] + outside * widths[0])
        with np.errstate(all="ignore"):
            continued, repeated = (
                np.array([[self._on_lattice(lines, axis)] for axis in range(grid._dims)])
                for lines in (beyond, inside)
            )
        return np.where(np.isfinite(continued), continued, np.nan_to_num(repeated))

    def _on_lattice(self, lines: Sequence[Array], axis: int) -> Array:
        return self.at(np.meshgrid(*lines, indexing="ij", copy=False), axis)


class VelocityField(AuxiliaryField):
    """A velocity of advection. Each axis sees its own component, at the time `t`."""

    name = "the velocity"

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self.t = function, 0.0

    def takes_time(self, dims: int) -> bool:
        """If the function has a parameter named t, or needs one more than the coordinates."""
        try:
            signature = inspect.signature(self._function)
        except (TypeError, ValueError):
            return False
        names, bind = list(signature.parameters), signature.bind
        if "t" in names:
            is_keyword = signature.parameters["t"].kind is inspect.Parameter.KEYWORD_ONLY
            return is_keyword or names.index("t") >= dims
        return _binds(bind, dims + 1) and not _binds(bind, dims)

    def at(self, x: Sequence[Array], axis: int) -> Array:
        names, time = list(AXES[: len(x)]), [self.t] * self.takes_time(len(x))
        value = accepts("velocity", self._function, names + ["t"] * len(time))(*x, *time)
        if len(x) == 1 and not (isinstance(value, list | tuple) and len(value) == 1):
            value = [value]
        if not (isinstance(value, list | tuple) or np.ndim(value)) or len(value) != len(x):
            raise ValueError(f"the velocity must return {len(x)} components on this grid")
        part = real_array(self.name, value[axis])
        if part.shape not in ((), x[0].shape):
            raise ValueError(f"the velocity must have shape {x[0].shape}, not {part.shape}")
        return np.broadcast_to(part, x[0].shape)


def _binds(bind: Callable[..., Any], count: int) -> bool:
    try:
        bind(*[0.0] * count)
    except TypeError:
        return False
    return True
