"""Opens result files and checkpoints."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._checks import Array, finite_array, instance, rising
from .._equations.base import Equation
from .._grids.base import BaseGrid
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid
from .._problem import Problem
from .._scheme import Scheme
from .._solution import Solution
from . import as_path, layout, need
from .settings import rebuild


class RefusedError(ValueError):
    """A file that is sound, but not what was asked for."""


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The file and its settings. Whatever goes wrong in the block is put down to the file."""
    h5py = need("h5py")
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path}")
    with path.open("rb") as raw:  # so that a lack of permission is not taken for damage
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
    for name in file:  # HDF5 could otherwise be made to read any other file
        if not isinstance(file.get(name, getlink=True), h5py.HardLink) or (
            getattr(file[name], "external", None) or getattr(file[name], "is_virtual", False)
        ):
            raise RefusedError(f"refers to other files for {name!r}")


def load(path: str | os.PathLike[str]) -> Solution:
    """Read a NetCDF file that eno wrote, with all its finished frames.

    The file holds no code, and none is run. The `Solution` has its fields and plots, and its
    problem has its equation, grid and boundaries, but none of the functions that it was given.
    """
    with opened(as_path("path", path)) as (file, settings):
        problem, scheme = _problem(file, settings), rebuild(settings["scheme"])
        instance("the scheme", scheme, Scheme, "a scheme")
        stepping = {key: settings.get(key) for key in ("stepper", "cfl", "dt")}
        own_primitives = getattr(problem.equation, "primitives", None) is not None
        times, records = file["time"][:], []
        for k in np.flatnonzero(np.isfinite(times)).tolist():
            state = np.asarray(file["state"][k], dtype=float)
            if state.shape != (problem._variables, *problem.grid.shape):
                raise ValueError(f"a state of shape {state.shape} does not fit the grid")
            stats = {name: int(file[name][k]) for name in layout.STATS}
            parts = (problem, scheme, float(times[k]), int(file["steps"][k]), state, stats)
            stored = {
                f: file[name][k]
                for f, name in settings["fields"].items()
                if own_primitives and name in file
            }
            records.append(_Loaded(*parts, _stepping=stepping, _stored=stored))
        if not records:
            raise RefusedError("has no finished frame")
        return replace(records[-1], frames=tuple(records[: len(settings["frame_times"])]))


@dataclass(frozen=True, eq=False, repr=False)
class _Loaded(Solution):
    """A user's own primitives cannot be worked out without the user's functions."""

    _stored: Mapping[str, Array] = field(default_factory=dict)

    def _field(self, name: str, state: Array, grid: BaseGrid) -> Array:
        if name in self._stored:
            return np.array(self._stored[name])
        return super()._field(name, state, grid)


def _problem(file: Any, settings: dict[str, Any]) -> Problem:
    equation = rebuild(settings["equation"])
    instance("the equation", equation, Equation, "an equation")
    parts = {name: rebuild(settings[name]) for name in ("initial", "boundary", "source")}
    return Problem._unchecked(
        equation=equation, grid=_grid(file), t_end=float(settings["t_end"]), exact=None, **parts
    )


def _grid(file: Any) -> BaseGrid:
    solid = file["solid"][...]
    if "x_nodes" in file:
        grid = CurvilinearGrid.from_nodes(file["x_nodes"][...], file["y_nodes"][...], solid=solid)
        grid._adopt(*(finite_array(name, file[name][...]) for name in ("volume", "x", "y")))
        return grid
    axes = [
        (
            rising("edges", file[f"{x}_edges"][:]),
            *(finite_array(x, file[name][:]) for name in (x, f"{x}_widths")),
        )
        for x in "xyz"[: solid.ndim]
    ]
    if any(not len(edges) - 1 == len(middles) == len(widths) for edges, middles, widths in axes):
        raise ValueError("the coordinates differ in length")
    return Grid._of_axes(axes, solid)
