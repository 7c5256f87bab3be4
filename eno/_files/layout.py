"""The variables of a result file, as docs/files.md describes them."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.config import __version__
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid

if TYPE_CHECKING:
    from .._grids.base import BaseGrid
    from .result import Result

FORMAT = 2
STATS = ("evaluations", "order_reductions", "flux_blends", "retries")
_RESERVED = re.compile(
    r"[xyzij](_edges?|_widths|_nodes?)?|time|steps|state|variable|solid|volume|area(_edges)?"
    r"|residuals|iteration|checksum"
)


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: Any


Variables = dict[str, Variable]


def cell_dims(grid: BaseGrid) -> tuple[str, ...]:
    return tuple("xyz"[: grid._dims] if isinstance(grid, Grid) else "ij")


def of_axes(grid: BaseGrid) -> Variables:
    """What is small enough for every rank to know."""
    if not isinstance(grid, Grid):
        return {}
    variables = {}
    for x, middles, edges, widths in zip(
        cell_dims(grid), grid._middles, grid.edges, grid._widths, strict=True
    ):
        variables[x] = Variable((x,), middles)
        variables[f"{x}_edges"] = Variable((f"{x}_edge",), edges)
        variables[f"{x}_widths"] = Variable((x,), widths)
    if grid._section is not None and grid.geometry is None:
        variables["area"] = Variable(("x",), grid._mean_areas())
        variables["area_edges"] = Variable(("x_edge",), grid._section.at(grid.edges[0]))
    return variables


def of_history(result: Result) -> Variables:
    """What a steady run adds."""
    residuals = Variable(("iteration",), np.array(result.residuals))
    return {"residuals": residuals} if result.residuals else {}


def of_cells(result: Result) -> Variables:
    grid = result.grid
    dims = cell_dims(grid)
    variables = {"solid": Variable(dims, grid.solid.astype(np.int8))}
    if result.bed is not None:
        variables["bed"] = Variable(dims, result.bed)
    if not isinstance(grid, Grid) or grid._section is not None:
        variables["volume"] = Variable(dims, grid.volumes)
    if isinstance(grid, CurvilinearGrid):
        if grid._section is not None:
            variables["area"] = Variable(dims, grid._areas)
        for x, centers, nodes in zip("xy", grid.centers, grid.nodes, strict=True):
            variables[x] = Variable(dims, centers)
            variables[f"{x}_nodes"] = Variable(("i_node", "j_node"), nodes)
    return variables


def field_names(result: Result) -> dict[str, str]:
    """For each primitive variable, a name that NetCDF allows and that nothing else has."""
    names: dict[str, str] = {}
    for field in result.primitives:
        name = re.sub(r"^(?=[\d_])", "q", re.sub(r"\W", "_", field, flags=re.ASCII))[:100]
        while _RESERVED.fullmatch(name) or name in STATS or name in names.values():
            name += "_"
        names[field] = name
    return names


def of_frame(result: Result, with_fields: bool = True) -> Variables:
    """Without their first dimension, time."""
    dims = cell_dims(result.grid)
    variables = {"state": Variable(("variable", *dims), result.state)}
    for field, name in field_names(result).items() if with_fields else ():
        variables[name] = Variable(dims, result.fields[field])
    return variables


def of_clock(result: Result) -> dict[str, Any]:
    """The time comes last: once it is written, the frame counts."""
    counts = {"steps": result.steps} | {name: result.stats.get(name, 0) for name in STATS}
    return {name: np.int64(n) for name, n in counts.items()} | {"time": np.float64(result.t)}


def attributes(result: Result, frame_times: Sequence[float]) -> dict[str, Any]:
    header = {
        "t_end": result.t_end,
        "frame_times": list(frame_times),
        "fields": field_names(result),
    }
    return {
        "eno_format": FORMAT,
        "eno_version": __version__,
        "eno_kind": "result",
        "eno_settings": json.dumps(result.settings | header),
    }


def record_times(frame_times: Sequence[float], end: float) -> list[float]:
    """The frames, and then the end unless it is the last of them."""
    return [*frame_times, *[end] * (not frame_times or frame_times[-1] != end)]


def records(result: Result) -> list[Result]:
    count = len(record_times([frame.t for frame in result.frames], result.t))
    return [*result.frames, result][:count]


def coordinates(grid: BaseGrid) -> list[str]:
    """The variables, other than the dimensions' own, that locate a cell."""
    return [] if isinstance(grid, Grid) else ["x", "y"]
