"""Titles and legends that say what the runs on some axes share, and in what they differ."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from .pictures import as_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

Traits = dict[str, str]

# Any other trait is named only if these leave runs alike: a default cfl changes with the scheme.
_MAIN = ("field", "scheme", "cells", "time", "place")

_TRAITS: WeakKeyDictionary[Artist, Traits] = WeakKeyDictionary()
_WRITTEN: WeakKeyDictionary[Artist, str] = WeakKeyDictionary()  # any other text is the user's


def add_run(ax: Axes, line: Line2D, traits: Traits, is_labelled: bool) -> None:
    """Take note of a new profile, and write the labels, the title and the y label afresh."""
    _TRAITS[line] = traits
    if not is_labelled:
        _WRITTEN[line] = str(line.get_label())
    lines = [one for one in ax.lines if one in _TRAITS]
    runs = [_TRAITS[one] for one in lines]
    for one, label in zip(lines, _differences(runs), strict=True):
        if _WRITTEN.get(one) == one.get_label():
            # matplotlib leaves a label out of the legend if it starts with an underscore
            _WRITTEN[one] = " " * label.startswith("_") + as_text(label)
            one.set_label(_WRITTEN[one])
    shared = [key for key in ("time", "place") if not _varies(runs, key)]
    fields = dict.fromkeys(run["field"] for run in runs)
    write(ax, title=_joined(traits, shared), ylabel=", ".join(fields))


def write(ax: Axes, **texts: str) -> None:
    """Set the "title", "xlabel" or "ylabel", where the user has not."""
    places = {"title": ax.title, "xlabel": ax.xaxis.label, "ylabel": ax.yaxis.label}
    for name, text in texts.items():
        if places[name].get_text() in ("", _WRITTEN.get(places[name])):
            _WRITTEN[places[name]] = as_text(text)
            ax.set(**{name: as_text(text)})


def _differences(runs: list[Traits]) -> list[str]:
    if len(runs) == 1:
        return [_joined(runs[0], ["scheme", "cells"])]
    keys = [key for key in _MAIN if _varies(runs, key)]
    for key in dict.fromkeys(key for run in runs for key in run):
        if len({_joined(run, [*keys, key]) for run in runs}) > len(
            {_joined(r, keys) for r in runs}
        ):
            keys.append(key)
    labels = [_joined(run, keys) for run in runs]
    return [
        label if label and labels.count(label) == 1 else f"{label}, run {k}".removeprefix(", ")
        for k, label in enumerate(labels, 1)
    ]


def _varies(runs: list[Traits], key: str) -> bool:
    return len({run.get(key) for run in runs}) > 1


def _joined(run: Traits, keys: list[str]) -> str:
    return ", ".join(filter(None, map(run.get, keys)))
