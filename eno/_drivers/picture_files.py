"""Writes pictures and films. An earlier file stays until the new one is whole."""

from __future__ import annotations

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .._core.checks import one_of
from .._core.drafts import check_writable, drafting
from .._files import as_path
from .._plots.animation import Flipbook

# isort: split
# The import of the plots has explained a missing matplotlib.
from matplotlib import pyplot
from matplotlib.animation import FuncAnimation, HTMLWriter, writers
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

_WRITERS = {
    **dict.fromkeys(("gif", "webp", "apng"), "pillow"),
    "html": "html",
    **dict.fromkeys(("mp4", "m4v", "mov", "mkv", "avi", "webm", "mpg", "mpeg", "ogv"), "ffmpeg"),
}


class Animation(FuncAnimation):
    """It plays in a notebook, and chooses its writer by the file's suffix."""

    def __init__(self, book: Flipbook, **options: Any) -> None:
        self._fps = 1000 / options["interval"]
        super().__init__(book.figure, book.show, len(book.frames), **options)

    def _repr_html_(self) -> str:
        return self.to_jshtml()

    def save(self, filename: Any, writer: Any = None, *arguments: Any, **options: Any) -> None:
        path = as_path("filename", filename)
        if writer is None:
            writer = "pillow" if path.suffix.lower() == ".png" else _writer_for(path)
            if writer == "html" and not arguments:  # in one file, with its frames
                writer = HTMLWriter(options.pop("fps", self._fps), embed_frames=True)
        elif writer == "pillow":
            formats = [name for name, known in _WRITERS.items() if known == writer]
            one_of("format for pillow", path.suffix[1:], [*formats, "png", "tif", "tiff", "pdf"])
        elif isinstance(writer, str) and not writers.is_available(writer):
            one_of("writer", writer, writers.list())
        check_writable(path)
        # Under its own name, since an HTML page refers by that to its folder of frames.
        with TemporaryDirectory() as folder:
            super().save(Path(folder, path.name), writer, *arguments, **options)
            for frames in filter(Path.is_dir, Path(folder).iterdir()):  # of an HTML page
                shutil.copytree(frames, path.with_name(frames.name), dirs_exist_ok=True)
            with drafting(path) as draft:
                shutil.copyfile(Path(folder, path.name), draft)

    def __del__(self) -> None:
        """Unlike matplotlib's, it does not warn if it was never played."""


def is_film(path: Path) -> bool:
    """A .webp file may be either, and is taken for a still."""
    return path.suffix[1:].lower() in _WRITERS.keys() - {"webp"}


def check_file(path: Path, film: bool = False) -> None:
    """Before any work, see that a picture or a film of this name can be saved."""
    if film:
        _writer_for(path)
    else:
        name, trial = _picture_format(path), Figure(figsize=(0.2, 0.2))
        trial.text(0, 0, "x")
        try:
            trial.savefig(BytesIO(), format=name)
        except Exception as error:  # such as a missing LaTeX or codec
            raise ValueError(f"cannot write {path} on this machine: {error}") from None
    check_writable(path)


def save_picture(path: Path, figure: Figure | None = None) -> None:
    """Save a figure, by default the current one, and close it."""
    figure = figure or pyplot.gcf()
    try:
        name = _picture_format(path)
        with drafting(path) as draft:
            figure.savefig(draft, format=name, dpi=150)
    finally:
        pyplot.close(figure)


def _picture_format(path: Path) -> str:
    return one_of("picture format", path.suffix[1:], FigureCanvasBase.get_supported_filetypes())


def _writer_for(path: Path) -> str:
    writer = _WRITERS[one_of("film format", path.suffix[1:], _WRITERS)]
    if not writers.is_available(writer):
        raise ValueError(f"a {path.suffix} film needs the program {writer}; a .gif needs none")
    return writer
