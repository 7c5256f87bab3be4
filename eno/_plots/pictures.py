"""Pictures of a 2D grid and of the fields on it, in physical space."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from .._core.checks import Array, integer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._grids.base import BaseGrid

SOLID = "0.65"
_ARROWS = 900  # about so many to a picture


def as_text(name: str) -> str:
    """A user's name for a field, which matplotlib must not take for mathematics."""
    return name.replace("$", r"\$")


def axes_for(grid: BaseGrid) -> Axes:
    width, height = (np.ptp(x) for x in grid.nodes)
    scale = min(8 / width, 5.5 / height)
    size = (max(scale * width, 2) + 1.6, max(scale * height, 1) + 1)
    axes: Axes = pyplot.subplots(figsize=size, layout="compressed")[1]
    return axes


def plot_grid(grid: BaseGrid, ax: Axes | None, every: int, style: dict[str, Any]) -> Axes:
    if grid._dims != 2:
        raise ValueError(f"only a 2D grid can be drawn, and this one is {grid._dims}D")
    every, ax = integer("every", every, 1), ax or axes_for(grid)
    nodes = np.stack(grid.nodes, axis=-1)
    lines = [line for x in (nodes, nodes.swapaxes(0, 1)) for line in (*x[:-1:every], x[-1])]
    defaults: dict[str, Any] = {"color": "0.2", "linewidth": 0.4}
    ax.add_collection(LineCollection(lines, **(defaults | normalize_kwargs(style, LineCollection))))
    _frame(ax, grid)
    ax.set(xlabel="x", ylabel="y")
    return ax


def draw_field(ax: Axes, grid: BaseGrid, values: Array, kind: str, style: dict[str, Any]) -> None:
    defaults: dict[str, Any] = {"rasterized": True}
    if kind == "color":
        ax.figure.colorbar(ax.pcolormesh(*grid.nodes, values, **(defaults | style)), ax=ax)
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
        ax.pcolormesh(*grid.nodes, shade, **(defaults | style))
    _frame(ax, grid)


def draw_vectors(ax: Axes, grid: BaseGrid, velocity: list[Array], style: dict[str, Any]) -> None:
    """An arrow in one cell of every few."""
    style = dict(style)
    every = integer("every", style.pop("every", round((velocity[0].size / _ARROWS) ** 0.5) or 1), 1)
    x, y, u, v = (array[::every, ::every] for array in (*grid.centers, *velocity))
    fastest, spacing = np.nanmax(np.hypot(u, v), initial=0), every * np.median(grid.volumes) ** 0.5
    defaults: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": (fastest or 1) / (1.2 * spacing),
    }
    defaults |= {"units": "xy", "width": spacing / 14}
    ax.quiver(x, y, u, v, **(defaults | style))
    _frame(ax, grid)


def _frame(ax: Axes, grid: BaseGrid) -> None:
    """Shade the solids, outline the grid, and fit the axes to it."""
    x, y = grid.nodes
    nodes = np.stack([x, y], axis=-1)
    sides = [
        lines[end]
        for lines in (nodes, nodes.swapaxes(0, 1))
        if np.abs(lines[0] - lines[-1]).max() > 1e-6 * np.ptp(x)  # not an O-grid's seam
        for end in (0, -1)
    ]
    ax.add_collection(LineCollection(sides, color="k", linewidth=0.8))
    if grid.solid.any():
        solid = np.where(grid.solid, 1.0, np.nan)
        ax.pcolormesh(x, y, solid, cmap=ListedColormap([SOLID]), rasterized=True)
    ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()), aspect="equal")
