"""Which boundary holds on each face of the sides of a grid."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..._core.checks import (
    instance,
    one_of,
)
from ..._grids.base import AXES, BaseGrid, side_name
from .base import Boundary, Faces, check_boundary
from .joins import Periodic
from .walls import NoSlip, Wall

Sides = tuple[tuple[Boundary, Boundary], ...]


def sides_of(boundary: Boundary | Mapping[str, Boundary], dims: int) -> Sides:
    """The lower and upper boundary of each axis. A key such as "xmin" overrides "x"."""
    if not isinstance(boundary, Mapping):
        check_boundary("boundary", boundary)
        return ((boundary, boundary),) * dims
    names = [side_name(axis, end) for axis in range(dims) for end in (0, 1)]
    given = {}
    for key, value in boundary.items():
        check_boundary(f"boundary[{key!r}]", value)
        given[one_of("side", key, [*AXES[:dims], *names, "solid"])] = value
    instance('boundary["solid"]', given.get("solid", Wall()), (Wall, NoSlip), "a Wall or a NoSlip")
    if missing := [name for name in names if name not in given and name[0] not in given]:
        raise ValueError(f"no boundary is given for {' or '.join(missing)}")
    found = [given.get(name) or given[name[0]] for name in names]
    sides = tuple(zip(found[::2], found[1::2], strict=True))
    for name, (lower, upper) in zip(AXES, sides, strict=False):
        if isinstance(lower, Periodic) != isinstance(upper, Periodic):
            raise ValueError(f"{name}min and {name}max must both be periodic, or neither")
    return sides


def pieces_of(
    boundary: Boundary, grid: BaseGrid, axis: int, end: int
) -> list[tuple[Faces, Boundary]]:
    """The plain boundaries on a side, each with the faces of fluid cells on which it holds.

    An axis of symmetry is a mirror, whatever it was given.
    """
    fluid, on_axis = ~np.take(grid.solid, -end, axis), grid._on_axis(axis, end)
    faces = Faces(grid, axis, end, fluid & ~on_axis)
    pieces = [*boundary._split(faces), (faces._replace(where=fluid & on_axis), Wall(mirror=True))]
    return [(faces, piece) for faces, piece in pieces if faces.where.any()]
