"""Passes solutions to the files, and builds them from files."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.checks import Array, instance
from .._core.values import public
from .._files import as_path, checkpoint, exports, netcdf, reader
from .._files.result import Result
from .._files.settings import describe, rebuild

# A class that a file may name is known once its module is loaded.
from .._physics.equations import linear_system, scalar, shallow_water, user_law  # noqa: F401
from .._physics.equations.base import Equation
from .._physics.problem import Problem
from .._schemes import names, steppers  # noqa: F401
from .._schemes.base import Scheme
from .._schemes.classic import central, glimm, upwind  # noqa: F401
from .._solver.solution import Solution
from .fields import Fields

PathLike = str | os.PathLike[str]
_PARTS = ("boundary", "initial", "source", "stiff_source")


def as_result(solution: Solution) -> Result:
    problem = solution.problem._whole
    parts = {name: getattr(problem, name) for name in ("equation", *_PARTS)}
    parts |= {"geometry": problem.grid.geometry}
    settings = describe(parts | {"scheme": solution.scheme} | dict(solution._stepping))
    primitives = problem.equation._stored_fields(problem.grid._dims)

    def at_its_time(frame: Solution) -> Result:
        return Result(
            frame.grid,
            frame.t,
            frame.steps,
            frame.stats,
            frame.state,
            Fields(frame),
            primitives,
            None if problem._bed is None else frame.problem._auxiliary(frame.scheme._averaged)[0],
            settings,
            problem.t_end,
            frame._communicator,
            tuple(map(at_its_time, frame.frames)),
            frame.residuals,
        )

    return at_its_time(solution)


def save(solution: Solution, path: PathLike) -> None:
    path = as_path("path", path)
    exports.saver(path, solution._communicator.size)(as_result(solution), path)


def to_xarray(solution: Solution) -> Any:
    return netcdf.to_xarray(as_result(solution))


def write_checkpoint(
    path: PathLike, solution: Solution, covered: tuple[float, float] | None, memo: dict[str, Any]
) -> None:
    checkpoint.write(as_path("path", path), as_result(solution), _initial(solution), covered, memo)


def read_checkpoint(path: PathLike, like: Solution) -> checkpoint.Restart:
    return checkpoint.read(as_path("path", path), as_result(like), _initial(like))


def _initial(solution: Solution) -> Array:
    typical = solution.problem._typical
    return np.vstack([typical.states, np.nan_to_num(typical.tracers)])


@public
def load(path: str | os.PathLike[str]) -> Solution:
    """Read a NetCDF file that eno wrote, with all its finished frames.

    The file holds no code, and none is run. The `Solution` has its fields and plots, and its
    problem has its equation, grid and boundaries, but none of the functions that it was given.
    """
    with reader.opened(as_path("path", path)) as (file, settings):
        problem, scheme = _problem(file, settings), rebuild(settings["scheme"])
        instance("the scheme", scheme, Scheme, "a scheme")
        stepping = {key: settings.get(key) for key in ("stepper", "cfl", "dt")}
        own_primitives = getattr(problem.equation, "primitives", None) is not None
        shape = (problem._variables, *problem.grid.shape)
        records = [
            Solution(problem, scheme, t, steps, state, stats, _stepping=stepping, _stored=fields)
            for t, steps, state, stats, fields in reader.frames_of(
                file, shape, settings["fields"] if own_primitives else {}
            )
        ]
        frames = tuple(records[: np.isfinite(file["time"][: len(settings["frame_times"])]).sum()])
        last = max(reversed(records), key=lambda record: record.t)
        return replace(last, frames=frames, residuals=reader.residuals_of(file))


def _problem(file: Any, settings: dict[str, Any]) -> Problem:
    equation = rebuild(settings["equation"])
    instance("the equation", equation, Equation, "an equation")
    parts = {name: rebuild(settings.get(name)) for name in _PARTS}
    grid, t_end = reader.grid_of(file, settings.get("geometry")), float(settings["t_end"])
    if getattr(equation, "bed", None) is not None:
        equation = replace(equation, bed=reader.of_cells(file, "bed", grid))
    return Problem._unchecked(equation=equation, grid=grid, t_end=t_end, exact=None, **parts)
