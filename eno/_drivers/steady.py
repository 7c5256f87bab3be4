"""A steady state in one call."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from .._core.checks import integer, number
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._solver.ranks import lockstep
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
    r"""Find the state at which a problem no longer changes, by Newton's method in pseudo-time.

    The initial data are the first guess. `t_end` is ignored, and functions of time are held at 0.

    Parameters
    ----------
    problem : Problem
        The equation, the grid, the boundaries and the first guess.
    scheme : Scheme or str, optional
        The default is ``FiniteVolume(WENO(5, "smooth"))``. Stencils that switch never settle, so
        any reconstruction above first order gives way to WENO with those weights, on the same
        cells. The solution's `scheme` is the one that was used.
    tolerance : float, default 1e-8
        Stop when the residual is this share of its largest value, or is down to round-off.
    max_steps : int, optional
        Fail after so many steps. Without it, a run fails only if it stalls.
    progress : bool, default False
        Show a progress bar, with the residual.
    threads : int, optional
        The default follows OpenMP's settings. The result does not depend on it.
    comm : mpi4py communicator, optional
        Share the grid among its ranks. The result then agrees with the serial one to `tolerance`.
    output : str or path, optional
        A file for the result, as for `Solution.save`. It is tried at the start and written at the
        end.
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
        With `residuals`: the first guess's, and then one for each step.

    Raises
    ------
    SolverError
        If the residual stops falling. It carries the last solution.

    See Also
    --------
    solve : March a problem in time.

    Notes
    -----
    With :math:`R(q)` the scheme's time derivative, each step solves

    .. math:: (I / \Delta\tau - \partial R / \partial q) \, \Delta q = R(q)

    by GMRES, which a first-order Jacobian preconditions. Each cell has its own pseudo-time step
    :math:`\Delta\tau`, and as those grow the iteration becomes Newton's.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve_steady(eno.problems.nozzle(60))
    >>> solution.residuals[-1] < 1e-8, solution.error("l1", "pressure") < 0.02
    (True, True)
    """
    if not number("tolerance", tolerance, above=0) < 1:
        raise ValueError(f"tolerance must be under 1, not {tolerance:g}")
    most = math.inf if max_steps is None else integer("max_steps", max_steps, 0)
    with ExitStack() as stack:
        stack.enter_context(lockstep(comm))
        run = SteadyRun(problem, scheme, threads, comm)
        files = stack.enter_context(
            keeping_files(run, None, output, checkpoint, checkpoint_every, resume, overwrite)
        )
        is_shown = progress and run._communicator.rank == 0
        show = stack.enter_context(_progress_bar(tolerance, is_shown))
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
