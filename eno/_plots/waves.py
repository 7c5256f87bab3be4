"""Pictures of a Riemann problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection

from .._core.checks import Array
from .keywords import Keywords, Style, line_style
from .pictures import as_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Waves = Sequence[tuple[str, tuple[float, float]]]  # each is a kind, and the speeds of its two edges

_STYLES: dict[str, Style] = {
    "shock": {"color": "C3", "linewidth": 2.5},
    "rarefaction": {"color": "C0", "linewidth": 0.8},
    "contact": {"color": "C2", "linestyle": "--"},
    "vacuum": {"color": "0.5", "linestyle": ":"},
    "jump": {"color": "C1", "linewidth": 1.5},
    "flux": {"color": "0.6", "linewidth": 1},
}
_SOLVER_COLORS = ("C1", "C4", "C5", "C6", "C8", "C9")
_SOLVER_DASHES = ((5, 1.5), (4, 1.5, 1, 1.5), (1.5, 1.5))
_PATH_COLORS = ("0.55", "tan", "plum", "c", "y")


class Phase(NamedTuple):
    """Points are shaped (2, count)."""

    labels: Sequence[str]  # of the axes
    curves: Sequence[
        tuple[str, Array, bool]
    ]  # a kind, its points, and whether the solution uses it
    states: Array
    titles: Sequence[str]  # of the states
    others: Mapping[str, Array]  # each approximate solver's states
    view: Array  # what must be seen


def extent_of(waves: Waves, others: Mapping[str, Waves]) -> float:
    """Half the width of a picture that ends at t = 1."""
    speeds = [speeds for fan in (waves, *others.values()) for _, speeds in fan]
    return float(1.2 * np.abs(speeds).max(initial=0)) or 1.0


def draw_waves(
    ax: Axes,
    waves: Waves,
    others: Mapping[str, Waves],
    paths: Mapping[str, Sequence[Array]],
    keywords: Keywords,
) -> None:
    for k, (name, lines) in enumerate(paths.items()):
        color = _PATH_COLORS[k % len(_PATH_COLORS)]
        ax.add_collection(LineCollection(lines, color=color, linewidth=0.6, label=name, zorder=1))
    for kind, (first, last) in waves:
        if kind == "vacuum":
            ax.fill([0, first, last], [0, 1, 1], color="0.93", zorder=0)
        for speed in np.unique(np.linspace(first, last, 9 if kind == "rarefaction" else 2)):
            style = line_style(_STYLES[kind] | {"label": kind}, keywords.artist)
            _line(ax, [[0, speed], [0, 1]], style)
    for k, (name, fan) in enumerate(others.items()):
        for _, (speed, _) in fan:
            _line(ax, [[0, speed], [0, 1]], _solver_style(k, name))
    extent = extent_of(waves, others)
    ax.set(xlabel="x", ylabel="t", xlim=(-extent, extent), ylim=(0, 1))
    keywords.finish(ax, loc="lower right")


def draw_phase(ax: Axes, phase: Phase, keywords: Keywords) -> None:
    for kind, points, is_used in sorted(phase.curves, key=lambda curve: not curve[2]):
        weight = {"linewidth": 2.5} if is_used else {"linewidth": 0.8, "zorder": 1}
        _line(ax, points, line_style(_STYLES[kind] | weight | {"label": kind}, keywords.artist))
    for k, (name, points) in enumerate(phase.others.items()):
        marks = {"marker": "s", "markerfacecolor": "none", "markevery": slice(1, -1)}
        _line(ax, points, _solver_style(k, name) | marks | {"linewidth": 0.8})
    ax.plot(*phase.states, "o", color="k", markersize=5, zorder=3)

    limits = [
        _limits(values, scale) for values, scale in zip(phase.view, _scales(keywords), strict=True)
    ]
    sizes = np.ptp(limits, axis=1)
    named: list[tuple[Array, list[str]]] = []
    for point, title in zip(phase.states.T, phase.titles, strict=True):
        near = [titles for other, titles in named if (np.abs(other - point) < sizes / 50).all()]
        if near:
            near[0].append(title)
        elif np.isfinite(point).all():
            named.append((point, [title]))
    for point, titles in named:
        text = ", ".join(titles).replace("left star, right star", "star")
        offset = (5, -13 if text.startswith("right") else 5)  # star states often lie side by side
        ax.annotate(text, (point[0], point[1]), offset, textcoords="offset points")
    x, y = map(as_text, phase.labels)
    ax.set(xlabel=x, ylabel=y, xlim=limits[0], ylim=limits[1])
    keywords.finish(ax, loc="best")


def draw_profile(
    ax: Axes, field: str, speeds: Array, curves: Mapping[str, Array], keywords: Keywords
) -> None:
    """The first curve is the solution's own, and the rest are the approximate solvers'."""
    (own, values), *others = curves.items()
    _line(ax, [speeds, values], line_style({"color": "0.2", "label": own}, keywords.artist))
    for k, (name, values) in enumerate(others):
        _line(ax, [speeds, values], _solver_style(k, name))
    ax.set(xlabel="x / t", ylabel=as_text(field), xlim=(speeds[0], speeds[-1]))
    keywords.finish(ax, loc="best")


def _line(ax: Axes, points: Array | Sequence[Sequence[float] | Array], style: Style) -> None:
    """A label stands once in the legend."""
    if style["label"] in ax.get_legend_handles_labels()[1]:
        style = style | {"label": None}
    ax.plot(*points, **style)


def _solver_style(number: int, name: str) -> Style:
    return {
        "color": _SOLVER_COLORS[number % len(_SOLVER_COLORS)],
        "linestyle": (0, _SOLVER_DASHES[number % len(_SOLVER_DASHES)]),
        "label": as_text(name),
    }


def _scales(keywords: Keywords) -> list[object]:
    return [keywords.axes.get(name) for name in ("xscale", "yscale")]


def _limits(values: Array, scale: object) -> tuple[float, float]:
    """With room round the states, since the curves go on far beyond them."""
    if scale == "log" and (values > 0).any():
        lowest, highest = np.exp(_limits(np.log(values[values > 0]), None))
        return lowest, highest
    values = values[np.isfinite(values)]
    if not values.size:
        return -1, 1
    size = np.abs(values).max()
    margin = 0.3 * (np.ptp(values) if np.ptp(values) > 1e-9 * size else size or 1)
    return values.min() - margin, values.max() + margin
