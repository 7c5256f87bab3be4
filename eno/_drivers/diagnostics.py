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
    """The history of a run's total variation, conserved totals and entropy.

    Each array has an entry for the start and for every step.

    Attributes
    ----------
    t : ndarray
        The times.
    total_variation : ndarray
        Of the field: the sum over faces of the jump's size, times the face's in 2D and 3D.
    totals : ndarray
        The integral of each conserved variable, shaped (variables, steps + 1).
    entropy : ndarray or None
        The integral of the law's convex entropy, which shocks lower: u^2 / 2, a gas's
        -density * ln(p / density^gamma), or the energy of shallow water. Other systems have None.
    solution : Solution
        The end of the run.

    Examples
    --------
    >>> import eno
    >>> run = eno.diagnostics(eno.problems.sod(40), "fv-eno1")
    >>> run.totals[0, [0, -1]].round(4).tolist()  # the mass, at the start and the end
    [0.5625, 0.5625]
    """

    t: Array
    total_variation: Array
    totals: Array
    entropy: Array | None
    solution: Solution

    def plot(self, figure: Figure | None = None, **style: Any) -> Figure:
        """Draw the total variation, the first variable's total and the entropy against time.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            That of an earlier run, to draw over it. The default is a new one.
        **style
            Passed on to matplotlib's ``plot``.

        Returns
        -------
        matplotlib.figure.Figure
            With a panel for each of the three.

        Examples
        --------
        >>> import eno
        >>> eno.diagnostics(eno.problems.sod(20)).plot().axes[0].get_title()
        'total variation'
        """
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
    r"""Solve a problem, and record total variation, conserved totals and entropy at every step.

    In 1D the total variation is :math:`\sum_i |u_{i+1} - u_i|`, and a total is
    :math:`\sum_i u_i \Delta x_i`.

    Parameters
    ----------
    problem : Problem
        What to solve.
    scheme : Scheme or str, optional
        As for `solve`.
    field : str, optional
        The field whose variation is taken. The default is the first: density, or u.
    **options
        Passed on to `solve`.

    Returns
    -------
    Diagnostics
        With `t`, `total_variation`, `totals`, `entropy`, `solution` and ``plot()``.

    Examples
    --------
    A limiter keeps the variation of a square wave from growing, and Lax-Wendroff does not.

    >>> import eno
    >>> square = eno.problems.advected_profile(40, "square")
    >>> for scheme in ("flux-limited", "lax-wendroff"):
    ...     variation = eno.diagnostics(square, scheme).total_variation
    ...     print(scheme, bool(variation.max() > variation[0] + 1e-9))
    flux-limited False
    lax-wendroff True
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
