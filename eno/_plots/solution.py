"""Pictures of a solution."""

from __future__ import annotations

import os
from collections.abc import Container, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from .._core.checks import Array, instance, number, one_of
from .._grids.base import AXES, BaseGrid, find_side
from .._grids.cartesian import Grid
from .pictures import SOLID, as_text, axes_for, draw_field, draw_vectors

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .snapshot import Snapshot

KINDS = ("color", "contour", "schlieren", "vectors")
_EXACT_POINTS = 2000


class _Slice(NamedTuple):
    """Part of a grid, with the axes that are left as a grid of their own."""

    grid: BaseGrid
    axes: str
    cells: tuple[Any, ...]
    fixed: dict[str, float]


def plot(
    solution: Snapshot,
    field: str,
    kind: str | None,
    ax: Axes | None,
    at: Mapping[str, float] | str | None,
    style: dict[str, Any],
) -> Axes:
    if isinstance(at, str):
        return _plot_side(solution, field, kind, ax, at, style)
    part = _slice_of(solution.grid, at)
    kind = _checked_kind(solution.fields, part, kind)
    where = "".join(f", {name} = {place:.3g}" for name, place in part.fixed.items())
    if kind == "profile":
        ax = ax or pyplot.subplots(layout="constrained")[1]
        if solution.exact is not None and field != "vorticity":
            _exact_profile(ax, solution, field, part)
        _profile(ax, part.grid, solution.fields[field][part.cells], style)
        if field == "surface" and "bed" in solution.fields:
            bed = solution.fields["bed"][part.cells]
            ax.fill_between(part.grid.centers[0], np.nanmin(bed), bed, color=SOLID, linewidth=0)
        ax.set(title=f"t = {solution.t:.4g}{where}", xlabel=part.axes, ylabel=as_text(field))
    else:
        ax = ax or axes_for(part.grid)
        if kind == "vectors":
            velocity = [solution.fields[f"velocity_{axis}"][part.cells] for axis in part.axes]
            draw_vectors(ax, part.grid, velocity, style)
            field = "velocity"
        else:
            draw_field(ax, part.grid, solution.fields[field][part.cells], kind, style)
        title = f"{as_text(field)} at t = {solution.t:.4g}{where}"
        ax.set(title=title, xlabel=part.axes[0], ylabel=part.axes[1])
    return ax


def _plot_side(
    solution: Snapshot,
    field: str,
    kind: str | None,
    ax: Axes | None,
    side: str,
    style: dict[str, Any],
) -> Axes:
    """The first fluid cell in from each face of a side, against the distance along it."""
    grid = solution.grid
    if grid._dims != 2 or kind is not None:
        raise ValueError(
            f"at={side!r} draws a profile along a side of a 2D grid, and takes no kind"
        )
    axis, end = find_side(side, 2)
    values = np.moveaxis(solution.fields[field], axis, 0)[:: 1 - 2 * end]
    values = values[np.argmax(~np.isnan(values), axis=0), np.arange(values.shape[1])]
    lengths = np.hypot(*(np.diff(np.take(x, -end, axis)) for x in grid.nodes))
    ax = ax or pyplot.subplots(layout="constrained")[1]
    _profile(ax, Grid.from_edges(np.append(0, np.cumsum(lengths))), values, style)
    ax.set(title=f"t = {solution.t:.4g}", xlabel=f"distance along {side}", ylabel=as_text(field))
    return ax


def _slice_of(grid: BaseGrid, at: Mapping[str, float] | None) -> _Slice:
    names = AXES[: grid._dims]
    if not isinstance(grid, Grid):
        if at is not None:
            raise ValueError("a curvilinear grid has no slices; name a side, as in at='ymin'")
        return _Slice(grid, names, (...,), {})
    if at is None:
        at = {"z": float(grid.edges[2][[0, -1]].mean())} if grid._dims == 3 else {}
    instance("at", at, Mapping, 'a dict such as {"z": 0.5}')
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
    part = Grid.from_edges(*(grid.edges[k] for k in left), solid=grid.solid[tuple(index)])
    return _Slice(part, "".join(names[axis] for axis in left), tuple(index), fixed)


def check_picture(
    path: Path, grid: BaseGrid, fields: Container[str], kind: str | None, film: bool
) -> None:
    """Before a run, see that its picture can be saved."""
    pyplot.switch_backend("agg")
    _checked_kind(fields, _slice_of(grid, None), kind)
    formats = ["gif"] if film else FigureCanvasBase.get_supported_filetypes()
    one_of("picture format", path.suffix[1:], formats)
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise OSError(f"cannot write {path}")


def save_picture(path: Path) -> None:
    pyplot.savefig(path, dpi=150)
    pyplot.close()


def _checked_kind(fields: Container[str], part: _Slice, kind: str | None) -> str:
    if part.grid._dims == 1:
        if kind is not None:
            raise ValueError(f"kind={kind!r} is for 2D grids; a 1D solution is drawn as a profile")
        return "profile"
    kind = one_of("kind", "color" if kind in (None, "colour") else kind, KINDS)
    if kind == "vectors" and "velocity_y" not in fields:
        raise ValueError("the equation has no velocity to draw as vectors")
    return kind


def _profile(ax: Axes, grid: BaseGrid, values: Array, style: dict[str, Any]) -> None:
    (edges,), (x,) = grid.nodes, grid.centers
    defaults = {"label": f"{x.size} cells", "marker": "o" if x.size <= 400 else "", "markersize": 3}
    ax.plot(x, values, **_styled(defaults | {"linewidth": 0.8}, style))
    for cell in np.flatnonzero(grid.solid):
        ax.axvspan(edges[cell], edges[cell + 1], color=SOLID, linewidth=0)
    ax.set_xlim(edges[0], edges[-1])
    ax.legend()


def _exact_profile(ax: Axes, solution: Snapshot, field: str, part: _Slice) -> None:
    """Draw the exact solution, unless these axes already have that curve."""
    assert solution.exact is not None
    dims = solution.grid._dims
    x = np.linspace(part.grid.nodes[0][0], part.grid.nodes[0][-1], _EXACT_POINTS)
    line = x.reshape(-1, *[1] * (dims - 1))
    points = [np.full_like(line, part.fixed[a]) if a in part.fixed else line for a in AXES[:dims]]
    values = solution.exact(field, points).ravel()
    drawn = [line.get_ydata() for line in ax.lines if line.get_gid() == "exact"]
    if not any(np.array_equal(values, curve, equal_nan=True) for curve in drawn):
        label = None if drawn else "exact"
        ax.plot(x, values, color="0.2", linewidth=1, zorder=1, label=label, gid="exact")


def _styled(defaults: dict[str, Any], style: dict[str, Any]) -> dict[str, Any]:
    """The user's style wins, also when it is given by an alias such as `lw`."""
    return defaults | normalize_kwargs(style, Line2D)
