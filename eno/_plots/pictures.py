"""Pictures of a 2D grid and of the fields on it, in physical space."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.cbook import normalize_kwargs
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm

from .._core.checks import Array, integer
from .._grids.arcs import cross
from .keywords import Keywords, Style, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._grids.base import BaseGrid

SOLID = "0.65"
_ARROWS = 900  # about so many to a picture
_CONTOURS = 30
_COLORING = ("cmap", "norm", "vmin", "vmax", "clim")
_PLURALS = {"color": "colors", "linewidth": "linewidths", "linestyle": "linestyles"}


def as_text(name: str) -> str:
    """A user's name for a field, which matplotlib must not take for mathematics."""
    return name.replace("$", r"\$")


def size_for(grid: BaseGrid) -> tuple[float, float]:
    """Of a figure, in inches."""
    width, height = (np.ptp(x) for x in grid.nodes)
    scale = min(8 / width, 5.5 / height)
    return max(scale * width, 2) + 1.6, max(scale * height, 1) + 1


def extremes_of(values: Array) -> Array:
    """All that a scale needs: the least, the greatest and, for a logarithm, the least above 0."""
    values = values[np.isfinite(values)]
    parts = [part for part in (values, values[values > 0]) if part.size]
    return np.array([end for part in parts for end in (part.min(), part.max())])


def plot_grid(grid: BaseGrid, ax: Axes | None, every: int, style: Style) -> Axes:
    if grid._dims != 2:
        raise ValueError(f"only a 2D grid can be drawn, and this one is {grid._dims}D")
    every, keywords = integer("every", every, 1), Keywords.of(style)
    nodes = np.stack(grid.nodes, axis=-1)
    lines = [line for x in (nodes, nodes.swapaxes(0, 1)) for line in (*x[:-1:every], x[-1])]
    style = {"color": "0.2", "linewidth": 0.4}
    style |= normalize_kwargs(keywords.artist, LineCollection)
    with panels(ax, 1, keywords, size_for(grid)) as (ax,):
        ax.add_collection(LineCollection(lines, **style))
        _frame(ax, grid)
        ax.set(xlabel="x", ylabel="y")
        keywords.finish(ax)
    return ax


def draw_field(
    ax: Axes, grid: BaseGrid, values: Array, kind: str, keywords: Keywords, extremes: Array | None
) -> None:
    extremes = extremes_of(values) if extremes is None else extremes
    if kind == "contour":
        _contours(ax, grid, values, keywords, extremes)
    else:
        style: Style = {"rasterized": True}
        if kind == "schlieren":
            slope = np.hypot(grid._derivative(values, 0), grid._derivative(values, 1))
            values, extremes = np.exp(-12 * slope / (np.nanmax(slope) or 1)), np.array([0.0, 1.0])
            extremes = np.append(extremes, extremes_of(values))
            style["cmap"] = "gray"
        style |= _with_norm(keywords.artist, extremes)
        at_centers = style.get("shading") in ("gouraud", "nearest")
        mesh = ax.pcolormesh(*(grid.centers if at_centers else grid.nodes), values, **style)
        _colorbar(ax, mesh, keywords, kind == "color")
    _frame(ax, grid)


def _contours(ax: Axes, grid: BaseGrid, values: Array, keywords: Keywords, extremes: Array) -> None:
    given = normalize_kwargs(keywords.artist, LineCollection)
    style = _with_norm({_PLURALS.get(name, name): x for name, x in given.items()}, extremes)
    norm, bar = style["norm"], keywords.part("colorbar", False)
    if min(grid.shape) < 2:
        raise ValueError(f"contours need two cells along each axis, not {grid.shape}")
    if isinstance(norm, BoundaryNorm):
        style.setdefault("levels", norm.boundaries)
    elif norm.vmin < norm.vmax and np.ndim(count := style.get("levels", _CONTOURS)) == 0:
        shares = np.linspace(0, 1, integer("levels", count, 1) + 2)[1:-1]
        style["levels"] = np.unique(np.asarray(norm.inverse(shares)))
    if "colors" not in style and bar is None and not given.keys() & _COLORING:
        style["colors"] = "k"
    if np.nanmax(values) > np.nanmin(values):
        shown = np.where(values > 0, values, np.nan) if isinstance(norm, LogNorm) else values
        style.setdefault("linewidths", 0.5)
        ax.contour(*grid.centers, shown, **(style | {"norm": None} if "colors" in style else style))
    if "colors" not in style:
        _colorbar(ax, ScalarMappable(norm, style.get("cmap")), keywords)


def draw_vectors(
    ax: Axes, grid: BaseGrid, velocity: list[Array], keywords: Keywords, extremes: Array | None
) -> None:
    """An arrow in one cell of every few. `extremes` are of the speed, which may colour them."""
    style, bar = dict(keywords.artist), keywords.part("colorbar", False)
    every = integer("every", style.pop("every", round((velocity[0].size / _ARROWS) ** 0.5) or 1), 1)
    x, y, u, v = (array[::every, ::every] for array in (*grid.centers, *velocity))
    speed, spacing = np.hypot(u, v), every * np.median(np.abs(_areas(grid))) ** 0.5
    extremes = extremes_of(speed) if extremes is None else extremes
    defaults: Style = {"angles": "xy", "scale_units": "xy", "units": "xy", "width": spacing / 14}
    defaults["scale"] = (extremes.max(initial=0) or 1) / (1.2 * spacing)
    if bar is None and not style.keys() & _COLORING:
        ax.quiver(x, y, u, v, **(defaults | style))
    else:
        arrows = ax.quiver(x, y, u, v, speed, **(defaults | _with_norm(style, extremes)))
        _colorbar(ax, arrows, keywords)
    _frame(ax, grid)


def _areas(grid: BaseGrid) -> Array:
    """In the plane of the picture, whatever the grid's geometry."""
    z = grid.nodes[0] + 1j * grid.nodes[1]
    return cross(z[1:, 1:] - z[:-1, :-1], z[:-1, 1:] - z[1:, :-1]) / 2


def _with_norm(style: Style, extremes: Array) -> Style:
    """The same, with one norm that has both its limits in place of vmin, vmax and clim."""
    style = dict(style)
    scale = ScalarMappable(style.get("norm"))
    lowest, highest = style.pop("clim", None) or (None, None)
    scale.set_clim(style.pop("vmin", lowest), style.pop("vmax", highest))
    norm = scale.norm
    if isinstance(norm, LogNorm):
        extremes = extremes[extremes > 0]
        if not (extremes.size or norm.scaled()):
            raise ValueError("a logarithmic norm needs values above zero, and the field has none")
    norm.autoscale_None(extremes if extremes.size else np.ones(1))
    return style | {"norm": norm}


def _colorbar(ax: Axes, colors: Any, keywords: Keywords, by_default: bool = False) -> None:
    options = keywords.part("colorbar", by_default)
    if options is not None and not keywords.is_redrawn:
        options.setdefault("ax", ax)
        ax.figure.colorbar(colors, **options)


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
