"""Passes solutions to the plots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array
from .._physics.problem import Problem
from .._plots import animation
from .._plots import solution as plots
from .._plots.snapshot import Snapshot
from .._plots.solution import save_picture as save_picture
from .._solver.solution import Solution
from .fields import Fields

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Where = Mapping[str, float] | str | None


def as_snapshot(solution: Solution) -> Snapshot:
    problem, grid, equation = solution.problem, solution.grid, solution.problem.equation

    def exact(field: str, points: Sequence[Array]) -> Array:
        values = problem._exact_at(solution.t)(*points)
        primitive = equation._stack("exact", values, points[0].shape, grid._dims)
        with np.errstate(divide="ignore", invalid="ignore"):  # it may have a vacuum
            placed = equation._at(points)
            return placed._field(field, placed._conserved(primitive), grid._derivative)

    return Snapshot(grid, solution.t, Fields(solution), None if problem.exact is None else exact)


def plot(
    solution: Solution,
    field: str | None,
    kind: str | None,
    ax: Axes | None,
    at: Where,
    style: dict[str, Any],
) -> Axes:
    field = solution.problem._field_name(field)
    return plots.plot(as_snapshot(solution), field, kind, ax, at, style)


def animate(
    solution: Solution,
    field: str | None,
    kind: str | None,
    at: Where,
    fps: float,
    style: dict[str, Any],
) -> animation.Animation:
    field, frames = solution.problem._field_name(field), list(solution.frames)
    if not frames:
        raise ValueError(
            "there are no frames to animate: solve with save_at=np.linspace(0, t_end, 40)"
        )
    frames += [solution] * (solution.t > frames[-1].t)
    return animation.animate(list(map(as_snapshot, frames)), field, kind, at, fps, style)


def check_picture(path: Path, problem: Problem, kind: str | None, film: bool = False) -> None:
    fields = problem.equation._fields(problem.grid._dims)
    plots.check_picture(path, problem.grid, fields, kind, film)
