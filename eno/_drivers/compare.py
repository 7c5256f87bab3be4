"""Several schemes on one problem."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, instance
from .._core.errors import SolverError
from .._core.text_tables import Rows, as_html, as_text
from .._core.values import public
from .._grids.cartesian import Grid
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .._solver.simulation import Simulation
from .._solver.solution import Solution
from .solve import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REFINEMENT = 8


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A table of errors and times, and a figure. Each attribute is keyed by the schemes' labels.

    Attributes
    ----------
    solutions : dict of Solution
        For a run that failed, the last good one.
    errors : dict of float
        L1 errors; NaN if the run failed, or if there is nothing to compare with.
    seconds : dict of float
    failures : dict of SolverError
    """

    solutions: dict[str, Solution]
    errors: dict[str, float]
    seconds: dict[str, float]
    failures: dict[str, SolverError]
    _field: str
    _reference: Solution | None

    @cached_property
    def figure(self) -> Figure:
        """A panel for each scheme, as a matplotlib figure."""
        from .._plots.studies import comparison_figure
        from .plotting import as_snapshot

        snapshots = {label: as_snapshot(solution) for label, solution in self.solutions.items()}
        reference = None if self._reference is None else as_snapshot(self._reference)
        return comparison_figure(snapshots, self._field, reference, self.failures)

    def _rows(self) -> Rows:
        against = "L1 error" if self._reference is None else "L1 from fine run"
        rows = [["scheme", against, "steps", "seconds"]]
        for label, solution in self.solutions.items():
            error = "" if math.isnan(self.errors[label]) else f"{self.errors[label]:.3e}"
            error = f"failed at t = {solution.t:.3g}" if label in self.failures else error
            rows.append([label, error, str(solution.steps), f"{self.seconds[label]:.3f}"])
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
    schemes : list of schemes or names, or a dict of them keyed by label
    field : str, optional
    plot : bool
        Draw the figure now. Otherwise it is drawn when first asked for.
    **options
        Passed on to `solve`.

    Returns
    -------
    Comparison
        It prints as a table, and has `figure`, `solutions`, `errors`, `seconds` and `failures`.
    """
    instance("problem", problem, Problem, "an eno.Problem, such as eno.problems.sod()")
    field, labelled = problem._field_name(field), _labelled(schemes)
    for scheme in labelled.values():  # refuse before any run
        Simulation(
            problem, scheme, **{k: options[k] for k in ("stepper", "cfl", "dt") if k in options}
        )
    reference = _fine_run(problem)
    result = Comparison({}, {}, {}, {}, field, reference)
    for label, scheme in labelled.items():
        start = time.perf_counter()
        try:
            solution = solve(problem, scheme, **options)
        except SolverError as error:
            if error.solution is None:
                raise
            solution, result.failures[label] = error.solution, error
        result.solutions[label], result.seconds[label] = solution, time.perf_counter() - start
        failed = label in result.failures
        result.errors[label] = math.nan if failed else _error(solution, field, reference)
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


def _fine_run(problem: Problem) -> Solution | None:
    grid, initial = problem.grid, problem.initial
    if problem.exact is not None or grid._dims > 1:
        return None
    cells = np.arange(grid.shape[0] * _REFINEMENT + 1) / _REFINEMENT
    edges = np.interp(cells, np.arange(grid.shape[0] + 1), grid.nodes[0])
    fine = Grid.from_edges(edges, solid=np.repeat(grid.solid, _REFINEMENT))
    if isinstance(initial, np.ndarray):
        initial = np.repeat(initial, _REFINEMENT, axis=-1)
    return solve(replace(problem, grid=fine, initial=initial), "fv-weno5")


def _error(solution: Solution, field: str, reference: Solution | None) -> float:
    if reference is None:
        return math.nan if solution.problem.exact is None else solution.error(field=field)
    fine: Array = reference[field].reshape(-1, _REFINEMENT)
    if not solution.scheme._averaged:
        fine = fine[:, _REFINEMENT // 2 - 1 : _REFINEMENT // 2 + 1]
    return float(np.nansum(np.abs(solution[field] - fine.mean(axis=1)) * solution.grid.volumes))
