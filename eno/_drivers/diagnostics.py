"""What a good scheme keeps, or keeps from growing, followed over a run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, instance
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .._solver.simulation import Simulation
from .._solver.solution import Solution
from .solve import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Diagnostics:
    """Each array has an entry for the start and for every step.

    Attributes
    ----------
    t : ndarray
    total_variation : ndarray
        Of the field: the sum over faces of the jump's size, times the face's in 2D and 3D.
    totals : ndarray
        The integral of each conserved variable, shaped (variables, steps + 1).
    entropy : ndarray or None
        The integral of the law's convex entropy, which shocks lower: u^2 / 2, a gas's
        -density * ln(p / density^gamma), or the energy of shallow water. Other systems have None.
    solution : Solution
    """

    t: Array
    total_variation: Array
    totals: Array
    entropy: Array | None
    solution: Solution

    def plot(self, figure: Figure | None = None, **style: Any) -> Figure:
        """Draw the three against time: in a new matplotlib figure, or over an earlier one's."""
        from .._plots.studies import history_figure

        curves = {
            "total variation": self.total_variation,
            "change of the first variable's total": self.totals[0] - self.totals[0, 0],
            "entropy": self.entropy,
        }
        return history_figure(self.t, curves, name_of(self.solution.scheme), figure, style)

    def __repr__(self) -> str:
        return f"<Diagnostics of {self.t.size - 1} steps, up to t={self.t[-1]:g}>"


@public
def diagnostics(
    problem: Problem,
    scheme: Scheme | str | None = None,
    *,
    field: str | None = None,
    **options: Any,
) -> Diagnostics:
    """Solve a problem, and record total variation, conserved totals and entropy at every step.

    `field` is the one whose variation is taken, and `options` are passed on to `solve`.
    """
    instance("problem", problem, Problem, "an eno.Problem, such as eno.problems.sod()")
    field, grid, scheme = problem._field_name(field), problem.grid, as_scheme(scheme)
    fluid, callback = ~grid.solid, options.pop("callback", None)
    volumes, sizes = grid.volumes[fluid], [grid._face_sizes(axis) for axis in range(grid._dims)]
    equation = problem.equation._given(lambda: problem._auxiliary(scheme._averaged)[:, fluid])
    rows: list[tuple[Any, ...]] = []

    def record(solution: Solution) -> None:
        values, states, variation = solution[field], solution.state[:, fluid], 0.0
        for axis, wraps in enumerate(problem._periodic):
            beyond = np.take(values, [0 if wraps else -1], axis)
            variation += np.nansum(np.abs(np.diff(values, axis=axis, append=beyond)) * sizes[axis])
        entropy = equation._entropy(states)
        rows.append(
            (
                solution.t,
                variation,
                states @ volumes,
                None if entropy is None else entropy @ volumes,
            )
        )

    def after_step(simulation: Simulation) -> None:
        if callback is not None:
            callback(simulation)
        record(simulation.solution())

    record(Solution(problem, scheme, 0.0, 0, problem._initial_state(scheme._averaged), {}))
    solution = solve(problem, scheme, callback=after_step, **options)
    t, variation, totals, entropy = map(np.array, zip(*rows, strict=True))
    return Diagnostics(t, variation, totals.T, None if entropy[0] is None else entropy, solution)
