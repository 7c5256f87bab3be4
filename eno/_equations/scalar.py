"""Scalar conservation laws."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Array, number, settle
from .._compiled import central, scalar, scalar_upwind
from .._riemann_solvers import Osher, Roe, Solver
from .base import Equation, RiemannSolution, Wave

if TYPE_CHECKING:
    from .._compiled.law import Law
    from .._compiled.solver import RiemannSolver


class ScalarEquation(Equation):
    _default_solver = "exact"

    def _names(self, dims: int) -> tuple[str, ...]:
        return ("u",)

    def _dims_of(self, state: Any) -> int:
        return 1

    def _upwind_solver(self, solver: Solver, law: Law) -> RiemannSolver:
        if isinstance(solver, Roe):
            return scalar_upwind.Roe(law, solver._fix, solver.floor)
        if isinstance(solver, Osher):
            return scalar_upwind.EngquistOsher(law)
        if solver == "hllc":  # there is no contact to restore
            return central.HLL(law)
        return scalar_upwind.Godunov(law)


class OneWave(RiemannSolution):
    """A jump, or the fan u = x / t of Burgers' equation."""

    def _sample(self, speeds: Array) -> Array:
        (left,), (right,) = self.states
        first, last = self.waves[0].speeds
        return np.where(speeds <= first, left, np.where(speeds >= last, right, speeds))


@dataclass(frozen=True)
class Advection(ScalarEquation):
    """Linear advection, u_t + div(velocity u) = 0.

    Parameters
    ----------
    velocity : number or sequence of numbers
        One component for each axis. A single number serves every axis.
    """

    velocity: Any

    def __post_init__(self) -> None:
        if isinstance(self.velocity, list | tuple) or np.ndim(self.velocity) > 0:
            settle(self, velocity=tuple(number("velocity", part) for part in self.velocity))
            if not 1 <= len(self.velocity) <= 3:
                raise ValueError(f"velocity needs 1 to 3 components, not {len(self.velocity)}")
        else:
            settle(self, velocity=number("velocity", self.velocity))

    def _dims_of(self, state: Any) -> int:
        return int(np.size(self.velocity))

    def _names(self, dims: int) -> tuple[str, ...]:
        if isinstance(self.velocity, tuple) and len(self.velocity) != dims:
            raise ValueError(f"the grid is {dims}D, but the velocity is {self.velocity}")
        return super()._names(dims)

    def _law(self, dims: int) -> Law:
        return scalar.Advection(np.broadcast_to(self.velocity, dims).tolist())

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        speed = float(np.ravel(self.velocity)[0])
        return OneWave((Wave("contact", (speed, speed)),), (left, right))


@dataclass(frozen=True)
class Burgers(ScalarEquation):
    """Burgers' equation, u_t + (u^2 / 2)_x = 0, with the same flux along every axis."""

    def _law(self, dims: int) -> Law:
        return scalar.Burgers(dims)

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        a, b = left.item(), right.item()
        wave = Wave("shock", ((a + b) / 2,) * 2) if a > b else Wave("rarefaction", (a, b))
        return OneWave((wave,), (left, right))
