"""A whole run in one call."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ._checks import accepts, finite_array
from ._errors import SolverError
from ._problem import Problem
from ._scheme import Scheme
from ._simulation import Simulation
from ._solution import Solution
from ._steppers import RungeKutta


def solve(
    problem: Problem,
    scheme: Scheme | str | None = None,
    *,
    stepper: RungeKutta | str | None = None,
    cfl: float | None = None,
    dt: float | None = None,
    save_at: Any = None,
    callback: Callable[[Simulation], object] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> Solution:
    """Solve a problem up to its `t_end`.

    Parameters
    ----------
    problem, scheme, stepper, cfl, dt, threads
        As for `Simulation`.
    save_at : sequence of float, optional
        Times at which to land and keep a frame. Frames come in the order of time.
    callback : function(simulation), optional
        Called after every step. It may change ``simulation.state``.
    progress : bool
        Show a progress bar.

    Raises
    ------
    SolverError
        If the run cannot go on. It carries the last good solution, with the frames so far.
    """
    if callback is not None:
        accepts("callback", callback, ["simulation"])
    simulation = Simulation(problem, scheme, stepper=stepper, cfl=cfl, dt=dt, threads=threads)
    times = _frame_times(save_at, problem.t_end)
    frames = []
    with _progress_bar(problem.t_end, progress) as show:

        def after_step() -> bool:
            show(simulation.t)
            if callback is not None:
                callback(simulation)
            return callback is not None

        try:
            for t in times:
                simulation._advance(t, simulation._dt, after_step)
                frames.append(simulation.solution())
            simulation._advance(problem.t_end, simulation._dt, after_step)
        except SolverError as error:
            if error.solution is not None:
                error.solution = replace(error.solution, frames=tuple(frames))
            raise
    return replace(simulation.solution(), frames=tuple(frames))


def _frame_times(save_at: Any, t_end: float) -> list[float]:
    times = np.sort(finite_array("save_at", () if save_at is None else save_at), axis=None)
    times[np.isclose(times, t_end, rtol=1e-12, atol=0)] = t_end  # as from np.arange
    if outside := [t for t in times if not 0 <= t <= t_end]:
        raise ValueError(f"save_at has {outside[0]:g}, outside the run from 0 to {t_end:g}")
    return [float(t) for t in times]


@contextmanager
def _progress_bar(t_end: float, visible: bool) -> Iterator[Callable[[float], object]]:
    if not visible:
        yield lambda t: None
        return
    from tqdm.auto import tqdm  # slow to import

    layout = "{percentage:3.0f}%|{bar}| t = {n:.4g} of {total:.4g} [{elapsed}<{remaining}]"
    with tqdm(total=t_end, bar_format=layout, disable=t_end == 0) as bar:
        yield lambda t: bar.update(min(t, t_end) - bar.n)
