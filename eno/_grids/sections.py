"""The area across a flow that has an axis or a centre of symmetry, or runs along a duct."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.checks import Array, accepts, first_index, one_of, sampled


@dataclass(frozen=True)
class Section:
    """It depends on a grid's last coordinate. A duct has an `area`, and no `geometry`."""

    geometry: str | None
    area: Callable[..., Any] | None = None

    def at(self, x: Array) -> Array:
        if self.area is None:
            radius = np.maximum(x, 0)
            return 2 * np.pi * radius if self.geometry == "cylindrical" else 4 * np.pi * radius**2
        return sampled("area", self.area, [x])

    def check(self, nodes: Array, inner: Array) -> None:
        """Given that coordinate of the nodes, and of points inside the cells."""
        if self.area is None:
            if nodes.min() < -1e-9 * nodes.max():
                raise ValueError(
                    f"the radius of a {self.geometry} grid is {'xy'[nodes.ndim - 1]}, which must "
                    f"not be negative, but reaches {nodes.min():g}"
                )
            return
        x = np.concatenate([nodes[1:-1], inner.ravel(), nodes[[0, -1]]])
        areas = self.at(x)
        good = np.isfinite(areas) & (areas > 0)
        good[-2:] |= areas[-2:] == 0  # a duct may end in a point
        if not good.all():
            first = first_index(~good)
            raise ValueError(
                f"area must be positive and finite, but is {areas[first]:g} at x = {x[first]:g}"
            )

    def __str__(self) -> str:
        return "area=<function>" if self.geometry is None else f"geometry={self.geometry!r}"


def as_section(geometry: object, area: object, dims: int) -> Section | None:
    if area is not None:
        if geometry is not None:
            raise ValueError("give geometry or area, not both")
        if dims > 1:
            raise ValueError(f"area= makes a duct of a 1D grid, but this one is {dims}D")
        return Section(None, accepts("area", area, "x"))
    if geometry is None:
        return None
    name = one_of("geometry", geometry, ("cylindrical", "spherical"))
    if dims > (2 if name == "cylindrical" else 1):
        allowed = "1D or 2D" if name == "cylindrical" else "1D"
        raise ValueError(f"a {name} grid must be {allowed}, not {dims}D")
    return Section(name)


@dataclass(frozen=True, eq=False)
class StoredArea:
    """A duct from a file: in each cell, the parabola with the areas of its faces and its volume."""

    edges: Array
    on_faces: Array
    means: Array

    def __call__(self, x: Array) -> Array:
        cell = np.searchsorted(self.edges[1:-1], x)
        share = (x - self.edges[cell]) / (self.edges[cell + 1] - self.edges[cell])
        lower, upper = self.on_faces[cell], self.on_faces[cell + 1]
        bulge = 6 * self.means[cell] - 3 * (lower + upper)
        return np.asarray((1 - share) * lower + share * upper + share * (1 - share) * bulge)
