"""Pictures of several runs, or of one over time."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot

from .._core.checks import Array
from .keywords import Keywords, line_style, panels
from .pictures import as_text
from .solution import plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .snapshot import Snapshot


def comparison_figure(
    solutions: Mapping[str, Snapshot],
    field: str,
    references: Mapping[str, Snapshot],
    failed: Container[str],
) -> Figure:
    columns = math.ceil(len(solutions) / math.ceil(len(solutions) / 3))
    rows = math.ceil(len(solutions) / columns)
    figure, axes = pyplot.subplots(
        rows,
        columns,
        figsize=(4 * columns, 3.2 * rows),
        sharex=True,
        sharey=True,
        squeeze=False,
        layout="constrained",
    )
    style: dict[str, Any] = {}
    if next(iter(solutions.values())).grid._dims > 1:
        values = [solution.fields[field] for solution in solutions.values()]
        style = {"vmin": np.nanmin(values), "vmax": np.nanmax(values)}
    for ax, (label, solution) in zip(axes.flat, solutions.items(), strict=False):
        if label in references:
            line = {"color": "0.2", "marker": "", "linewidth": 1, "label": "fine run"}
            plot(references[label], field, None, ax, None, line)
        line = {"color": "C0", "label": f"{solution.grid.shape[0]} cells"}  # the title has the rest
        plot(solution, field, None, ax, None, style or line)
        ax.locator_params(axis="x", nbins=5)
        ax.set_title(
            as_text(label) + f" (failed at t = {solution.t:.3g})" * (label in failed), wrap=True
        )
        ax.label_outer()
        if ax is not axes[0, 0] and (legend := ax.get_legend()):
            legend.remove()
    for ax in axes.flat[len(solutions) :]:
        ax.remove()
    return figure


def history_figure(
    t: Array,
    curves: Mapping[str, Array | None],
    label: str,
    figure: Figure | None,
    style: dict[str, Any],
) -> Figure:
    """A panel for each curve, under its title."""
    keywords = Keywords.of(style)
    options: dict[str, Any] = {"figsize": (11, 3.2), "layout": "constrained"} | keywords.figure
    figure = figure or pyplot.subplots(1, len(curves), **options)[0]
    for ax, (title, values) in zip(figure.axes, curves.items(), strict=True):
        ax.set(title=title, xlabel="t")
        if values is not None:
            ax.plot(t, values, **line_style({"label": as_text(label)}, keywords.artist))
        keywords.finish(ax, loc="best")
        keywords = keywords.for_next_panel()
    return figure


def plot_convergence(
    cells: list[int],
    errors: Array,
    names: tuple[str, str],
    label: str,
    ax: Axes | None,
    style: dict[str, Any],
) -> Axes:
    """`names` are those of the grid's axis and of the error."""
    keywords = Keywords.of(style)
    style = line_style({"marker": "o", "label": as_text(label)}, keywords.artist)
    with panels(ax, 1, keywords) as (ax,):
        ax.loglog(cells, np.where(errors > 0, errors, np.nan), **style)
        ax.set_xticks(cells, map(str, cells))
        ax.set_xticks([], minor=True)
        ax.set(xlabel=f"cells along {names[0]}", ylabel=names[1])
        keywords.finish(ax, loc="best")
    return ax
