"""The variables of a result file, as docs/files.md describes them."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._config import __version__
from .._grids.cartesian import Grid
from .settings import describe

if TYPE_CHECKING:
    from .._grids.base import BaseGrid
    from .._solution import Solution

FORMAT = 1
STATS = ("evaluations", "order_reductions", "flux_blends", "retries")
_RESERVED = re.compile(r"[xyzij](_edges?|_widths|_nodes?)?|time|steps|state|variable|solid|volume")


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
    return variables


def of_cells(grid: BaseGrid) -> Variables:
    dims = cell_dims(grid)
    variables = {"solid": Variable(dims, grid.solid.astype(np.int8))}
    if not isinstance(grid, Grid):
        variables["volume"] = Variable(dims, grid.volumes)
        for x, centers, nodes in zip("xy", grid.centers, grid.nodes, strict=True):
            variables[x] = Variable(dims, centers)
            variables[f"{x}_nodes"] = Variable(("i_node", "j_node"), nodes)
    return variables


def field_names(solution: Solution) -> dict[str, str]:
    """For each primitive variable, a name that NetCDF allows and that nothing else has."""
    names: dict[str, str] = {}
    for field in solution.problem.equation._names(solution.grid._dims):
        name = re.sub(r"^(?=[\d_])", "q", re.sub(r"\W", "_", field, flags=re.ASCII))[:100]
        while _RESERVED.fullmatch(name) or name in STATS or name in names.values():
            name += "_"
        names[field] = name
    return names


def of_frame(solution: Solution, with_fields: bool = True) -> Variables:
    """Without their first dimension, time."""
    dims = cell_dims(solution.grid)
    variables = {"state": Variable(("variable", *dims), solution.state)}
    for field, name in field_names(solution).items() if with_fields else ():
        variables[name] = Variable(dims, solution[field])
    return variables


def of_clock(solution: Solution) -> dict[str, Any]:
    """The time comes last: once it is written, the frame counts."""
    counts = {"steps": solution.steps} | {name: solution.stats.get(name, 0) for name in STATS}
    return {name: np.int64(n) for name, n in counts.items()} | {"time": np.float64(solution.t)}


def settings_of(solution: Solution) -> dict[str, Any]:
    problem = solution.problem._whole
    parts = {name: getattr(problem, name) for name in ("equation", "boundary", "initial", "source")}
    described: dict[str, Any] = describe(
        parts | {"scheme": solution.scheme} | dict(solution._stepping)
    )
    return described


def attributes(solution: Solution, frame_times: Sequence[float]) -> dict[str, Any]:
    header = {
        "t_end": solution.problem.t_end,
        "frame_times": list(frame_times),
        "fields": field_names(solution),
    }
    return {
        "eno_format": FORMAT,
        "eno_version": __version__,
        "eno_kind": "result",
        "eno_settings": json.dumps(settings_of(solution) | header),
    }


def record_times(frame_times: Sequence[float], end: float) -> list[float]:
    """The frames, and then the end unless it is the last of them."""
    return [*frame_times, *[end] * (not frame_times or frame_times[-1] != end)]


def records(solution: Solution) -> list[Solution]:
    count = len(record_times([frame.t for frame in solution.frames], solution.t))
    return [*solution.frames, solution][:count]


def coordinates(grid: BaseGrid) -> list[str]:
    """The variables, other than the dimensions' own, that locate a cell."""
    return [] if isinstance(grid, Grid) else ["x", "y"]
