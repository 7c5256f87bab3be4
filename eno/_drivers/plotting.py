"""Passes solutions to the plots."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from .._core.checks import Array, number
from .._physics.problem import Problem
from .._plots import sliders
from .._plots import solution as plots
from .._plots.animation import Flipbook
from .._plots.keywords import Style, field_names
from .._plots.snapshot import Snapshot
from .._plots.views import Where, slice_of
from .._schemes.base import Scheme
from .._schemes.names import SCHEMES, _brief, name_of
from .._schemes.steppers import STEPPERS
from .._solver.solution import Solution
from .fields import Fields
from .picture_files import Animation, check_file
from .picture_files import save_picture as save_picture

# isort: split
from matplotlib import pyplot

Names = str | Sequence[str] | None


def as_snapshot(solution: Solution, traits: Callable[[], dict[str, str]] | None = None) -> Snapshot:
    problem, grid, equation = solution.problem, solution.grid, solution.problem.equation

    def exact(field: str, points: Sequence[Array]) -> Array:
        values = problem._exact_at(solution.t)(*points)
        primitive = equation._stack("exact", values, points[0].shape, grid._dims)
        with np.errstate(divide="ignore", invalid="ignore"):  # it may have a vacuum
            placed = equation._at(points)
            return placed._field(field, placed._conserved(primitive), grid._derivative)

    def sample(field: str, points: Sequence[Array]) -> Array:
        if solution._communicator.size > 1:
            raise ValueError("a cut needs the whole grid: gather() first")
        return solution.sample(field, *points, outside=np.inf)

    return Snapshot(
        grid,
        solution.t,
        Fields(solution),
        None if problem.exact is None else exact,
        sample,
        traits or partial(_traits, solution),
        bool(solution.residuals),
    )


def plot(
    solution: Solution, field: Names, kind: str | None, ax: Any, at: Where, style: Style
) -> Any:
    names = field_names(field, solution.problem._field_name)
    return plots.plot(as_snapshot(solution), names, kind, ax, at, style)


def animate(
    solution: Solution, field: Names, kind: str | None, ax: Any, at: Where, fps: float, style: Style
) -> Animation:
    options = {name: style.pop(name) for name in ("repeat", "repeat_delay") if name in style}
    interval = number("interval", style.pop("interval", 1000 / fps), above=0)
    style.pop("blit", None)  # which would leave the title behind
    book = _flipbook(solution, field, kind, ax, at, style)
    if "inline" in pyplot.get_backend():  # or a notebook would show a still beside the film
        pyplot.close(book.figure)
    return Animation(book, interval=interval, **options)


def interact(solution: Solution, field: Names, kind: str | None, at: Where, style: Style) -> Any:
    sliders.check_sliders(style)
    with pyplot.ioff():
        return sliders.frame_slider(_flipbook(solution, field, kind, None, at, style))


def check_picture(
    path: Path, problem: Problem | None = None, kind: str | None = None, film: bool = False
) -> None:
    """Before a run, see that its picture can be drawn and saved."""
    pyplot.switch_backend("agg")
    if problem is not None:
        names = problem.equation._fields(problem.grid._dims)
        plots.checked_kind(names, slice_of(problem.grid, None), kind)
    check_file(path, film)


def _flipbook(
    solution: Solution, field: Names, kind: str | None, ax: Any, at: Where, style: Style
) -> Flipbook:
    names, frames = field_names(field, solution.problem._field_name), list(solution.frames)
    if not frames:
        raise ValueError(
            "there are no frames to show: solve with save_at=np.linspace(0, t_end, 40)"
        )
    frames += [solution] * (solution.t > frames[-1].t)
    traits = cache(partial(_traits, solution))
    return Flipbook([as_snapshot(frame, traits) for frame in frames], names, kind, ax, at, style)


def _traits(solution: Solution) -> dict[str, str]:
    """A legend names the first of these that tell runs apart."""
    problem, stepping = solution.problem._whole, solution._stepping
    call = problem._recipe and problem._recipe.call
    traits = {
        "scheme": _short_name(solution.scheme),
        "cells": " x ".join(map(str, problem.grid.shape)) + " cells",
        "problem": call.func.__name__ if isinstance(call, partial) else "",
        "equation": repr(problem.equation),
        "stepper": next((k for k, x in STEPPERS.items() if x == stepping.get("stepper")), ""),
    }
    traits |= {
        name: f"{name} = {stepping[name]:.4g}" for name in ("dt", "cfl") if stepping.get(name)
    }
    traits |= {"geometry": problem.grid.geometry or "planar", "boundary": repr(problem.boundary)}
    return {name: _with_function_names(text) for name, text in traits.items()}


def _with_function_names(text: str) -> str:
    """With each function's name in place of its repr."""
    return re.sub(r"<function (?:\S*\.)?(\S+) at \w+>", r"\1", text)


def _short_name(scheme: Any) -> str:
    """Such as "fv-eno1, riemann=hll": the nearest scheme with a name, and what was changed."""
    if (name := name_of(scheme)) in SCHEMES or not hasattr(scheme, "reconstruction"):
        return name
    plain: Scheme = type(scheme)(scheme.reconstruction)
    family = name_of(plain)
    if family not in SCHEMES:
        family = f"{'fv' if scheme._averaged else 'fd'}-{_brief(scheme.reconstruction)}"
    changes = [
        f"{field.name}={_brief(value)}".replace("'", "")
        for field in fields(scheme)
        if (value := getattr(scheme, field.name)) != getattr(plain, field.name)
    ]
    return ", ".join([family, *changes])
