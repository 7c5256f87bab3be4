"""ENO with a Taylor series in time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._compiled import taylor
from ..._core.checks import integer, settle
from ..._core.values import exported_from
from ..._physics.equations.euler import Euler
from ..._reconstruction.base import ENO
from ..base import check_cells
from ..riemann_solvers import solver_kernel
from .base import Classic

if TYPE_CHECKING:
    from ..._compiled.splitter import Splitter
    from ..._physics.problem import Problem
    from ..domain import Domain


@exported_from("eno.classic")
@dataclass(frozen=True)
class TaylorENO(Classic):
    """ENO in one step, with a Taylor series in time in place of Runge-Kutta stages.

    Each cell's ENO polynomial in x becomes one in x and t [1]_. The law itself gives the time
    derivatives, as in (4.28) of [2]_::

        u_t  = -f' u_x
        u_xt = -(f'' u_x^2 + f' u_xx)
        u_tt = -(f'' u_t u_x + f' u_xt), and so on

    The flux h is the mean of the Riemann fluxes between those polynomials at the Gauss points of
    the step: one for order 2, and otherwise two. So it reconstructs once a step, and is stable up
    to cfl = 1. It is for scalar laws and `Euler`, on a uniform grid in 1D.

    Parameters
    ----------
    order : {2, 3, 4}, default 3
        The order of accuracy in space and time. The names are "taylor-eno2" to "taylor-eno4".
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    Notes
    -----
    The reconstruction is ``ENO(order)`` in characteristic variables, and the Riemann solver is the
    equation's default, as in `FiniteVolume`. A cell stays flat if its series would put a negative
    density or pressure on a face. Tracers are carried at order 2.

    References
    ----------
    .. [1] Harten, A., Engquist, B., Osher, S. and Chakravarthy, S. R. (1987). Uniformly high order
       accurate essentially non-oscillatory schemes, III. J. Comput. Phys. 71, 231-303.
    .. [2] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100), eno.classic.TaylorENO(4))
    >>> round(float(solution["pressure"][70]), 3)  # as the exact one
    0.303
    """

    order: int = 3

    _senses_shocks = True

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, order=integer("TaylorENO's order", self.order, 2, 4))

    @property
    def _radius(self) -> int:  # type: ignore[override]
        return max(self.order - 1, 2)  # it takes five cells to tell a jump from smooth data

    def _domain(self, problem: Problem) -> Domain:
        equation, instead = problem.equation, f"use 'fv-eno{self.order}'"
        if problem.grid._dims > 1:
            raise ValueError(f"TaylorENO is for 1D: split by axes, its order would be 2; {instead}")
        if problem._variables > 1 and not isinstance(equation, Euler):
            raise ValueError(
                f"TaylorENO is for scalar laws and Euler, not for a system such as this "
                f"{type(equation).__name__}; {instead}"
            )
        check_cells(problem, self.order, self)
        return super()._domain(problem)

    def _splitter(self, domain: Domain) -> Splitter:
        kernel = taylor.ScalarTaylor if domain.law.variables == 1 else taylor.GasTaylor
        solver = solver_kernel(None, domain.problem.equation, domain.law)
        return kernel(solver, self.order, self._radius, ENO(self.order).bias)
