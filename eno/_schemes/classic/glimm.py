"""The random choice method."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..._compiled import random_choice
from ..._core.checks import integer, settle
from ..._core.values import exported_from
from ..base import Fluxes, Step
from ..riemann_solvers import solver_kernel
from .base import Classic

if TYPE_CHECKING:
    from ..._compiled.splitter import Splitter
    from ..._physics.problem import Problem
    from ..domain import Domain


@exported_from("eno.classic")
@dataclass(frozen=True)
class Glimm(Classic):
    """Glimm's random choice method.

    Each cell takes the exact solution of the Riemann problems at a random point [1]_::

        u[j] = exact(x[j] + (theta - 1/2) dx, dt), with theta uniform on [0, 1)

    The point is the same in all cells. A jump stays perfectly sharp, but is in the right place, and
    conserves, only on average: the error falls like the square root of dx. It is for 1D, up to
    cfl = 1/2.

    Parameters
    ----------
    seed : int, default 0
        With the step's number it fixes each point, so a run can be repeated or resumed.
    safeguard : bool, default True
        Refuse an unstable step, and retry one that fails.

    References
    ----------
    .. [1] Glimm, J. (1965). Solutions in the large for nonlinear hyperbolic systems of equations.
       Comm. Pure Appl. Math. 18, 697-715.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.burgers_step(), eno.classic.Glimm())
    >>> sorted(set(solution["u"].round(9).tolist()))  # no cell lies inside the shock
    [0.0, 1.0]
    """

    seed: int = 0

    _averaged = _has_fluxes = False
    _radius = 0
    _max_cfl = 0.5
    _safe_cfl = 0.45

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, seed=integer("seed", self.seed, 0))

    @property
    def order(self) -> int:
        """The order of accuracy, which is 1 on average."""
        return 1

    def _domain(self, problem: Problem) -> Domain:
        if problem.grid._dims > 1:
            raise ValueError("Glimm's method is for 1D: split by axes, it does not converge")
        return super()._domain(problem)

    def _splitter(self, domain: Domain) -> Splitter:
        raise TypeError("Glimm's method has no flux")

    def _fluxes(self, domain: Domain) -> Fluxes:
        equation = domain.problem.equation
        solver = solver_kernel("exact", equation, domain.law)
        if not solver.samples:
            raise ValueError(
                f"Glimm's method needs an exact Riemann solver that can be sampled; "
                f"{type(equation).__name__} has none"
            )
        kernel = random_choice.RandomChoice(
            domain.tiling, domain.boundaries(), self._ghost_cells(domain)[0], solver
        )
        width = float(domain.geometry.widths[0][0])

        def prepare(step: Step) -> None:
            kernel.choose(np.random.default_rng([self.seed, step.number]).random(), step.dt / width)

        return Fluxes(kernel, prepare)
