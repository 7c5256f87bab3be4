"""`eno plot`, and the other commands' pictures. matplotlib is optional, so it is imported late."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, number, one_of
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._solver.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._files.csv_frames import Frame
    from .._plots.snapshot import Snapshot

_FRAME_MILLISECONDS = 1000 / 12


def check(path: Path | None, film: bool = False) -> None:
    """Before any work, see that the picture, if one is asked for, can be saved."""
    if path is not None:
        from .._drivers.plotting import check_picture

        check_picture(path, film=film)


def check_view(problem: Problem, scheme: Scheme, kind: str | None, at: Any) -> None:
    """Before a run, see that its result can be drawn in this way."""
    from .._drivers.plotting import as_snapshot
    from .._plots.solution import checked_kind
    from .._plots.views import view_of

    blank = np.broadcast_to(1.0, (problem._variables, *problem.grid.shape))
    snapshot = as_snapshot(Solution(problem, scheme, 0.0, 0, blank, {}))
    checked_kind(snapshot.fields, view_of(snapshot, at), kind)


def save(path: Path | None, figure: Figure | None = None) -> None:
    if path is not None:
        from .._drivers.plotting import save_picture

        save_picture(path, figure)
        print(f"wrote {path}")


def limits(options: Namespace) -> dict[str, Any]:
    return {"xlim": options.xlim, "ylim": options.ylim}


def field_names(given: Sequence[str], fields: Iterable[str]) -> list[str]:
    """From each --field, which is a name or several between commas. The default is the first."""
    known = {name.lower(): name for name in fields}
    names = [x for text in given for x in ([text] if text.lower() in known else text.split(","))]
    return [known[one_of("field", name, known)] for name in names or list(known)[:1]]


def plot(options: Namespace) -> None:
    """Draw a result file, as a picture or a film."""
    from .._drivers.picture_files import Animation, is_film
    from .._plots import solution as plots
    from .._plots.animation import Flipbook
    from .._plots.views import view_of

    files, picture = options.files, options.to or options.files[0].with_suffix(".png")
    if (film := is_film(picture)) and (options.time is not None or len(files) > 1):
        raise ValueError("a film shows every frame of one file, and takes no --time")
    check(picture, film)
    names, axes = options.field, None
    for file in files:
        frames = _frames_in(file)
        names = field_names(names, frames[0].fields)
        if film:
            if len(frames) == 1:
                raise ValueError(f"{file} has one frame; for a film, run with --save-every")
            book = Flipbook(frames, names, options.kind, None, options.at, limits(options))
            Animation(book, interval=_FRAME_MILLISECONDS).save(picture)
            print(f"wrote {picture}")
            return
        wanted = frames[-1].t if options.time is None else number("--time", options.time)
        frame = min(frames, key=lambda frame: abs(frame.t - wanted))
        if len(files) > 1 and view_of(frame, options.at).grid._dims > 1:
            raise ValueError("only profiles can be overlaid; choose one with --at, as in --at y=0")
        style = {"label": f"{file}, t = {frame.t:.4g}".replace("$", r"\$")} if files[1:] else {}
        axes = plots.plot(frame, names, options.kind, axes, options.at, style | limits(options))
    save(picture)


def _frames_in(path: Path) -> list[Snapshot]:
    from .._drivers.plotting import as_snapshot
    from .._drivers.saving import load
    from .._files.csv_frames import read_frames

    if path.suffix.lower() in (".vts", ".pvd"):
        raise ValueError(f"{path} is for ParaView; eno plot reads .nc and .csv files")
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return list(map(_of_csv, read_frames(path)))
    solution = load(path)
    earlier = [frame for frame in solution.frames if frame.t < solution.t]
    return list(map(as_snapshot, [*earlier, solution]))


def _of_csv(frame: Frame) -> Snapshot:
    from .._grids.interpolation import interpolate
    from .._plots.snapshot import Snapshot

    grid = frame.grid

    def sample(field: str, points: Sequence[Array]) -> Array:
        values, found = interpolate(
            grid, frame.fields[field], np.array(points), [False] * grid._dims, []
        )
        return np.where(found, values, np.inf)

    traits = {"cells": " x ".join(map(str, grid.shape)) + " cells"}
    return Snapshot(grid, frame.t, frame.fields, None, sample, traits.copy, False)
