"""Passes solutions to the files, and builds them from files."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.checks import instance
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
from .._solver.digests import Digest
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
    path: PathLike,
    solution: Solution,
    digests: dict[str, Digest],
    covered: tuple[float, float] | None,
    memo: dict[str, Any],
) -> None:
    origin = _origin(solution, digests)
    checkpoint.write(as_path("path", path), as_result(solution), origin, covered, memo)


def read_checkpoint(
    path: PathLike, like: Solution, digests: dict[str, Digest]
) -> checkpoint.Restart:
    return checkpoint.read(as_path("path", path), as_result(like), _origin(like, digests))


def _origin(solution: Solution, digests: dict[str, Digest]) -> checkpoint.Origin:
    typical = solution.problem._typical
    return checkpoint.Origin(np.vstack([typical.states, np.nan_to_num(typical.tracers)]), digests)


@public
def load(path: str | os.PathLike[str]) -> Solution:
    """Read a NetCDF file that eno wrote, with all its finished frames.

    The file holds no code, and none is run. It may be the output of a run that is still going, or
    was killed, and it may be a checkpoint.

    Parameters
    ----------
    path : str or path
        A ".nc" file from `Solution.save` or from the `output` of `solve`.

    Returns
    -------
    Solution
        The latest state, with its `frames`, fields and plots. Its problem has its equation, grid
        and boundaries, but none of the functions that it was given, so it has no `error`.

    Raises
    ------
    ValueError
        If the file is truncated or damaged, is not eno's, or has a later format.

    See Also
    --------
    Simulation.restore : Go on from a checkpoint.

    Examples
    --------
    >>> import eno
    >>> eno.solve(eno.problems.sod(20), save_at=[0.1]).save("tube.nc")
    >>> solution = eno.load("tube.nc")
    >>> solution.t, solution.frames[0].t, solution["pressure"].shape
    (0.2, 0.1, (20,))
    """
    with reader.opened(as_path("path", path)) as (file, settings):
        reader.check_records(file)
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
        if np.ravel(file.attrs["eno_format"])[0] == 1:
            _check_version_1(file, settings["fields"], records)
        frames = tuple(records[: np.isfinite(file["time"][: len(settings["frame_times"])]).sum()])
        last = max(reversed(records), key=lambda record: record.t)
        return replace(last, frames=frames, residuals=reader.residuals_of(file))


def _check_version_1(file: Any, stored_as: dict[str, str], records: list[Solution]) -> None:
    """It has no checksums, but it holds its fields twice: as they are, and in the state."""
    for k, record in zip(np.flatnonzero(np.isfinite(file["time"][:])), records, strict=True):
        positive = record.problem.equation._positive
        for field in {record.fields[0], *positive} & stored_as.keys():
            values = record[field]
            stored = file[stored_as[field]][k] if stored_as[field] in file else values
            if (field in positive and (values == 0).any()) or not np.allclose(
                values, stored, 1e-3, 1e-9 * np.abs(np.nan_to_num(values)).max(), equal_nan=True
            ):
                raise ValueError(f"the {field} of record {k} is 0, or not that of its state")


def _problem(file: Any, settings: dict[str, Any]) -> Problem:
    equation = rebuild(settings["equation"])
    instance("the equation", equation, Equation, "an equation")
    parts = {name: rebuild(settings.get(name)) for name in _PARTS}
    grid, t_end = reader.grid_of(file, settings.get("geometry")), float(settings["t_end"])
    if getattr(equation, "bed", None) is not None:
        equation = replace(equation, bed=reader.of_cells(file, "bed", grid))
    return Problem._unchecked(equation=equation, grid=grid, t_end=t_end, exact=None, **parts)
