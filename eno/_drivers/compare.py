"""Several schemes on one problem."""

from __future__ import annotations

import math
import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._core.checks import instance
from .._core.errors import SolverError
from .._core.text_tables import Rows, as_html, as_text
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .._solver.simulation import Simulation
from .._solver.solution import Solution
from .finer import distances, subdivided
from .solve import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REFINEMENT = 8


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A table of errors and times, and a figure.

    Each dict is keyed by the schemes' labels.

    Attributes
    ----------
    solutions : dict of Solution
        For a run that failed, the last good one.
    errors : dict of float
        L1 errors; NaN if the run failed, or if there is nothing to compare with.
    seconds : dict of float
        The time that each run took.
    failures : dict of SolverError
        Why a run failed, for those that did.

    Examples
    --------
    >>> import eno
    >>> result = eno.compare(eno.problems.sod(20), {"mine": "fv-mc"}, plot=False)
    >>> result.solutions["mine"].t, result.failures
    (0.2, {})
    """

    solutions: dict[str, Solution]
    errors: dict[str, float]
    seconds: dict[str, float]
    failures: dict[str, SolverError]
    _field: str
    _reference: Solution | None

    @cached_property
    def figure(self) -> Figure:
        """A panel for each scheme, as a matplotlib figure.

        Examples
        --------
        >>> import eno
        >>> result = eno.compare(eno.problems.sod(20), ["davis"], plot=False)
        >>> result.figure.axes[0].get_title()
        'davis'
        """
        from .._plots.studies import comparison_figure
        from .plotting import as_snapshot

        snapshots = {label: as_snapshot(solution) for label, solution in self.solutions.items()}
        references = {
            label: as_snapshot(_at(self._reference, solution.t))
            for label, solution in self.solutions.items()
            if self._reference is not None
        }
        return comparison_figure(snapshots, self._field, references, self.failures)

    def _rows(self) -> Rows:
        against = "L1 error" if self._reference is None else "L1 from fine run"
        rows = [["scheme", against, "steps", "seconds"]]
        for label, solution in self.solutions.items():
            error = "" if math.isnan(self.errors[label]) else f"{self.errors[label]:.3e}"
            error = f"failed at t = {solution.t:.3g}" if label in self.failures else error
            rows.append([label, error, str(solution.steps), f"{self.seconds[label]:.3f}"])
        if not any(row[1] for row in rows[1:]):  # there is nothing to compare with
            return [[row[0], *row[2:]] for row in rows]
        return rows

    def __repr__(self) -> str:
        return as_text(self._rows(), left=1)

    def _repr_html_(self) -> str:
        return as_html(self._rows())


@public
def compare(
    problem: Problem,
    schemes: Iterable[Scheme | str] | Mapping[str, Scheme | str],
    *,
    field: str | None = None,
    plot: bool = True,
    **options: Any,
) -> Comparison:
    """Solve a problem with each scheme, and draw the results side by side.

    Errors are from the exact solution. In 1D without one, they are from "fv-weno5" on a grid eight
    times finer.

    Parameters
    ----------
    problem : Problem
        What each scheme solves.
    schemes : list or dict
        Schemes or their names. The keys of a dict are their labels.
    field : str, optional
        The field to measure and draw. The default is the first: density, or u.
    plot : bool
        Draw the figure now. Otherwise it is drawn when first asked for.
    **options
        Passed on to `solve`.

    Returns
    -------
    Comparison
        It prints as a table, and has `figure`, `solutions`, `errors`, `seconds` and `failures`.
        A run that fails raises nothing, and is shown as far as it got.

    Examples
    --------
    >>> import eno
    >>> result = eno.compare(eno.problems.sod(40), ["lax-friedrichs", "fv-eno3"], plot=False)
    >>> {label: round(error, 3) for label, error in result.errors.items()}
    {'lax-friedrichs': 0.041, 'fv-eno3': 0.011}
    """
    instance("problem", problem, Problem, "an eno.Problem, such as eno.problems.sod()")
    field, labelled = problem._field_name(field), _labelled(schemes)
    for scheme in labelled.values():  # refuse before any run
        Simulation(
            problem, scheme, **{k: options[k] for k in ("stepper", "cfl", "dt") if k in options}
        )
    solutions, seconds, failures = {}, {}, {}
    for label, scheme in labelled.items():
        start = time.perf_counter()
        try:
            solution = solve(problem, scheme, **options)
        except SolverError as error:
            if error.solution is None:
                raise
            solution, failures[label] = error.solution, error
        solutions[label], seconds[label] = solution, time.perf_counter() - start
    reference = _fine_run(problem, {x.t for label, x in solutions.items() if label not in failures})
    errors = {
        label: math.nan if label in failures else _error(solution, field, reference)
        for label, solution in solutions.items()
    }
    result = Comparison(solutions, errors, seconds, failures, field, reference)
    if plot:
        result.figure  # noqa: B018
    return result


def _labelled(schemes: Any) -> dict[str, Scheme]:
    if isinstance(schemes, str | Scheme) or not isinstance(schemes, Iterable):
        raise TypeError(f"schemes must be a list, as in ['fv-eno3', 'davis'], not {schemes!r}")
    if isinstance(schemes, Mapping):
        labelled = {str(label): as_scheme(scheme) for label, scheme in schemes.items()}
    else:
        labelled = {name_of(scheme): scheme for scheme in map(as_scheme, schemes)}
    if not labelled:
        raise ValueError("schemes is empty")
    return labelled


def _fine_run(problem: Problem, ends: Collection[float]) -> Solution | None:
    """With a frame at each time when a run ended."""
    if problem.exact is not None or problem.grid._dims > 1:
        return None
    fine = replace(subdivided(problem, _REFINEMENT), t_end=max(ends, default=problem.t_end))
    return solve(fine, "fv-weno5", save_at=sorted(ends)[:-1])


def _at(reference: Solution, t: float) -> Solution:
    return next((frame for frame in reference.frames if frame.t == t), reference)


def _error(solution: Solution, field: str, reference: Solution | None) -> float:
    if reference is None:
        return math.nan if solution.problem.exact is None else solution.error(field=field)
    coarse, fine = solution.gather() or solution, _at(reference, solution.t)
    return solution._communicator.on_root(lambda: distances(coarse, fine, field, False)["l1"])
