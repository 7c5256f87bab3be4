"""Pictures of how the methods work. What they show comes from the kernels and their tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot
from numpy.polynomial import Polynomial

from .._core.checks import Array, finite_array
from .._reconstruction.arrays import limiter_values, reconstruct
from .._reconstruction.base import Scale
from .keywords import Keywords, line_style, panels
from .pictures import as_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._reconstruction.base import ENO, Reconstruction
    from .._reconstruction.limited import MUSCL
    from .._reconstruction.weno import WENO

_INSIDE = np.linspace(-0.5, 0.5, 17)


def plot_limiter(method: MUSCL, ax: Axes | None, style: dict[str, Any]) -> Axes:
    keywords = Keywords.of(style)
    with panels(ax, 1, keywords) as (ax,):
        _draw_limiter(method, ax, keywords.artist)
        keywords.finish(ax, loc="upper left")
    return ax


def _draw_limiter(method: MUSCL, ax: Axes, style: dict[str, Any]) -> None:
    r = np.linspace(-1, 4, 501)
    if not any(shape.get_gid() == "tvd" for shape in ax.collections):
        ceiling, line = np.clip(2 * r, 0, 2), np.maximum(r, 0)
        ax.fill_between(r, ceiling, color="0.92", label="TVD", gid="tvd")
        lowest, highest = np.minimum(line, 1), np.minimum(np.maximum(line, 1), ceiling)
        ax.fill_between(r, lowest, highest, color="0.8", label="TVD and of order 2")
    label = as_text(str(getattr(method.limiter, "__name__", method.limiter)))
    ax.plot(r, limiter_values(method, r), **line_style({"label": label}, style))
    ax.set(xlabel="r", ylabel=r"$\psi(r)$", xlim=(-1, 4), ylim=(-0.5, 2.5))


def plot_stencils(method: ENO, averages: Any) -> Figure:
    figure, below, averages, pieces = _pieces(method, averages)
    for cell, (first, last) in enumerate(chosen_stencils(averages, pieces, method.order)):
        color = f"C{cell % 10}"
        below.plot([first - 0.4, last + 0.4], [cell, cell], color=color, linewidth=3)
        below.plot(cell, cell, "o", color="k", markersize=3)
    below.set(ylabel="stencil of cell")
    return figure


def chosen_stencils(averages: Array, pieces: Array, order: int) -> list[tuple[int, int]]:
    """For each cell, the most central run of cells whose averages its polynomial has."""
    stencils = []
    for cell, values in enumerate(pieces.T):
        integral = Polynomial.fit(_INSIDE, values - averages[cell], order - 1).integ()
        starts = range(max(cell - order + 1, 0), min(cell, averages.size - order) + 1)
        misses = []
        for first in starts:
            means = np.diff(integral(np.arange(order + 1) + first - cell - 0.5))
            miss = np.abs(means - (averages[first : first + order] - averages[cell])).max()
            fits = miss <= 1e-9 * np.abs(averages).max()
            misses.append((0 if fits else miss, abs(2 * (cell - first) - order + 1), first))
        first = min(misses)[-1]
        stencils.append((first, first + order - 1))
    return stencils


def plot_weights(method: WENO, averages: Any) -> Figure:
    figure, below, averages, _ = _pieces(method, averages)
    weights, radius = (
        method._weights(averages, Scale(averages.size, 1, lambda: (np.ptp(averages), False))),
        method._radius,
    )
    cells, base = np.arange(radius, averages.size - radius), np.zeros(weights.shape[1])
    for first, share in enumerate(weights):
        below.bar(cells, share, bottom=base, label=f"{first - radius:+d} to {first:+d}")
        base = base + share
    below.set(ylabel="weights at the upper face", ylim=(0, 1))
    below.legend(title="stencil", loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def _pieces(method: Reconstruction, averages: Any) -> tuple[Figure, Axes, Array, Array]:
    """A figure whose upper panel has the averages and the reconstruction."""
    averages = finite_array("averages", averages)
    if averages.ndim != 1:
        raise ValueError(f"averages must be one row of cells, not shape {averages.shape}")
    pieces = reconstruct(averages, method, _INSIDE)
    figure, (above, below) = pyplot.subplots(2, sharex=True, figsize=(8, 6), layout="constrained")
    above.stairs(averages, np.arange(averages.size + 1) - 0.5, baseline=None, color="0.7")
    above.plot(np.add.outer(_INSIDE, np.arange(averages.size)), pieces, linewidth=2)
    above.set(title=as_text(str(method)), ylabel="u")
    below.set(xlabel="cell")
    below.locator_params(axis="x", integer=True)
    return figure, below, averages, pieces
