"""The part of a grid that a picture shows: all of it, a slice, a side, or a cut along a line."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.checks import Array, finite_array, number, one_of
from .._grids.base import AXES, BaseGrid, find_side
from .._grids.cartesian import Grid

if TYPE_CHECKING:
    from .snapshot import Snapshot

Where = Mapping[str, float] | str | Sequence[Sequence[float]] | None

_LEAST_POINTS = 1000  # of a cut


class View(NamedTuple):
    grid: BaseGrid  # of one or two axes
    labels: Sequence[str]  # of those axes
    read: Callable[[Snapshot, str], Array]  # a field on that grid
    place: str = ""
    path: Callable[[Array], list[Array]] | None = None  # the coordinates of points of a profile
    has_cells: bool = True  # or else points between them


def view_of(solution: Snapshot, at: Where) -> View:
    if at is None or isinstance(at, Mapping):
        return slice_of(solution.grid, at)
    return _side(solution.grid, at) if isinstance(at, str) else _cut(solution, at)


def slice_of(grid: BaseGrid, at: Mapping[str, float] | None) -> View:
    names = AXES[: grid._dims]
    if not isinstance(grid, Grid):
        if at is not None:
            raise ValueError(
                "a curvilinear grid has no slices; name a side, as in at='ymin', or give the ends "
                "of a line, as in at=[(0, 0), (1, 1)]"
            )
        return View(grid, names, lambda solution, field: solution.fields[field])
    if at is None:
        at = {"z": float(grid.edges[2][[0, -1]].mean())} if grid._dims == 3 else {}
    index: list[Any] = [slice(None)] * grid._dims
    fixed = {}
    for name, place in at.items():
        axis = names.index(one_of("axis", name, names))
        edges, middles = grid.edges[axis], grid._middles[axis]
        if not edges[0] <= number(name, place) <= edges[-1]:
            raise ValueError(f"{name} = {place:g} is outside {edges[0]:g} to {edges[-1]:g}")
        index[axis] = int(np.argmin(np.abs(middles - place)))
        fixed[names[axis]] = float(middles[index[axis]])
    left = [axis for axis, name in enumerate(names) if name not in fixed]
    if len(left) not in (1, 2):
        raise ValueError(f"a picture needs one or two axes, but at={at} leaves {len(left)}")
    lines = [(grid._edges[k], grid._middles[k], grid._widths[k]) for k in left]
    return View(
        Grid._of_axes(lines, grid.solid[tuple(index)]),
        [names[axis] for axis in left],
        lambda solution, field: solution.fields[field][tuple(index)],
        ", ".join(f"{name} = {place:.3g}" for name, place in fixed.items()),
        lambda x: [np.full_like(x, fixed[name]) if name in fixed else x for name in names],
    )


def _side(grid: BaseGrid, side: str) -> View:
    """The first fluid cell in from each face of a side, against the distance along it."""
    if grid._dims != 2:
        raise ValueError(f"at={side!r} draws a profile along a side of a 2D grid")
    axis, end = find_side(side, 2)
    lengths = np.hypot(*(np.diff(np.take(x, -end, axis)) for x in grid.nodes))
    if not lengths.all():
        raise ValueError(f"{side} has faces without length, so there is no profile along it")

    def read(solution: Snapshot, field: str) -> Array:
        values = np.moveaxis(solution.fields[field], axis, 0)[:: 1 - 2 * end]
        return np.asarray(values[np.argmax(~np.isnan(values), axis=0), np.arange(lengths.size)])

    line = Grid.from_edges(np.append(0, np.cumsum(lengths)))
    return View(line, [f"distance along {side}"], read, side)


def _cut(solution: Snapshot, at: Any) -> View:
    """Along straight lines from each point to the next."""
    dims = solution.grid._dims
    usage = (
        f"at must be a dict such as {{'x': 0.5}}, the name of a side, or two or more points of "
        f"{dims} coordinate{'s' * (dims > 1)} each, not {at!r}"
    )
    try:
        corners = finite_array("at", at)
    except (TypeError, ValueError) as error:
        raise type(error)(usage) from None
    corners = corners[:, None] if dims == corners.ndim == 1 else corners
    if corners.ndim != 2 or len(corners) < 2 or corners.shape[1] != dims:
        raise ValueError(usage)
    distances = np.append(0, np.cumsum(np.linalg.norm(np.diff(corners, axis=0), axis=1)))
    names = [f"({', '.join(f'{x + 0:.3g}' for x in corner)})" for corner in corners]
    place = " to ".join(names if len(names) < 4 else [names[0], "...", names[-1]])
    if distances[-1] == 0:
        raise ValueError(f"the cut from {place} has no length")

    def path(along: Array) -> list[Array]:
        return [np.interp(along, distances, x) for x in corners.T]

    count = max(4 * sum(solution.grid.shape), _LEAST_POINTS)
    points = path(Grid((0, distances[-1]), cells=count).centers[0])
    first = solution.sample(next(iter(solution.fields)), points)
    if not np.isfinite(first).any():
        raise ValueError(f"the cut from {place} meets no fluid")

    def read(solution: Snapshot, field: str) -> Array:
        return np.where(np.isinf(first), np.nan, solution.sample(field, points))

    line = Grid((0, distances[-1]), cells=count, solid=np.isnan(first))
    return View(line, ["distance along the cut"], read, place, path, has_cells=False)
