"""A field at the points that a caller gives."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from .._core.checks import Array, finite_array, first_index, instance
from .._core.tiles import Cut
from .._grids.base import AXES
from .._grids.interpolation import interpolate
from .._physics.problem import Problem


def sample(problem: Problem, values: Array, x: Sequence[Any], outside: float | None) -> Array:
    grid, names = problem.grid, AXES[: problem.grid._dims]
    if len(x) != len(names):
        raise TypeError(
            f"a point of this grid needs the coordinates ({', '.join(names)}) after the field, "
            f"but {len(x)} were given"
        )
    if outside is not None:
        instance("outside", outside, Real, "a number, such as np.nan")
    given = [finite_array(name, part) for name, part in zip(names, x, strict=True)]
    try:
        points = np.array(np.broadcast_arrays(*given))
    except ValueError:
        shapes = " and ".join(str(part.shape) for part in given)
        raise ValueError(
            f"the coordinates do not fit each other: their shapes are {shapes}"
        ) from None
    flat = points.reshape(len(names), -1)
    result, found = interpolate(grid, values, flat, problem._periodic, _cuts_of(problem))
    if outside is not None:
        result[~found] = outside
    elif not found.all():
        point = ", ".join(map("{} = {:g}".format, names, flat[:, first_index(~found)[0]]))
        raise ValueError(f"the point {point} is outside the grid; outside=np.nan allows that")
    return result.reshape(points.shape[1:])[()]


def _cuts_of(problem: Problem) -> list[Cut]:
    try:
        return problem._cuts
    except ValueError:  # a file does not hold the functions that divide a `Piecewise` side
        return []
