"""A steady state in one call."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._core.checks import integer, number
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._solver.solution import Solution
from .._solver.steady.run import SteadyRun
from .solve import keeping_files


@public
def solve_steady(
    problem: Problem,
    scheme: Scheme | str | None = None,
    *,
    tolerance: float = 1e-8,
    max_steps: int | None = None,
    progress: bool = False,
    threads: int | None = None,
    comm: Any = None,
    output: str | os.PathLike[str] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float = 600.0,
    resume: bool = False,
    overwrite: bool = False,
) -> Solution:
    """Find the state at which a problem no longer changes, by Newton's method in pseudo-time.

    The initial data are the first guess. `t_end` is ignored, and functions of time are held at 0.

    Parameters
    ----------
    problem : Problem
    scheme : Scheme or str, optional
        The default is ``FiniteVolume(WENO(5, "smooth"))``. Stencils that switch never settle, so
        any reconstruction above first order gives way to WENO with those weights, on the same
        cells. The solution's `scheme` is the one that was used.
    tolerance : float
        Stop when the residual is this share of its largest value, or is down to round-off.
    max_steps : int, optional
        Fail after so many steps. Without it, a run fails only if it stalls.
    progress : bool
        Show a progress bar, with the residual.
    threads, comm, output, checkpoint, checkpoint_every, resume, overwrite
        As for `solve`. The output is written at the end.

    Returns
    -------
    Solution
        With `residuals`: the first guess's, and then one for each step.

    Raises
    ------
    SolverError
        If the residual stops falling. It carries the last solution.

    Examples
    --------
    >>> solution = eno.solve_steady(eno.problems.nozzle(60))
    >>> solution.residuals[-1] < 1e-8, solution.error("l1", "pressure") < 0.02
    (True, True)
    """
    if not number("tolerance", tolerance, above=0) < 1:
        raise ValueError(f"tolerance must be under 1, not {tolerance:g}")
    most = math.inf if max_steps is None else integer("max_steps", max_steps, 0)
    run = SteadyRun(problem, scheme, threads, comm)
    with (
        keeping_files(run, None, output, checkpoint, checkpoint_every, resume, overwrite) as files,
        _progress_bar(tolerance, progress and run._communicator.rank == 0) as show,
    ):
        while not run.is_steady(tolerance):
            show(run.steps, run.residuals[-1], False)
            if run.steps >= most:
                if checkpoint is not None:
                    run.checkpoint(checkpoint)
                run.stop(f"max_steps is {most}")
            run.iterate()
            if files is not None:
                files.after_step()
        show(run.steps, run.residuals[-1], True)
        solution = run.solution()
        if files is not None:
            files.finish(solution)
    return solution


@contextmanager
def _progress_bar(tolerance: float, visible: bool) -> Iterator[Callable[[int, float, bool], None]]:
    """It fills as the residual falls through its orders of magnitude."""
    if not visible:
        yield lambda steps, residual, is_done: None
        return
    from tqdm.auto import tqdm  # slow to import

    with tqdm(total=1.0, bar_format="{percentage:3.0f}%|{bar}| {desc} [{elapsed}]") as bar:

        def show(steps: int, residual: float, is_done: bool) -> None:
            bar.n = 1.0 if is_done else abs(math.log(residual, tolerance))
            bar.set_description_str(f"residual {residual:.1e} after {steps} steps")

        yield show
