"""Sorts a caller's keywords into those for the figure, the axes and what is drawn on them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from .._core.checks import boolean, instance

Style = dict[str, Any]

_OF_FIGURE = ("figsize", "dpi")
# In the order in which they must be set.
_OF_AXES = (
    *("title", "xlabel", "ylabel", "xscale", "yscale", "xticks", "yticks", "xlim", "ylim"),
    *("aspect", "grid"),
)
_PARTS = ("exact", "colorbar", "legend")


class Keywords(NamedTuple):
    figure: Style
    axes: Style
    parts: Style
    artist: Style
    is_redrawn: bool = False  # as in a film, whose axes have their colour bar already

    @classmethod
    def of(cls, style: Mapping[str, Any]) -> Keywords:
        rest = dict(style)
        figure, axes, parts = (
            {name: x for name in names if (x := rest.pop(name, None)) is not None}
            for names in (_OF_FIGURE, _OF_AXES, _PARTS)
        )
        for name, value in parts.items():
            if not isinstance(value, Mapping | bool | np.bool_):
                raise TypeError(f"{name} must be True, False or a dict of keywords, not {value!r}")
        return cls(figure, axes, parts, rest)

    def part(self, name: str, by_default: bool = True) -> Style | None:
        """The keywords of the legend, say, or None if it is not wanted."""
        given = self.parts.get(name, by_default)
        return dict(given) if isinstance(given, Mapping) else {} if given else None

    def for_profile(self) -> Keywords:
        """What scales the colours of a picture scales the height of a profile."""
        artist = dict(self.artist)
        axes: Style = {}
        norm = artist.pop("norm", None)
        if type(norm) in (Normalize, LogNorm):
            artist = {"vmin": norm.vmin, "vmax": norm.vmax} | artist
            norm = "log" if isinstance(norm, LogNorm) else None
        if norm is not None:
            instance("a profile's norm", norm, str, 'the name of a scale, such as "log"')
            axes["yscale"] = norm
        if (limits := (artist.pop("vmin", None), artist.pop("vmax", None))) != (None, None):
            axes["ylim"] = limits
        axes |= self.axes
        return self._replace(axes={k: axes[k] for k in _OF_AXES if k in axes}, artist=artist)

    def for_next_panel(self) -> Keywords:
        """It has no legend, and a norm of its own, since a norm keeps the limits that it finds."""
        artist = {name: deepcopy(x) if name == "norm" else x for name, x in self.artist.items()}
        return self._replace(parts=self.parts | {"legend": False}, artist=artist)

    def finish(self, ax: Axes, **legend: Any) -> None:
        """Apply the keywords for the axes, and make the legend. These are its defaults."""
        for name, value in self.axes.items():
            if name == "grid":
                ax.grid(boolean(name, value))
            else:
                ax.set(**{name: value})
        wanted = self.part("legend") if legend else None
        if wanted is not None and ax.get_legend_handles_labels()[0]:
            ax.legend(**({"fontsize": "small"} | legend | wanted))
        elif legend and (earlier := ax.get_legend()):
            earlier.remove()


def field_names(field: Any, checked: Callable[[Any], str]) -> str | list[str]:
    """One name, or a list of them for several panels."""
    if not isinstance(field, list | tuple | np.ndarray):
        return checked(field)
    if len(field) == 0:
        raise ValueError("the list of fields is empty")
    return list(map(checked, field))


def line_style(defaults: Style, style: Style) -> Style:
    """The user's style wins, also when it is given by an alias such as `lw`."""
    return defaults | normalize_kwargs(style, Line2D)


@contextmanager
def panels(
    ax: Any, count: int, keywords: Keywords, size: tuple[float, float] | None = None
) -> Iterator[list[Axes]]:
    """The caller's axes, or those of a new figure, which is closed again if the drawing fails.

    `size` is that of a lone panel whose shape is fixed.
    """
    axes = _new_axes(count, keywords.figure, size) if ax is None else _given(ax, count, keywords)
    try:
        yield axes
    except Exception as error:
        if ax is None:
            pyplot.close(axes[0].figure)  # type: ignore[arg-type]
        found = re.match(r"(\w+)\.set\(\) got an unexpected keyword argument (\S+)", str(error))
        if not found:
            raise
        raise TypeError(
            f"this picture has no keyword {found[2].rstrip('.')}; it takes those of matplotlib's "
            f"{found[1]}, and {', '.join(_OF_AXES + _OF_FIGURE)}"
        ) from None


def as_returned(axes: list[Axes], several: bool) -> Any:
    return np.array(axes, dtype=object) if several else axes[0]


def _given(ax: Any, count: int, keywords: Keywords) -> list[Axes]:
    axes = list(np.ravel(np.array(ax, dtype=object)))
    if not all(isinstance(one, Axes) for one in axes):
        hint = f"; for a kind of picture, write kind={ax!r}" * isinstance(ax, str)
        raise TypeError(f"ax must be matplotlib axes, not {ax!r}{hint}")
    if len(axes) != count:
        raise ValueError(f"ax must hold as many axes as there are panels, {count}, not {len(axes)}")
    if keywords.figure:
        raise ValueError(f"{' and '.join(keywords.figure)} cannot go with ax, which has its figure")
    return axes


def _new_axes(count: int, options: Style, size: tuple[float, float] | None) -> list[Axes]:
    widest = 3 if size is None else 1 if size[0] > 2 * size[1] else 2 if size[0] > size[1] else 3
    rows = math.ceil(count / widest)
    columns = math.ceil(count / rows)
    defaults: Style = {"layout": "constrained" if size is None else "compressed", "figsize": size}
    if count > 1:
        width, height = (3.8, 3.2) if size is None else np.multiply(size, 0.75 if widest > 1 else 1)
        defaults["figsize"] = (columns * width, rows * height)
    figure = pyplot.figure(**(defaults | options))
    return [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
