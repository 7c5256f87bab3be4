"""Checkpoints: a result file of one record, with all else that the next step depends on."""

from __future__ import annotations

import json
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.checks import Array
from . import layout
from .netcdf import Writer
from .reader import RefusedError, check_records, opened, residuals_of, text
from .settings import differences

if TYPE_CHECKING:
    from .._grids.base import BaseGrid
    from .result import Result


_GRID = {"x_edges": "grid", "y_edges": "grid", "z_edges": "grid", "x_nodes": "grid",
         "y_nodes": "grid", "solid": "solid", "area_edges": "area"}  # fmt: skip
_ROUND_OFF = 1e-11  # of the largest value


class Origin(NamedTuple):
    """What a run began with."""

    typical: Array  # some of its states, with each variable's extremes
    digests: dict[str, list[list[float]]]  # for each row of a field: sums, and their tolerance


class Restart(NamedTuple):
    state: Array
    t: float
    steps: int
    stats: dict[str, int]
    covered: list[float] | None  # the range of a scalar law's CriticalPointTable
    memo: dict[str, Any]  # how far a steady run has come
    residuals: tuple[float, ...]


def write(
    path: Path,
    result: Result,
    origin: Origin,
    covered: tuple[float, float] | None,
    memo: dict[str, Any],
) -> None:
    restart = {
        "t": result.t,
        "steps": result.steps,
        "stats": result.stats,
        "covered": covered,
        "memo": memo,
        "residuals_crc32": _crc32(result.residuals),
        "run": _run_of(result, origin.typical),
        "digests": origin.digests,
        "checksum": _checksum(result, result.state),
    }
    header = json.dumps(restart)
    attributes = layout.attributes(result, []) | {
        "eno_kind": "checkpoint",
        "eno_restart": header,
        "eno_restart_crc32": zlib.crc32(header.encode()),
    }
    writer = Writer(path, result.communicator, with_fields=False)
    with writer.creating(result, 1, attributes):
        writer.write(0, result)


def read(path: Path, like: Result, origin: Origin) -> Restart:
    """This rank's part, if the file is whole and comes from a run like this one."""
    run = _run_of(like, origin.typical)

    def own_part() -> tuple[dict[str, Any], Array]:
        with opened(path) as (file, _):
            if text(file, "eno_kind") != "checkpoint":
                raise RefusedError("is a result, not a checkpoint; eno.load reads it")
            header = text(file, "eno_restart")
            if zlib.crc32(header.encode()) != np.ravel(file.attrs["eno_restart_crc32"])[0]:
                raise RefusedError("is corrupt: its header does not match its checksum")
            restart = json.loads(header)
            if found := list(differences(restart["run"], run)):
                raise RefusedError("belongs to another run: " + "; ".join(found))
            if moved := moved_parts(file, like):
                check_records(file)
            if moved := moved or _changed(restart.get("digests", {}), origin.digests):
                raise RefusedError(f"belongs to another run: its {' and '.join(moved)} changed")
            restart = {"memo": {}} | restart | {"residuals": residuals_of(file)}
            if _crc32(restart["residuals"]) != restart.get("residuals_crc32", 0):
                raise RefusedError("is corrupt: its residuals do not match their checksum")
            cells = tuple(slice(r.start, r.stop) for r in like.grid._index)
            return restart, np.asarray(file["state"][(0, slice(None), *cells)]).reshape(
                like.state.shape
            )

    restart, state = like.communicator.together(own_part)
    if _checksum(like, state) != restart["checksum"]:
        raise ValueError(f"{path} is corrupt: its state does not match its checksum")
    return Restart(state, *(restart[key] for key in Restart._fields[1:]))


def moved_parts(file: Any, like: Result) -> list[str]:
    """What differs, by more than round-off, between this rank's part of the grid and a file's."""
    grid, moved = like.grid, set[str]()
    whole, own = layout.of_axes(grid._whole), layout.of_cells(like)
    for name in _GRID.keys() & (whole | own).keys():
        values = (whole | own)[name].values
        starts = [0] if name in whole else [cells.start for cells in grid._index]
        block = tuple(slice(k, k + n) for k, n in zip(starts, values.shape, strict=True))
        tolerance = _ROUND_OFF * np.abs(values).max()
        if name not in file or not np.allclose(file[name][block], values, 0, tolerance):
            moved.add(_GRID[name])
    return sorted(moved)


def _changed(stored: dict[str, Any], present: dict[str, Any]) -> list[str]:
    """A checkpoint of version 1 has no digests."""

    def agree(old: Array, new: Array) -> bool:
        return old.shape == new.shape and bool((abs(old - new)[:, :-1] <= new[:, -1:]).all())

    return [k for k in stored if not agree(np.array(stored[k]), np.array(present.get(k, ())))]


def _crc32(values: tuple[float, ...]) -> int:
    return zlib.crc32(np.array(values, dtype="<f8").tobytes())


def _run_of(result: Result, initial: Array) -> dict[str, Any]:
    """What must be the same for a run to go on, to the letter."""
    grid = result.grid
    # Rounded, so that another machine's sine does not make it another run.
    corners = [float(f"{x:.9g}") for x in _extent(result)]
    spans = [float(f"{x:.9g}") for x in np.ptp(initial, axis=1) + np.abs(initial).max(axis=1)]
    described = result.settings | {
        "grid": {
            "shape": list(grid._whole.shape),
            "kind": type(grid).__name__,
            "extent": corners,
            "checksum of the solid cells": _checksum(result, grid.solid[None].astype(float)),
        },
        "size of the initial data": spans,
    }
    run: dict[str, Any] = json.loads(json.dumps(described))
    return run


def _extent(result: Result) -> list[float]:
    """The largest of each coordinate and of its negative, and of the cells' volumes and theirs."""
    grid: BaseGrid = result.grid

    def own() -> list[float]:
        return [float(np.max(sign * x)) for x in (*grid.nodes, grid.volumes) for sign in (-1, 1)]

    largest = result.communicator.largest(own)
    size = max(map(abs, largest[:-2]))
    return [x if abs(x) > 1e-9 * size else 0.0 for x in largest[:-2]] + list(largest[-2:])


def _checksum(result: Result, values: Array) -> int:
    """A sum of a hash of each value and its place, so the same however the grid is shared out."""
    grid = result.grid
    shape = (len(values), *grid._whole.shape)

    def own() -> int:
        total = 0
        for row, part in enumerate(values):
            place = np.ravel_multi_index(np.ix_([row], *grid._index), shape)[0]
            mixed = place.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
            mixed += np.ascontiguousarray(part, dtype=float).view(np.uint64)
            for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
                mixed ^= mixed >> np.uint64(shift)
                mixed *= np.uint64(factor)
            total += int(mixed.sum())
        return total

    return sum(result.communicator.allgather(own)) % 2**64
