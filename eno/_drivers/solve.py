"""A whole run in one call."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import length_hint
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import accepts, boolean, finite_array, instance, integer, number
from .._core.errors import SolverError
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.steppers import RungeKutta
from .._solver.ranks import as_communicator, lockstep
from .._solver.simulation import Simulation
from .._solver.solution import Solution
from .._solver.step_rule import MOST_KNOWN_STEPS

if TYPE_CHECKING:
    from .long_run import LongRun

_MOST_FRAMES = 10**6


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
    """Solve a problem up to its `t_end`, or for a number of steps.

    Parameters
    ----------
    problem : Problem
        The equation, the grid, and the initial and boundary conditions.
    scheme : Scheme or str, optional
        Such as "fd-weno5", or ``FiniteVolume("weno5", "hllc")``. The default is "fv-eno3".
    stepper : str or RungeKutta, optional
        The default matches the scheme's order, up to 4.
    cfl : float, optional
        The step times the sum over axes of wave speed / cell width, at its largest.
    dt : float, optional
        A fixed step, instead of `cfl`.
    steps : int, optional
        Take exactly so many steps, wherever they end, and ignore `t_end`. A step that is cut short
        to land on a `save_at` time counts as one, and so does each before a resumed checkpoint.
    save_at : sequence of float, optional
        Times at which to land and keep a frame. Frames come in the order of time.
    callback : function(simulation), optional
        Called with the `Simulation` after every step. It may change ``simulation.state``.
    progress : bool, default False
        Show a progress bar.
    threads : int, optional
        The default follows OpenMP's settings. The result does not depend on it.
    comm : mpi4py communicator, optional
        Share the grid among its ranks. Each makes the call, and gets its own part of the solution.
    output : str or path, optional
        A file for the frames and the end, as for `Solution.save`. To a ".nc" file they stream
        during the run, and are not kept in memory.
    checkpoint : str or path, optional
        Where to save the run: at its start and end, on SIGTERM or Ctrl-C, and at intervals.
    checkpoint_every : float, default 600
        That interval, in seconds on the clock.
    resume : bool, default False
        Go on from the checkpoint, if there is one yet.
    overwrite : bool, default False
        Replace an existing output or checkpoint, which is otherwise an error.

    Returns
    -------
    Solution
        The state at the end, with a frame for each `save_at` time unless they streamed to a file.

    Raises
    ------
    SolverError
        If the run cannot go on. It carries the last good solution, with the frames so far.
    OSError
        Before the first step, if a file cannot be written or its disk is too small.
    MemoryError
        Before the first step, if the run and its frames cannot fit.

    See Also
    --------
    Simulation : The same run, a step at a time.
    solve_steady : The state at which a problem no longer changes.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(50), "fd-weno5", save_at=[0.05, 0.1])
    >>> solution.t, [frame.t for frame in solution.frames]
    (0.2, [0.05, 0.1])
    >>> round(solution.error("l1", "density"), 2)
    0.01

    Papers often quote a run by its steps:

    >>> round(eno.solve(eno.problems.sod(50), dt=0.005, steps=30).t, 9)
    0.15
    """
    if callback is not None:
        accepts("callback", callback, ["simulation"])
    last_step = math.inf if steps is None else integer("steps", steps, 0, MOST_KNOWN_STEPS)
    instance("problem", problem, Problem, "an eno.Problem, such as eno.problems.sod()")
    end = problem.t_end if steps is None else math.inf
    with lockstep(comm):
        times = _frames_that_fit(save_at, problem, end, output, comm)
        simulation = Simulation(
            problem, scheme, stepper=stepper, cfl=cfl, dt=dt, threads=threads, comm=comm
        )
        simulation._check_count(end)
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
    with files.running(resume, boolean("overwrite", overwrite)):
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

        def advance(t: float) -> None:
            simulation._advance(t, simulation._dt, watcher, last_step)
            if callback is not None:
                simulation._check_state()

        try:
            for record, t in enumerate(times):
                if t < simulation.t:  # it was written before the checkpoint
                    continue
                advance(t)
                if simulation.t < t:
                    break
                if files is not None and files.streams:
                    files.keep(record)
                else:
                    frames.append(simulation.solution())
            advance(t_end)
        except SolverError as error:
            if error.solution is not None:
                error.solution = replace(error.solution, frames=tuple(frames))
            raise
    return replace(simulation.solution(), frames=tuple(frames))


def _frames_that_fit(
    save_at: Any, problem: Problem, end: float, output: object, comm: Any
) -> list[float]:
    times = _frame_times(save_at, end)
    kind = os.path.splitext(output)[1].lower() if isinstance(output, str | os.PathLike) else ""
    if times and kind != ".nc":
        ranks = as_communicator(comm)
        ranks.together(lambda: problem._check_fits((ranks.size, ranks.on_machine), len(times)))
    if times and kind == ".vts":
        warnings.warn(
            f"{output} will hold only the end of the run; .pvd and .nc files hold its frames",
            stacklevel=3,
        )
    return times


def _frame_times(save_at: Any, t_end: float) -> list[float]:
    count = save_at.size if isinstance(save_at, np.ndarray) else length_hint(save_at)
    if count > _MOST_FRAMES:
        raise ValueError(f"save_at has {count} times; the most is {_MOST_FRAMES}")
    times = np.sort(finite_array("save_at", () if save_at is None else save_at), axis=None)
    times[np.isclose(times, t_end, rtol=1e-12, atol=0)] = t_end  # as from np.arange
    if (outside := times[(times < 0) | (times > t_end)]).size:
        raise ValueError(f"save_at has {outside[0]:g}, outside the run from 0 to {t_end:g}")
    return list(times.tolist())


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
