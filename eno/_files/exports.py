"""The kinds of file that a result can be saved as."""

from __future__ import annotations

import csv
import math
import shutil
from collections.abc import Callable
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._core.checks import one_of
from .._core.drafts import drafting
from .._core.memory import in_units
from .._grids.base import AXES
from .._grids.cartesian import Grid
from . import layout, need, netcdf, vtk

if TYPE_CHECKING:
    from .result import Result


def saver(path: Path, ranks: int) -> Callable[[Result, Path], None]:
    """The function that writes this kind of file. It raises now if that could not work."""
    kind = one_of("kind of file", path.suffix, _SAVERS)
    if kind != ".nc" and ranks > 1:
        raise ValueError(f"several ranks write .nc files only; for {kind}, gather() or load it")
    for module in {".nc": ["h5py", "h5netcdf"], ".csv": []}.get(kind, ["pyevtk"]):
        need(module)
    return _SAVERS[kind]


def check_output(path: Path, like: Result, records: int) -> None:
    """Raise now if so many records could not be written at the end of a run, or during it."""
    kind, rows = path.suffix.lower(), len(like.fields)
    if kind == ".pvd":
        vtk.check_pvd(path)
    elif kind == ".vts":
        records = 1
    elif kind == ".nc":
        rows = len(like.state) + len(like.primitives)
    needed = 8 * rows * records * math.prod(like.grid._whole.shape)
    disk = shutil.disk_usage(path.resolve().parent)
    reused = 512 * getattr(path.stat(), "st_blocks", 0) if kind == ".nc" and path.exists() else 0
    if disk.total and needed > disk.free + reused:  # some file systems report no size
        raise OSError(
            f"cannot write {path}: {records} frames need about {in_units(needed)}, but its disk "
            f"has {in_units(disk.free)} free"
        )


def _save_csv(result: Result, path: Path) -> None:
    # A spreadsheet would take a name that starts so for a formula.
    names = ["'" * (name.lstrip()[0] in "=+-@") + name for name in result.fields]
    grid = result.grid
    places = dict(zip(AXES, grid.centers, strict=False))
    if not isinstance(grid, Grid):
        places |= dict(zip("ij", np.indices(grid.shape), strict=True))
    with drafting(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["t", *places, *names])
        for frame in layout.records(result):
            columns = [x.ravel().tolist() for x in (*places.values(), *frame.fields.values())]
            writer.writerows(zip(repeat(frame.t), *columns))


_SAVERS = {".nc": netcdf.save, ".vts": vtk.save_vts, ".pvd": vtk.save_pvd, ".csv": _save_csv}
