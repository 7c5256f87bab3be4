"""Pictures of a solution."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._checks import Array, one_of
from ._grid import Grid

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


def plot(
    solution: Solution, field: str, kind: str | None, ax: Axes | None, style: dict[str, Any]
) -> Axes:
    grid = solution.grid
    kind = _checked_kind(grid, kind)
    if kind == "profile":
        ax = ax or pyplot.subplots(layout="constrained")[1]
        _profile(ax, solution, field, style)
        ax.set_title(f"t = {solution.t:.4g}")
    else:
        ax = ax or _axes_for(grid)
        _picture(ax, grid, solution[field], kind, style)
        ax.set(title=f"{field} at t = {solution.t:.4g}", xlabel="x", ylabel="y")
    return ax


def picture_writer(
    path: Path, problem: Problem, field: str | None, kind: str | None
) -> Callable[[Solution], None]:
    """Check before a run that its picture can be saved, and return the function that does so."""
    pyplot.switch_backend("agg")
    _checked_kind(problem.grid, kind)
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
    if grid._dims > 2:
        raise ValueError("only 1D and 2D solutions can be drawn")
    return one_of("kind", "color" if kind in (None, "colour") else kind, KINDS)


def _profile(ax: Axes, solution: Solution, field: str, style: dict[str, Any]) -> None:
    (edges,), (x,) = solution.grid.edges, solution.grid.centers
    if solution.problem.exact is not None:
        _exact_profile(ax, solution, field)
    defaults = {"label": f"{x.size} cells", "marker": "o" if x.size <= 400 else "", "markersize": 3}
    ax.plot(x, solution[field], **_styled(defaults | {"linewidth": 0.8}, style))
    for cell in np.flatnonzero(solution.grid.solid):
        ax.axvspan(edges[cell], edges[cell + 1], color=_SOLID, linewidth=0)
    ax.set(xlabel="x", ylabel=field, xlim=(edges[0], edges[-1]))
    ax.legend()


def _exact_profile(ax: Axes, solution: Solution, field: str) -> None:
    """Draw the exact solution, unless these axes already have that curve."""
    (edges,) = solution.grid.edges
    fine = Grid((edges[0], edges[-1]), cells=_EXACT_POINTS)
    equation, (x,) = solution.problem.equation, fine.centers
    exact = equation._stack("exact", solution.problem._exact_at(solution.t)(x), x.shape, 1)
    values = solution._field(field, equation._conserved(exact), fine)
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
