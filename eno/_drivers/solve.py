"""A whole run in one call."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import accepts, boolean, finite_array, integer, number
from .._core.errors import SolverError
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.steppers import RungeKutta
from .._solver.simulation import Simulation
from .._solver.solution import Solution

if TYPE_CHECKING:
    from .long_run import LongRun


@public
def solve(
    problem: Problem,
    scheme: Scheme | str | None = None,
    *,
    stepper: RungeKutta | str | None = None,
    cfl: float | None = None,
    dt: float | None = None,
    steps: int | None = None,
    save_at: Any = None,
    callback: Callable[[Simulation], object] | None = None,
    progress: bool = False,
    threads: int | None = None,
    comm: Any = None,
    output: str | os.PathLike[str] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float = 600.0,
    resume: bool = False,
    overwrite: bool = False,
) -> Solution:
    """Solve a problem up to its `t_end`.

    Parameters
    ----------
    problem, scheme, stepper, cfl, dt, threads, comm
        As for `Simulation`.
    steps : int, optional
        Take exactly so many steps from the start, wherever they end, and ignore `t_end`.
    save_at : sequence of float, optional
        Times at which to land and keep a frame. Frames come in the order of time.
    callback : function(simulation), optional
        Called after every step. It may change ``simulation.state``.
    progress : bool
        Show a progress bar.
    output : path, optional
        A file for the frames and the end, as for `Solution.save`. To a ".nc" file they stream
        during the run, and are not kept in memory.
    checkpoint : path, optional
        Where to save the run: at its start and end, on SIGTERM or Ctrl-C, and at intervals.
    checkpoint_every : float
        That interval, in seconds on the clock.
    resume : bool
        Go on from the checkpoint, if there is one yet.
    overwrite : bool
        Otherwise an existing output or checkpoint is an error.

    Raises
    ------
    SolverError
        If the run cannot go on. It carries the last good solution, with the frames so far.
    """
    if callback is not None:
        accepts("callback", callback, ["simulation"])
    simulation = Simulation(
        problem, scheme, stepper=stepper, cfl=cfl, dt=dt, threads=threads, comm=comm
    )
    end = problem.t_end if steps is None else math.inf
    last_step = math.inf if steps is None else integer("steps", steps, 0, 10**9)
    times = _frame_times(save_at, end)
    with keeping_files(
        simulation, times, output, checkpoint, checkpoint_every, resume, overwrite, last_step
    ) as files:
        solution = _run(simulation, times, end, last_step, callback, progress, files)
        if files is not None:
            files.finish(solution)
    if missed := [t for t in times if t > solution.t]:
        warnings.warn(
            f"{steps} steps end at t = {solution.t:g}, so there is no frame from {missed[0]:g} on",
            stacklevel=2,
        )
    return solution


@contextmanager
def keeping_files(
    simulation: Simulation,
    times: list[float] | None,
    output: str | os.PathLike[str] | None,
    checkpoint: str | os.PathLike[str] | None,
    every: float,
    resume: bool,
    overwrite: bool,
    last_step: float = math.inf,
) -> Iterator[LongRun | None]:
    """A run's files, begun or resumed, if it has any."""
    every = number("checkpoint_every", every, at_least=0)
    if boolean("resume", resume) and checkpoint is None:
        raise ValueError("resume needs checkpoint=, the file to resume from")
    if output is None and checkpoint is None:
        yield None
        return

    from .._files import as_path
    from .long_run import LongRun

    paths = {"output": output, "checkpoint": checkpoint}
    output, checkpoint = (None if x is None else as_path(name, x) for name, x in paths.items())
    files = LongRun(simulation, times, output, checkpoint, every, last_step)
    with files.catching_signals():
        files.begin(resume, boolean("overwrite", overwrite))
        yield files


def _run(
    simulation: Simulation,
    times: list[float],
    t_end: float,
    last_step: float,
    callback: Callable[[Simulation], object] | None,
    progress: bool,
    files: LongRun | None,
) -> Solution:
    frames, communicator = [], simulation._communicator
    with _progress_bar(t_end, last_step, progress and communicator.rank == 0) as show:

        def after_step() -> bool:
            show(simulation)
            if callback is not None:
                communicator.together(lambda: callback(simulation))
            if files is not None:
                files.after_step()
            return callback is not None

        watcher = after_step if progress or callback is not None or files is not None else None
        try:
            for record, t in enumerate(times):
                if t < simulation.t:  # it was written before the checkpoint
                    continue
                simulation._advance(t, simulation._dt, watcher, last_step)
                if simulation.t < t:
                    break
                if files is not None and files.streams:
                    files.keep(record)
                else:
                    frames.append(simulation.solution())
            simulation._advance(t_end, simulation._dt, watcher, last_step)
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
def _progress_bar(
    t_end: float, last_step: float, visible: bool
) -> Iterator[Callable[[Simulation], object]]:
    if not visible:
        yield lambda simulation: None
        return
    from tqdm.auto import tqdm  # slow to import

    counts, total = last_step < math.inf, min(t_end, last_step)
    place = "step {n} of {total}" if counts else "t = {n:.4g} of {total:.4g}"
    layout = "{percentage:3.0f}%|{bar}| " + place + " [{elapsed}<{remaining}]"
    with tqdm(total=total, bar_format=layout, disable=total == 0) as bar:
        yield lambda run: bar.update(min(run.steps if counts else run.t, total) - bar.n)
