"""Pictures of several runs, or of one over time."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot

from .._scheme_names import name_of
from .pictures import as_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._convergence import Convergence
    from .._diagnostics import Diagnostics
    from .._solution import Solution


def comparison_figure(
    solutions: Mapping[str, Solution],
    field: str,
    reference: Solution | None,
    failed: Container[str],
) -> Figure:
    columns = math.ceil(len(solutions) / math.ceil(len(solutions) / 3))
    rows = math.ceil(len(solutions) / columns)
    figure, panels = pyplot.subplots(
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
        values = [solution[field] for solution in solutions.values()]
        style = {"vmin": np.nanmin(values), "vmax": np.nanmax(values)}
    for ax, (label, solution) in zip(panels.flat, solutions.items(), strict=False):
        if reference is not None:
            reference.plot(field, ax=ax, color="0.2", marker="", linewidth=1, label="fine run")
        solution.plot(field, ax=ax, **(style or {"color": "C0"}))
        ax.set_title(
            as_text(label) + f" (failed at t = {solution.t:.3g})" * (label in failed), wrap=True
        )
        ax.label_outer()
        if ax is not panels[0, 0] and (legend := ax.get_legend()):
            legend.remove()
    for ax in panels.flat[len(solutions) :]:
        ax.remove()
    return figure


def diagnostics_figure(run: Diagnostics, figure: Figure | None, style: dict[str, Any]) -> Figure:
    figure = figure or pyplot.subplots(1, 3, figsize=(11, 3.2), layout="constrained")[0]
    style = {"label": as_text(name_of(run.solution.scheme))} | style
    curves = {
        "total variation": run.total_variation,
        "change of the first variable's total": run.totals[0] - run.totals[0, 0],
        "entropy": run.entropy,
    }
    for ax, (title, values) in zip(figure.axes, curves.items(), strict=True):
        ax.set(title=title, xlabel="t")
        if values is not None:
            ax.plot(run.t, values, **style)
    figure.axes[0].legend()
    return figure


def plot_convergence(table: Convergence, norm: str, ax: Axes | None, style: dict[str, Any]) -> Axes:
    ax = ax or pyplot.subplots(layout="constrained")[1]
    cells = [shape[0] for shape in table.cells]
    label = as_text(table._scheme) + "".join(f", order {x:.2f}" for x in table.orders(norm)[-1:])
    defaults: dict[str, Any] = {"marker": "o", "label": label}
    ax.loglog(
        cells, np.where(table.errors(norm) > 0, table.errors(norm), np.nan), **(defaults | style)
    )
    ax.set_xticks(cells, map(str, cells))
    ax.set_xticks([], minor=True)
    ax.set(xlabel="cells along x", ylabel=f"{norm.capitalize()} error")
    ax.legend()
    return ax
