"""What each subcommand does."""

from __future__ import annotations

import argparse
import inspect
import sys
import textwrap
import time
from collections.abc import Callable, Sequence
from typing import Any

from .. import problems, riemann
from .._core.checks import number
from .._core.config import show_config
from .._core.errors import SolverError
from .._core.launcher import launched_rank, launched_world
from .._drivers.compare import compare
from .._drivers.convergence import convergence
from .._drivers.solve import solve
from .._drivers.steady import solve_steady
from .._physics.equations.euler import Euler
from .._schemes.finite_difference import SPLITTINGS
from .._schemes.names import SCHEMES, name_of
from .._schemes.riemann_solvers import SOLVER_NAMES
from .._solver.ranks import as_communicator
from .._solver.solution import Solution
from .._solver.steady.schemes import STEADY_SCHEME
from .cases import Case, load_case
from .options import parse

MISTAKE, FAILURE, INTERRUPTED = 2, 1, 130
_FRAMES, _MOST_FRAMES = 36, 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    actions = (_run, _converge, _compare, _plot, _riemann, _list, _info)
    try:
        options = parse(arguments, {action.__name__[1:]: action for action in actions})
        options.command(options)
    except (ValueError, TypeError, OSError, ImportError) as error:
        return _report(str(error), MISTAKE)
    except (SolverError, MemoryError) as error:
        return _report(str(error) or "out of memory", FAILURE)
    except KeyboardInterrupt:
        return _report("interrupted", INTERRUPTED)
    return 0


def _report(message: str, status: int) -> int:
    if launched_rank() == 0:  # every rank has the same error
        print("eno:", " ".join(message.split()), file=sys.stderr)
    return status


def _run(options: argparse.Namespace) -> None:
    """Solve a named problem, or the `problem` that a Python file defines."""
    comm = launched_world()
    communicator = as_communicator(comm)
    case = communicator.together(lambda: _case(options))
    cells = sum(options.cells, ()) if options.cells else None
    problem = communicator.together(lambda: case.problem(cells))
    field, settings = problem._field_name(options.field), _settings(options)
    if options.steady:
        settings = _steady_settings(options)
    elif options.tolerance is not None:
        raise ValueError("--tolerance needs --steady")
    settings |= _file_settings(options, problem.t_end)
    driver: Callable[..., Solution] = solve_steady if options.steady else solve
    if options.plot or options.animate:
        from .._drivers import plotting as plots  # matplotlib is optional, and slow to import
    if options.plot:
        communicator.on_root(lambda: plots.check_picture(options.plot, problem, options.kind))
    if options.animate:
        communicator.on_root(
            lambda: plots.check_picture(options.animate, problem, options.kind, film=True)
        )

    start = time.perf_counter()
    with case.blaming_the_file():
        solution = driver(problem, case.scheme, progress=not options.quiet, comm=comm, **settings)
        seconds = time.perf_counter() - start
        error = None if problem.exact is None else solution.error(field=field)
        whole = solution.gather() if options.plot or options.animate else solution
        if communicator.rank or whole is None:
            return
        size = " x ".join(map(str, problem.grid.shape))
        end = f"residual {solution.residuals[-1]:.1e}" if options.steady else f"t = {solution.t:g}"
        print(f"{end} after {solution.steps} steps on {size} cells, in {seconds:.2f} s")
        if solution.scheme != case.scheme:
            print(f"smoothed to {name_of(solution.scheme)}")
        _print_safeguards(solution)
        if error is not None:
            print(f"L1 error of {field}: {error:.3e}")
        if options.plot:
            whole.plot(field, options.kind)
            plots.save_picture(options.plot)
        if options.animate:
            whole.animate(field, options.kind).save(options.animate)
        for path in filter(None, (options.output, options.plot, options.animate)):
            print(f"wrote {path}")


def _steady_settings(options: argparse.Namespace) -> dict[str, Any]:
    for name in ("stepper", "cfl", "t_end", "animate", "save_every"):
        if getattr(options, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} is for a run in time, not for --steady")
    tolerance = {} if options.tolerance is None else {"tolerance": options.tolerance}
    return {"threads": options.threads} | tolerance


