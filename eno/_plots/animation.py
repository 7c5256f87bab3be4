"""A solution's frames as a film."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot
from matplotlib.animation import FuncAnimation
from matplotlib.figure import Figure

from .solution import plot

if TYPE_CHECKING:
    from .snapshot import Snapshot


class Animation(FuncAnimation):
    """It plays in a notebook, and saves a GIF without being told a writer."""

    def _repr_html_(self) -> str:
        return self.to_jshtml()

    def save(self, filename: Any, writer: Any = None, *arguments: Any, **options: Any) -> None:
        if writer is None and str(filename).lower().endswith(".gif"):
            writer = "pillow"
        super().save(filename, writer, *arguments, **options)

    def __del__(self) -> None:
        """Unlike matplotlib's, it does not warn if it was never played."""


def animate(
    frames: list[Snapshot], field: str, kind: str | None, at: Any, fps: float, style: dict[str, Any]
) -> Animation:
    lowest = min(np.nanmin(frame.fields[field]) for frame in frames)
    highest = max(np.nanmax(frame.fields[field]) for frame in frames)
    first = plot(frames[0], field, kind, None, at, {})
    figure, is_profile = first.figure, bool(first.lines)
    if not is_profile and kind in (None, "color", "colour"):
        style = {"vmin": lowest, "vmax": highest} | style
    if not is_profile and kind == "contour" and highest > lowest:
        style = {"levels": np.linspace(lowest, highest, 32)[1:-1]} | style
    assert isinstance(figure, Figure)

    def draw(frame: Snapshot) -> Any:
        figure.clear()
        ax = plot(frame, field, kind, figure.add_subplot(), at, style)
        if is_profile:
            margin = 0.05 * ((highest - lowest) or abs(highest) or 1)
            ax.set_ylim(lowest - margin, highest + margin)
            ax.legend(loc="upper right")

    if "inline" in pyplot.get_backend():  # or a notebook would show a still beside the film
        pyplot.close(figure)
    return Animation(figure, draw, frames, interval=1000 / fps)
