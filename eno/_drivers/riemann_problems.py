"""The functions of `eno.riemann`."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._core import checks
from .._core.errors import SolverError
from .._core.values import exported_from
from .._physics.equations.base import Equation, RiemannSolution
from .._schemes.riemann_solvers import Solver, as_solver, solver_kernel


@exported_from("eno.riemann")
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
        Without a bed, coefficients or a velocity field. Any viscosity is left out.
    left, right : array_like
        Primitive states, shaped (variables, ...). Only "exact" takes a vacuum.
    grid_speed : float, optional
        The ratio dx / dt, for "lax-friedrichs". By default, the fastest wave of all the states.

    Returns
    -------
    ndarray
        The flux along x, shaped (variables, ...).

    Notes
    -----
    Godunov's flux is :math:`f(q(0))`, where :math:`q(x / t)` solves the Riemann problem. The other
    solvers approximate it. These are the kernels that the schemes call at each face.

    References
    ----------
    E. F. Toro, *Riemann Solvers and Numerical Methods for Fluid Dynamics*, 3rd edition, Springer
    (2009).

    Examples
    --------
    >>> import eno
    >>> eno.riemann.flux("exact", eno.Euler(), (1, 0, 1), (0.125, 0, 0.1)).round(4).tolist()
    [0.3954, 0.6698, 1.154]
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


@exported_from("eno.riemann")
def solve(
    equation: Equation, left: Any, right: Any, *, solver: Solver = "exact"
) -> RiemannSolution:
    r"""The solution of one Riemann problem: exact, or as an approximate solver sees it.

    For the Euler equations, either side may be a vacuum (zero density and pressure), and one
    opens in the middle if the sides part fast enough. So it is with a dry bed in shallow water. A
    `ConservationLaw` has an exact solution if it is scalar.

    Parameters
    ----------
    equation : Equation
        Without a bed, coefficients or a velocity field. Any viscosity is left out.
    left, right : array_like
        The primitive states on either side of x = 0.
    solver : {"exact", "roe", "hll", "hllc", "rusanov"} or Roe
        An approximate solver's waves are all jumps. It takes no tracers, and no vacuum in a gas.

    Returns
    -------
    RiemannSolution
        It prints as a table, and has `waves`, `states`, ``sample(x_over_t)``, ``plot()`` and
        ``interact()``.

    Notes
    -----
    An approximate solver's jumps :math:`\Delta q_k`, at speeds :math:`s_k`, give the same flux
    as `flux` does:

    .. math:: F = f(q_L) + \sum_k \min(s_k, 0) \, \Delta q_k

    Where an entropy fix acts, Roe's wave is therefore parted into two, which run either way.

    References
    ----------
    E. F. Toro, *Riemann Solvers and Numerical Methods for Fluid Dynamics*, 3rd edition, Springer
    (2009).

    Examples
    --------
    >>> import eno
    >>> eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1))
                density   velocity  pressure  wave         speed
    left        1         0         1
                                              rarefaction  -1.18322 to -0.0702728
    left star   0.426319  0.927453  0.30313
                                              contact      0.927453
    right star  0.265574  0.927453  0.30313
                                              shock        1.75216
    right       0.125     0         0.1
    >>> hll = eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1), solver="hll")
    >>> [round(wave.speeds[0], 3) for wave in hll.waves]
    [-1.183, 1.152]
    """
    solver = as_solver(solver)
    _, (left, right) = _states(equation, left, right, vacuum=solver == "exact")
    if left.ndim != 1:
        raise ValueError(f"left and right must be one state each, not shape {left.shape}")
    if solver == "exact":
        solution = equation._solve_riemann(left, right)
    else:
        from .._schemes.approximate_waves import approximate_waves  # which few runs need

        solution = approximate_waves(
            solver, equation, left, right, lambda: flux(solver, equation, left, right)
        )
    return replace(solution, _equation=equation, _solver=solver)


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
        equation._check_side(name, side, dims, filled if vacuum and any(positive) else None)
        sides.append(np.moveaxis(side, 0, -1))
    try:
        pair = np.broadcast_arrays(*sides)
    except ValueError:
        raise ValueError(
            f"left and right have {sides[0].shape[:-1]} and {sides[1].shape[:-1]} states"
        ) from None
    return dims, [np.moveaxis(side, -1, 0).copy() for side in pair]