def _file_settings(options: argparse.Namespace, t_end: float) -> dict[str, Any]:
    settings = {name: getattr(options, name) for name in ("output", "resume", "overwrite")}
    checkpoints = options.resume or options.checkpoint_every is not None
    if options.output is None and (checkpoints or options.save_every is not None):
        raise ValueError("--save-every, --checkpoint-every and --resume need --output")
    if options.animate and options.output:
        raise ValueError("with --output, make the film afterwards: eno plot FILE.nc --to FILE.gif")
    if options.animate:
        settings["save_at"] = [t_end * k / _FRAMES for k in range(_FRAMES + 1)]
    if options.save_every is not None:
        count = t_end / number("--save-every", options.save_every, above=0)
        if count > _MOST_FRAMES:
            raise ValueError(f"--save-every gives {count:.3g} frames; the most is {_MOST_FRAMES}")
        settings["save_at"] = [k * options.save_every for k in range(int(count * (1 + 1e-13)) + 1)]
    if checkpoints:
        settings["checkpoint"] = f"{options.output}.checkpoint"
    if options.checkpoint_every is not None:
        settings["checkpoint_every"] = options.checkpoint_every
    return settings


def _plot(options: argparse.Namespace) -> None:
    """Draw a result file."""
    from .._drivers import plotting as plots
    from .._drivers.saving import load

    solution, picture = load(options.file), options.to or options.file.with_suffix(".png")
    film = picture.suffix.lower() == ".gif"
    plots.check_picture(picture, solution.problem, options.kind, film)
    if film:
        solution.animate(options.field, options.kind).save(picture)
    else:
        wanted = solution.t if options.time is None else number("--time", options.time)
        nearest = min([solution, *solution.frames], key=lambda frame: abs(frame.t - wanted))
        nearest.plot(options.field, options.kind)
        plots.save_picture(picture)
    print(f"wrote {picture}")


def _compare(options: argparse.Namespace) -> None:
    """Print each scheme's error and time on one problem."""
    case = _case(options)
    problem = case.problem(sum(options.cells, ()) if options.cells else None)
    if options.plot:
        from .._drivers import plotting as plots

        plots.check_picture(options.plot, problem, None)
    with case.blaming_the_file():
        print(
            compare(
                problem,
                options.schemes,
                field=options.field,
                plot=bool(options.plot),
                **_settings(options),
            )
        )
    if options.plot:
        plots.save_picture(options.plot)
        print(f"wrote {options.plot}")


def _case(options: argparse.Namespace) -> Case:
    changes = {name: getattr(options, name, None) for name in ("riemann", "splitting", "sharpen")}
    default = STEADY_SCHEME if getattr(options, "steady", False) else None
    scheme = getattr(options, "scheme", None)
    return load_case(options.case, scheme, changes, options.t_end, default)


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("stepper", "cfl", "threads")}


def _print_safeguards(solution: Solution) -> None:
    counts = [
        f"{count} {name.replace('_', ' ')}"
        for name, count in solution.stats.items()
        if count and name != "evaluations"
    ]
    if counts:
        print("safeguards:", ", ".join(counts))


def _converge(options: argparse.Namespace) -> None:
    """Print errors and orders of accuracy on a sequence of grids."""
    case = _case(options)
    grids = options.cells
    if grids is None:
        shape = case.problem(None).grid.shape
        grids = [tuple(max(n * k // 2, 1) for n in shape) for k in (1, 2, 4)]
    elif len(grids) == 1:  # as in 50,100,200
        grids = [(n,) for n in grids[0]]
    settings = _settings(options) | {"field": options.field, "pointwise": options.pointwise}
    with case.blaming_the_file():
        print(convergence(case.problem, case.scheme, grids, **settings))


def _riemann(options: argparse.Namespace) -> None:
    """Print the exact solution of a Riemann problem for an ideal gas."""
    equation = Euler(options.gamma)
    solution = riemann.solve(equation, options.left, options.right)
    names = equation._names(equation._dims_of(options.left))
    print(" " * 12 + "".join(f"{name:>14}" for name in names))
    titles = ("left", "left star", "right star", "right")
    for title, state in zip(titles, solution.states, strict=True):
        print(f"{title:12}" + "".join(f"{value + 0:14.6g}" for value in state))
    print()
    for kind, (first, last) in solution.waves:
        speed = f"speed {first + 0:.6g}" if first == last else f"speeds {first:.6g} to {last:.6g}"
        print(f"{kind:14}{speed}")


def _list(options: argparse.Namespace) -> None:
    """List the named problems, schemes, Riemann solvers and splittings."""
    width = max(map(len, problems.__all__)) + 2
    print("Problems:")
    for name in problems.__all__:
        print(f"  {name:{width}}{str(inspect.getdoc(getattr(problems, name))).splitlines()[0]}")
    lists = {"Schemes": SCHEMES, "Riemann solvers": SOLVER_NAMES, "Splittings": SPLITTINGS}
    for title, names in lists.items():
        print(f"{title}:")
        print(textwrap.indent(textwrap.fill(", ".join(names), 96, break_on_hyphens=False), "  "))


def _info(options: argparse.Namespace) -> None:
    """Print the version, the instruction set and the number of threads."""
    show_config()
