"""Pictures of a solution."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._checks import Array, instance, number, one_of
from ._grid import AXES, Grid

try:
    from matplotlib import pyplot
    from matplotlib.backend_bases import FigureCanvasBase
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.colors import ListedColormap
    from matplotlib.lines import Line2D
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._problem import Problem
    from ._solution import Solution

KINDS = ("color", "contour", "schlieren")
_EXACT_POINTS = 2000
_SOLID = "0.65"


class _Slice(NamedTuple):
    """Part of a grid, with the axes that are left as a grid of their own."""

    grid: Grid
    axes: str
    cells: tuple[Any, ...]
    fixed: dict[str, float]


def plot(
    solution: Solution,
    field: str,
    kind: str | None,
    ax: Axes | None,
    at: Mapping[str, float] | None,
    style: dict[str, Any],
) -> Axes:
    part = _slice_of(solution.grid, at)
    kind = _checked_kind(part.grid, kind)
    where = "".join(f", {name} = {place:.3g}" for name, place in part.fixed.items())
    if kind == "profile":
        ax = ax or pyplot.subplots(layout="constrained")[1]
        if solution.problem.exact is not None and field != "vorticity":
            _exact_profile(ax, solution, field, part)
        _profile(ax, part.grid, solution[field][part.cells], style)
        ax.set(title=f"t = {solution.t:.4g}{where}", xlabel=part.axes, ylabel=field)
    else:
        ax = ax or _axes_for(part.grid)
        _picture(ax, part.grid, solution[field][part.cells], kind, style)
        title = f"{field} at t = {solution.t:.4g}{where}"
        ax.set(title=title, xlabel=part.axes[0], ylabel=part.axes[1])
    return ax


def _slice_of(grid: Grid, at: Mapping[str, float] | None) -> _Slice:
    names = AXES[: grid._dims]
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


def picture_writer(
    path: Path, problem: Problem, field: str | None, kind: str | None
) -> Callable[[Solution], None]:
    """Check before a run that its picture can be saved, and return the function that does so."""
    pyplot.switch_backend("agg")
    _checked_kind(_slice_of(problem.grid, None).grid, kind)
    one_of("picture format", path.suffix[1:], FigureCanvasBase.get_supported_filetypes())
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise OSError(f"cannot write {path}")

    def write(solution: Solution) -> None:
        solution.plot(field, kind)
        pyplot.savefig(path, dpi=150)
        pyplot.close()

    return write


def _checked_kind(grid: Grid, kind: str | None) -> str:
    if grid._dims == 1:
        if kind is not None:
            raise ValueError(f"kind={kind!r} is for 2D grids; a 1D solution is drawn as a profile")
        return "profile"
    return one_of("kind", "color" if kind in (None, "colour") else kind, KINDS)


def _profile(ax: Axes, grid: Grid, values: Array, style: dict[str, Any]) -> None:
    (edges,), (x,) = grid.edges, grid.centers
    defaults = {"label": f"{x.size} cells", "marker": "o" if x.size <= 400 else "", "markersize": 3}
    ax.plot(x, values, **_styled(defaults | {"linewidth": 0.8}, style))
    for cell in np.flatnonzero(grid.solid):
        ax.axvspan(edges[cell], edges[cell + 1], color=_SOLID, linewidth=0)
    ax.set_xlim(edges[0], edges[-1])
    ax.legend()


def _exact_profile(ax: Axes, solution: Solution, field: str, part: _Slice) -> None:
    """Draw the exact solution, unless these axes already have that curve."""
    problem, dims = solution.problem, solution.grid._dims
    x = np.linspace(part.grid.edges[0][0], part.grid.edges[0][-1], _EXACT_POINTS)
    line = x.reshape(-1, *[1] * (dims - 1))
    points = [np.full_like(line, part.fixed[a]) if a in part.fixed else line for a in AXES[:dims]]
    exact = problem.equation._stack(
        "exact", problem._exact_at(solution.t)(*points), line.shape, dims
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # it may have a vacuum
        state = problem.equation._conserved(exact)
        values = problem.equation._field(field, state, solution.grid._derivative).ravel()
    drawn = [line.get_ydata() for line in ax.lines if line.get_gid() == "exact"]
    if not any(np.array_equal(values, curve, equal_nan=True) for curve in drawn):
        label = None if drawn else "exact"
        ax.plot(x, values, color="0.2", linewidth=1, zorder=1, label=label, gid="exact")


def _axes_for(grid: Grid) -> Axes:
    width, height = (edges[-1] - edges[0] for edges in grid.edges)
    scale = min(8 / width, 5.5 / height)
    size = (max(scale * width, 2) + 1.6, max(scale * height, 1) + 1)
    axes: Axes = pyplot.subplots(figsize=size, layout="compressed")[1]
    return axes


def _picture(ax: Axes, grid: Grid, values: Array, kind: str, style: dict[str, Any]) -> None:
    defaults: dict[str, Any] = {"rasterized": True}
    if kind == "color":
        mesh = ax.pcolormesh(*grid.edges, values.T, **(defaults | style))
        ax.figure.colorbar(mesh, ax=ax)
    elif kind == "contour":
        lowest, highest = np.nanmin(values), np.nanmax(values)
        levels = np.unique(np.linspace(lowest, highest, 32)[1:-1])
        defaults = {"levels": levels, "linewidths": 0.5, "colors": None if "cmap" in style else "k"}
        if highest > lowest:
            ax.contour(*grid.centers, values, **(defaults | style))
    else:
        slope = np.hypot(grid._derivative(values, 0), grid._derivative(values, 1))
        shade = np.exp(-12 * slope / (np.nanmax(slope) or 1))
        defaults |= {"cmap": "gray", "vmin": 0, "vmax": 1}
        ax.pcolormesh(*grid.edges, shade.T, **(defaults | style))
    if grid.solid.any():
        solid = np.where(grid.solid, 1.0, np.nan)
        ax.pcolormesh(*grid.edges, solid.T, cmap=ListedColormap([_SOLID]), rasterized=True)
    ax.set(xlim=grid.edges[0][[0, -1]], ylim=grid.edges[1][[0, -1]], aspect="equal")


def _styled(defaults: dict[str, Any], style: dict[str, Any]) -> dict[str, Any]:
    """The user's style wins, also when it is given by an alias such as `lw`."""
    return defaults | normalize_kwargs(style, Line2D)
