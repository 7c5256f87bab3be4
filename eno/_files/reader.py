"""Opens result files and checkpoints."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core import interrupts
from .._core.checks import Array, finite_array, rising
from .._grids.base import BaseGrid
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid
from .._grids.sections import Section, StoredArea
from . import checksums, layout, need


class RefusedError(ValueError):
    """A file that is sound, but not what was asked for."""


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The file and its settings. Whatever goes wrong in the block is put down to the file."""
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path}")
    # Opened here, so that a lack of permission is not taken for damage, and no lock is needed.
    with interrupts.postponed(), path.open("rb") as raw:
        h5py = need("h5py")
        try:
            with h5py.File(raw, "r") as file:
                _check_format(h5py, file)
                yield file, json.loads(text(file, "eno_settings"))
        except RefusedError as error:
            raise ValueError(f"{path} {error}") from None
        except MemoryError:
            raise
        except Exception as error:
            raise ValueError(
                f"{path} is truncated, corrupt or not a file of eno's "
                f"({type(error).__name__}: {error})"
            ) from None


def text(file: Any, name: str) -> str:
    value = np.ravel(file.attrs[name])[0]
    return value.decode() if isinstance(value, bytes) else str(value)


def _check_format(h5py: Any, file: Any) -> None:
    if "eno_format" not in file.attrs:
        raise RefusedError("was not written by eno: it has no attribute eno_format")
    version = int(np.ravel(file.attrs["eno_format"])[0])
    if version > layout.FORMAT:
        raise RefusedError(
            f"has format {version}, from eno {text(file, 'eno_version')}; this eno reads up to "
            f"format {layout.FORMAT}, so upgrade it"
        )
    # HDF5 before 2.0 crashes if it sorts a damaged list of names, so walk that list unsorted first.
    file.id.links.iterate(lambda name: None, order=h5py.h5.ITER_NATIVE)
    for name in file:  # HDF5 could otherwise be made to read any other file
        if not isinstance(file.get(name, getlink=True), h5py.HardLink) or (
            getattr(file[name], "external", None) or getattr(file[name], "is_virtual", False)
        ):
            raise RefusedError(f"refers to other files for {name!r}")


def checked_variables(file: Any) -> dict[str, str]:
    """What the checksums cover. Nothing, if there are none, or another program dropped a part."""
    if "checksum" not in file or "of_file" not in file["checksum"].attrs:
        return {}
    covered = {key: text(file["checksum"], key) for key in ("of_file", "of_record")}
    return covered if all(name in file for name in " ".join(covered.values()).split()) else {}


def check_records(file: Any) -> None:
    if not (covered := checked_variables(file)):
        return
    finished = np.flatnonzero(~np.isnan(file["time"][:])).tolist()
    found = checksums.of_records(text(file, "eno_settings"), file, covered, finished)
    stored = file["checksum"][:]
    if damaged := [k for k, crc in zip(finished, found, strict=True) if crc != stored[k]]:
        raise RefusedError(
            f"is corrupt, or was edited: {len(damaged)} of its {len(finished)} records do not "
            f"match their checksums, from number {damaged[0]} to {damaged[-1]}. xarray can drop "
            "those records, or the variable `checksum`"
        )


class Frame(NamedTuple):
    t: float
    steps: int
    state: Array
    stats: dict[str, int]
    fields: dict[str, Array]


def frames_of(file: Any, shape: tuple[int, ...], fields: Mapping[str, str]) -> list[Frame]:
    """The finished ones. `fields` are those to read, each with its name in the file."""
    times, frames = file["time"][:], []
    for k in np.flatnonzero(np.isfinite(times)).tolist():
        state = np.asarray(file["state"][k], dtype=float)
        if state.shape != shape:
            raise ValueError(f"a state of shape {state.shape} does not fit the grid")
        stats = {name: int(file[name][k]) for name in layout.STATS}
        stored = {field: file[name][k] for field, name in fields.items() if name in file}
        frames.append(Frame(float(times[k]), int(file["steps"][k]), state, stats, stored))
    if not frames:
        raise RefusedError("has no finished frame")
    return frames


def residuals_of(file: Any) -> tuple[float, ...]:
    """Those of a steady run. A field of that name has more dimensions."""
    if "residuals" not in file or file["residuals"].ndim != 1:
        return ()
    return tuple(finite_array("residuals", file["residuals"][:]).tolist())


def of_cells(file: Any, name: str, grid: BaseGrid) -> Array:
    values = finite_array(name, file[name][...])
    if values.shape != grid.shape:
        raise ValueError(f"{name} of shape {values.shape} does not fit the grid")
    return values


def grid_of(file: Any, geometry: str | None) -> BaseGrid:
    solid = file["solid"][...]
    if "x_nodes" in file:
        nodes = file["x_nodes"][...], file["y_nodes"][...]
        curved = CurvilinearGrid.from_nodes(*nodes, solid=solid, geometry=geometry)
        names = ("area", "x", "y", "volume") if geometry else ("volume", "x", "y")
        curved._adopt(*(of_cells(file, name, curved) for name in names))
        return curved
    axes = [
        (
            rising("edges", file[f"{x}_edges"][:]),
            *(finite_array(x, file[name][:]) for name in (x, f"{x}_widths")),
        )
        for x in "xyz"[: solid.ndim]
    ]
    if any(not len(edges) - 1 == len(middles) == len(widths) for edges, middles, widths in axes):
        raise ValueError("the coordinates differ in length")
    grid = Grid._of_axes(axes, solid)
    grid._set_section(geometry, None)
    if "area_edges" in file and file["area_edges"].ndim == 1:  # a field of version 1 has a time
        on_faces = finite_array("area_edges", file["area_edges"][:]).reshape(grid.shape[0] + 1)
        area = StoredArea(grid.edges[0], on_faces, of_cells(file, "area", grid))
        grid._section = Section(None, area)
    return grid
