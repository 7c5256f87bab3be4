"""A solution's frames, shown in turn on the same axes and on one scale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from .keywords import Style, line_style
from .pictures import extremes_of
from .solution import Panel, laid_out

if TYPE_CHECKING:
    from matplotlib.artist import Artist

    from .snapshot import Snapshot
    from .views import Where


class Flipbook:
    """It takes away only what it drew, so the caller's axes keep all else that is on them."""

    def __init__(
        self,
        frames: list[Snapshot],
        field: str | Sequence[str],
        kind: str | None,
        ax: Any,
        at: Where,
        style: Style,
    ) -> None:
        self.frames = frames
        self._drawn: list[Artist] = []
        with laid_out(frames[0], field, kind, ax, at, style) as self._panels:
            self._extremes = [
                np.concatenate([extremes_of(panel.values(frame)) for frame in frames])
                for panel in self._panels
            ]
            self.show(0)
            self._panels = list(map(self._for_later_frames, self._panels, self._extremes))
            self.show(0)
            figure = self._panels[0].ax.figure.figure  # past any subfigure
            assert isinstance(figure, Figure)
            self.figure = figure
            if ax is None:  # the layout is found once, so that the panels stand still
                figure.draw_without_rendering()
                figure.set_layout_engine("none")

    def show(self, index: int) -> list[Artist]:
        while self._drawn:
            self._drawn.pop().remove()
        for panel, extremes in zip(self._panels, self._extremes, strict=True):
            ax = panel.ax
            before, limits = set(ax.get_children()), (ax.get_xlim(), ax.get_ylim())
            panel.draw(self.frames[index], extremes)
            new = [x for x in ax.get_children() if x not in before and x is not ax.get_legend()]
            self._drawn += new
            if panel.keywords.is_redrawn:
                ax.set(xlim=limits[0], ylim=limits[1])
        return self._drawn

    def _for_later_frames(self, panel: Panel, extremes: Any) -> Panel:
        """They keep the first one's limits, colour and colour bar, and the legend stays put."""
        ax, keywords = panel.ax, panel.keywords
        parts, artist = dict(keywords.parts), keywords.artist
        if panel.kind == "profile":
            ax.update_datalim(np.column_stack([extremes, extremes]), updatex=False)
            if "ylim" in keywords.axes:  # one end of which may be open
                ax.autoscale(axis="y")
                ax.set_ylim(keywords.axes["ylim"])
            ax.autoscale_view()
            artist = line_style({"color": ax.lines[-1].get_color()}, artist)
            if (legend := keywords.part("legend")) is not None:
                parts["legend"] = {"loc": "upper right"} | legend
        axes = {name: x for name, x in keywords.axes.items() if name == "aspect"}
        later = keywords._replace(axes=axes, parts=parts, artist=artist, is_redrawn=True)
        return panel._replace(keywords=later)
