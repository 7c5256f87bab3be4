"""Pictures with sliders, for a notebook. Each is an image, so it needs no special backend."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from html import escape
from importlib import import_module
from io import BytesIO
from typing import TYPE_CHECKING, Any, NamedTuple

from matplotlib import pyplot

from .._core.errors import SolverError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .animation import Flipbook


class Slider(NamedTuple):
    value: float
    lowest: float
    highest: float
    step: float


def check_sliders(keywords: Mapping[str, Any]) -> None:
    """Before anything is drawn."""
    _widgets()
    if "ax" in keywords:
        raise TypeError("interact makes its own figure, and takes no ax")


def _widgets() -> Any:
    try:
        return import_module("ipywidgets")
    except ImportError as error:
        raise ImportError(
            "sliders need ipywidgets, of eno's extra 'notebook': pip install ipywidgets"
        ) from error


def frame_slider(book: Flipbook) -> Any:
    widgets = _widgets()
    slider = widgets.IntSlider(0, 0, len(book.frames) - 1, description="frame")
    slider.continuous_update = False

    def draw() -> Figure:
        book.show(slider.value)
        return book.figure

    return _redrawn(draw, [slider], slider)


def state_sliders(sides: Mapping[str, Mapping[str, Slider]], draw: Callable[..., Figure]) -> Any:
    """A column of sliders for each side. `draw` takes a list of values from each."""
    widgets = _widgets()
    columns = [
        [
            widgets.FloatSlider(
                value=slider.value,
                min=slider.lowest,
                max=slider.highest,
                step=slider.step,
                description=f"{side} {name}",
                readout_format=".4g",
                continuous_update=False,
                style={"description_width": "8em"},
                layout={"width": "26em"},
            )
            for name, slider in sliders.items()
        ]
        for side, sliders in sides.items()
    ]
    return _redrawn(
        lambda: draw(*([slider.value for slider in column] for column in columns)),
        [slider for column in columns for slider in column],
        widgets.HBox([widgets.VBox(column) for column in columns]),
    )


def _redrawn(draw: Callable[[], Figure], sliders: Sequence[Any], controls: Any) -> Any:
    """The controls, over a line for any error, over the picture."""
    widgets = _widgets()
    image, message = widgets.Image(value=_png(draw), format="png"), widgets.HTML()
    image.layout.object_fit = "contain"

    def update(change: object) -> None:
        try:
            image.value, message.value = _png(draw), ""
        except (ValueError, SolverError) as error:  # a notebook would only log it
            message.value = f"<b>{escape(str(error))}</b>"
        image.layout.visibility = "hidden" if message.value else "visible"

    for slider in sliders:
        slider.observe(update, "value")
    return widgets.VBox([controls, message, image], layout={"align_items": "flex-start"})


def _png(draw: Callable[[], Figure]) -> bytes:
    with pyplot.ioff():
        figure, file = draw(), BytesIO()
    pyplot.close(figure)
    figure.savefig(file, format="png")
    return file.getvalue()
