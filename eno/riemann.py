"""Riemann problems on their own. States are primitive, and the jump lies across x.

>>> import eno
>>> sod = eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1))
>>> [wave.kind for wave in sod.waves]
['rarefaction', 'contact', 'shock']
"""

from typing import Any

import numpy as np

from ._core import checks
from ._core.errors import SolverError
from ._physics.equations.base import Equation, RiemannSolution
from ._schemes.riemann_solvers import Solver, as_solver, solver_kernel

__all__ = ["flux", "solve"]


def flux(
    solver: Solver, equation: Equation, left: Any, right: Any, *, grid_speed: float | None = None
) -> checks.Array:
    """The numerical flux of the conserved variables between two states.

    Parameters
    ----------
    solver : str, Roe, Osher or function(law, left, right)
        "exact", "roe", "osher", "hll", "hllc", "rusanov" or "lax-friedrichs"; for a gas also
        "steger-warming", "van-leer" or "pressure-split".
    equation : Equation
    left, right : array_like
        Primitive states, shaped (variables, ...). Only "exact" takes a vacuum.
    grid_speed : float, optional
        dx / dt, for "lax-friedrichs". The default is the fastest wave of all the states given.

    Returns
    -------
    ndarray, shaped (variables, ...)
    """
    solver = as_solver(solver)
    dims, sides = _states(equation, left, right, vacuum=solver == "exact")
    shape = sides[0].shape
    left, right = (equation._conserved(side).reshape(shape[0], -1) for side in sides)
    size = shape[0] - len(equation._tracers)
    both = np.hstack([left, right])[:size]

    def typical() -> checks.Array:
        return both if both.size else np.ones((len(both), 1))

    law = equation._law_for(dims, typical)
    if fault := equation._fault(law, both):
        raise ValueError(fault[1])
    if both.size and (table := equation._critical_points(law)):
        table.cover(both.min(), both.max())
    kernel = solver_kernel(solver, equation, law, typical)
    if grid_speed is not None:
        kernel.set_grid_speeds([checks.number("grid_speed", grid_speed, at_least=0)] * dims)
    elif solver == "lax-friedrichs":
        kernel.set_grid_speeds([law.fastest(0, both).max(initial=0)] * dims)
    result = np.empty_like(left)
    if kernel.apply(0, left[:size], right[:size], result[:size]):
        raise SolverError("the exact Riemann solver did not converge")
    upwind = np.where(result[0] > 0, left, right)
    result[size:] = result[0] * upwind[size:] / np.where(upwind[0] == 0, 1, upwind[0])
    if not np.isfinite(result).all():
        raise SolverError("the flux is not finite: the states exceed the range of a double")
    return np.asarray(result).reshape(shape)


def solve(equation: Equation, left: Any, right: Any) -> RiemannSolution:
    """The exact solution of one Riemann problem.

    For the Euler equations, either side may be a vacuum (zero density and pressure), and one
    opens in the middle if the sides part fast enough. So it is with a dry bed in shallow water. A
    `ConservationLaw` has one if it is scalar.

    Returns
    -------
    RiemannSolution
        With `waves`, `states` and `sample(x_over_t)`.
    """
    _, (left, right) = _states(equation, left, right, vacuum=True)
    if left.ndim != 1:
        raise ValueError(f"left and right must be one state each, not shape {left.shape}")
    return equation._solve_riemann(left, right)


def _states(
    equation: Equation, left: Any, right: Any, vacuum: bool
) -> tuple[int, list[checks.Array]]:
    """The dimension, and both sides as new arrays of one shape."""
    checks.instance("equation", equation, Equation, "an equation such as eno.Euler()")
    if equation._velocity_field is not None:
        raise ValueError("a Riemann problem needs a constant velocity, not a function")
    if equation._has_auxiliary:
        raise ValueError("a Riemann problem needs an equation without a bed or coefficients")
    dims = equation._dims_of(left)
    positive = [name in equation._positive for name in equation._names(dims)]
    sides = []
    for name, value in (("left", left), ("right", right)):
        side = equation._stack(name, value, dims=dims)
        filled = np.asarray(side[positive].any(axis=0) | ~np.isfinite(side).all(axis=0))
        equation._check(name, side, dims, where=filled if vacuum and any(positive) else None)
        sides.append(np.moveaxis(side, 0, -1))
    try:
        pair = np.broadcast_arrays(*sides)
    except ValueError:
        raise ValueError(
            f"left and right have {sides[0].shape[:-1]} and {sides[1].shape[:-1]} states"
        ) from None
    return dims, [np.moveaxis(side, -1, 0).copy() for side in pair]
