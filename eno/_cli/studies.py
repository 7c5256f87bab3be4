"""The commands that measure several runs."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from .._core.text_tables import as_text
from .._drivers.compare import compare as compare_schemes
from .._drivers.convergence import convergence
from .._drivers.diagnostics import diagnostics
from . import drawing, numerics, values
from .cases import Case, load_case


def converge(options: Namespace) -> None:
    """Print errors and orders of accuracy on a sequence of grids."""
    case = load_case(options)
    schemes, grids = numerics.schemes(options, options.scheme, case.scheme), _grids(options, case)
    settings = numerics.stepping(options) | {"field": options.field, "pointwise": options.pointwise}
    drawing.check(options.plot)
    ax = None
    for label, scheme in schemes.items():
        with case.blaming_the_file():
            table = convergence(case.problem, scheme, grids, **settings)
        print(f"{label}\n{table}\n" if len(schemes) > 1 else table, flush=True)
        if options.plot:
            ax = table.plot(options.norm, ax, label=table._label(label, options.norm))
    drawing.save(options.plot)


def _grids(options: Namespace, case: Case) -> Sequence[int | tuple[int, ...]]:
    """By default they have a half, once and twice the problem's own cells."""
    if options.cells is None:
        halves = [max(n // 2, 1) for n in case.problem(None).grid.shape]
        return [tuple(k * n for n in halves) for k in (1, 2, 4)]
    sizes = options.cells[0].split(",") if len(options.cells) == 1 else options.cells
    shapes = [values.shape([size]) or () for size in sizes]
    return [shape[0] if len(shape) == 1 else shape for shape in shapes]


def compare(options: Namespace) -> None:
    """Print each scheme's error and time on one problem."""
    case = load_case(options)
    schemes = numerics.schemes(options, options.schemes + options.scheme, case.scheme)
    problem, settings = case.problem(values.shape(options.cells)), numerics.stepping(options)
    drawing.check(options.plot)
    with case.blaming_the_file():
        result = compare_schemes(problem, schemes, field=options.field, plot=False, **settings)
        print(result)
        if options.plot:
            drawing.save(options.plot, result.figure)


def diagnose(options: Namespace) -> None:
    """Follow the total variation, the conserved total and the entropy over each scheme's run."""
    case = load_case(options)
    schemes = numerics.schemes(options, options.schemes + options.scheme, case.scheme)
    problem, settings = case.problem(values.shape(options.cells)), numerics.stepping(options)
    drawing.check(options.plot)
    rows = [["scheme", "first variation", "largest", "last", "change of total", "of entropy"]]
    figure = None
    for label, scheme in schemes.items():
        with case.blaming_the_file():
            run = diagnostics(problem, scheme, field=options.field, **settings)
        variation = run.total_variation
        sizes = [f"{x:#.6g}" for x in (variation[0], variation.max(), variation[-1])]
        changes = ["" if x is None else f"{x[-1] - x[0]:.3e}" for x in (run.totals[0], run.entropy)]
        rows.append([label, *sizes, *changes])
        if options.plot:
            figure = run.plot(figure, label=label)
    print(as_text(rows, left=1))
    drawing.save(options.plot, figure)
