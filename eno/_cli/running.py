"""`eno run`."""

from __future__ import annotations

import math
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._core.checks import number
from .._core.launcher import launched_world
from .._drivers.solve import solve
from .._drivers.steady import solve_steady
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import name_of
from .._solver.ranks import as_communicator, lockstep
from .._solver.simulation import Simulation
from .._solver.solution import Solution
from .._solver.steady.schemes import STEADY_SCHEME
from . import drawing, numerics, values
from .cases import Case, load_case

_FRAMES, _MOST_FRAMES = 36, 100_000


def run(options: Namespace) -> None:
    """Solve a named problem, or the `problem` that a Python file defines."""
    comm = launched_world()
    with lockstep(comm):
        _run(options, comm)


def _run(options: Namespace, comm: Any) -> None:
    communicator = as_communicator(comm)
    case = communicator.together(lambda: load_case(options))
    scheme = _scheme(options, case)
    problem = communicator.together(lambda: case.problem(values.shape(options.cells)))
    fields = drawing.field_names(options.field, problem.equation._fields(problem.grid._dims))
    settings = _steady_settings(options) if options.steady else _time_settings(options, problem)
    settings |= _file_settings(options)
    communicator.on_root(lambda: _check_pictures(options, problem, scheme))
    driver: Callable[..., Solution] = solve_steady if options.steady else solve
    if options.animate and options.steps is not None:
        driver = _filming_steps

    start = time.perf_counter()
    with case.blaming_the_file():
        solution = driver(problem, scheme, progress=not options.quiet, comm=comm, **settings)
        seconds = time.perf_counter() - start
        errors = {} if problem.exact is None else {x: solution.error(field=x) for x in fields}
        whole = solution.gather() if options.plot or options.animate else solution
        if communicator.rank or whole is None:
            return
        size = " x ".join(map(str, problem.grid.shape))
        end = f"residual {solution.residuals[-1]:.1e}" if options.steady else f"t = {solution.t:g}"
        print(f"{end} after {solution.steps} steps on {size} cells, in {seconds:.2f} s")
        if solution.scheme != scheme:
            print(f"smoothed to {name_of(solution.scheme)}")
        _print_safeguards(solution)
        for field, error in errors.items():
            print(f"L1 error of {field}: {error:.3e}")
        if options.output:
            print(f"wrote {options.output}")
        view = {"at": options.at} | drawing.limits(options)
        if options.plot:
            whole.plot(fields, options.kind, **view)
            drawing.save(options.plot)
        if options.animate:
            whole.animate(fields, options.kind, **view).save(options.animate)
            print(f"wrote {options.animate}")


def _scheme(options: Namespace, case: Case) -> Scheme:
    """Of an option that is repeated, the last counts."""
    last = {name: getattr(options, name)[-1:] for name in numerics.SCHEME_OPTIONS}
    default = case.scheme or (STEADY_SCHEME if options.steady else None)
    found = numerics.schemes(Namespace(**vars(options) | last), options.scheme[-1:], default)
    return next(iter(found.values()))


def _steady_settings(options: Namespace) -> dict[str, Any]:
    for name in ("stepper", "cfl", "dt", "steps", "t_end", "animate", "save_every"):
        if getattr(options, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} is for a run in time, not for --steady")
    tolerance = {} if options.tolerance is None else {"tolerance": options.tolerance}
    return {"threads": options.threads} | tolerance


def _time_settings(options: Namespace, problem: Problem) -> dict[str, Any]:
    if options.tolerance is not None:
        raise ValueError("--tolerance needs --steady")
    settings, t_end, every = numerics.stepping(options), problem.t_end, options.save_every
    if options.animate and options.steps is None:
        settings["save_at"] = [t_end * k / _FRAMES for k in range(_FRAMES + 1)]
    if every is not None:
        if options.steps is not None:
            raise ValueError("--save-every must know when the run ends: give --t-end, not --steps")
        count = t_end / number("--save-every", every, above=0)
        if count > _MOST_FRAMES:
            raise ValueError(f"--save-every gives {count:.3g} frames; the most is {_MOST_FRAMES}")
        settings["save_at"] = [k * every for k in range(int(count * (1 + 1e-13)) + 1)]
    return settings


def _file_settings(options: Namespace) -> dict[str, Any]:
    settings = {name: getattr(options, name) for name in ("output", "resume", "overwrite")}
    checkpoints = options.resume or options.checkpoint_every is not None
    if options.output is None and (checkpoints or options.save_every is not None):
        raise ValueError("--save-every, --checkpoint-every and --resume need --output")
    if options.save_every is not None and options.output.suffix.lower() == ".vts":
        raise ValueError("a .vts file holds one state; for --save-every, use .pvd, .nc or .csv")
    if options.animate and options.output:
        raise ValueError("with --output, make the film afterwards: eno plot FILE.nc --to FILE.gif")
    if checkpoints:
        settings["checkpoint"] = f"{options.output}.checkpoint"
    if options.checkpoint_every is not None:
        settings["checkpoint_every"] = options.checkpoint_every
    return settings


def _check_pictures(options: Namespace, problem: Problem, scheme: Scheme) -> None:
    if not (options.plot or options.animate):
        return
    if options.plot and options.animate and options.plot.resolve() == options.animate.resolve():
        raise ValueError("--plot and --animate must be different files")
    drawing.check(options.plot)
    drawing.check(options.animate, film=True)
    drawing.check_view(problem, scheme, options.kind, options.at)


def _filming_steps(problem: Problem, scheme: Scheme, *, steps: int, **settings: Any) -> Solution:
    """A run whose end is not known keeps its frames by their steps."""
    frames = []

    def keep(simulation: Simulation) -> None:
        if simulation.steps % math.ceil(steps / _FRAMES) == 0:
            frames.append(simulation.solution())

    solution = solve(problem, scheme, steps=steps, save_at=[0], callback=keep, **settings)
    return replace(solution, frames=(*solution.frames, *frames))


def _print_safeguards(solution: Solution) -> None:
    counts = [
        f"{count} {name.replace('_', ' ')}"
        for name, count in solution.stats.items()
        if count and name != "evaluations"
    ]
    if counts:
        print("safeguards:", ", ".join(counts))
