"""The shallow-water equations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import central, water_law, water_upwind, water_waves
from ..._core.checks import Array, number, settle
from ..._core.values import public
from .base import Derivative, RiemannSolution
from .fluid import FluidWaves, motion_field, squared, velocity_names
from .matrix_law import MatrixLaw
from .solver_tables import (
    FOR_SYSTEMS,
    SolverChoice,
    SolverTable,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law

_SOLVERS: SolverTable = {
    "exact": lambda law, _: water_waves.Exact(law),
    "hllc": lambda law, _: water_upwind.HLLC(central.HLL(law)),
    **FOR_SYSTEMS,
}


@public
@dataclass(frozen=True)
class ShallowWater(MatrixLaw):
    """Water of depth h on a flat bed, in 1D or 2D::

        h_t + div(h u) = 0
        (h u)_t + div(h u u) + grad(gravity h^2 / 2) = 0

    The primitive variables are (depth, velocity...). With finite volumes the bed may be dry.

    Parameters
    ----------
    gravity : float
    """

    gravity: float = 9.81

    _default_solver = SolverChoice("hllc")
    _solvers = _SOLVERS
    _non_negative = ("depth",)
    _is_repairable = _has_contacts = _has_primitives = True

    def __post_init__(self) -> None:
        settle(self, gravity=number("gravity", self.gravity, above=0))

    def _names(self, dims: int) -> tuple[str, ...]:
        if dims > 2:
            raise ValueError("shallow water is 1D or 2D, not 3D")
        return ("depth", *velocity_names(dims))

    def _dims_of(self, state: Any) -> int:
        listed = isinstance(state, list | tuple) or np.ndim(state) > 0
        return 2 if listed and len(state) > 2 else 1

    def _conserved(self, primitive: Array) -> Array:
        primitive[1:] *= primitive[0]
        return primitive

    def _primitive(self, conserved: Array) -> Array:
        conserved[1:] /= np.where(conserved[0] == 0, np.inf, conserved[0])
        return conserved

    def _fields(self, dims: int) -> tuple[str, ...]:
        return (*self._names(dims), "speed", "froude", *["vorticity"] * (dims > 1))

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        if name in self._names(len(state) - 1):
            return super()._field(name, state, derivative)
        depth, *velocity = self._primitive(state.copy())
        motion = motion_field(name, velocity, derivative)
        if name == "froude":
            motion /= np.sqrt(self.gravity * np.where(depth == 0, 1, depth))
        return motion

    def _entropy(self, states: Array) -> Array:
        depth, *velocity = self._primitive(states.copy())
        return np.asarray(depth * (squared(velocity) + self.gravity * depth) / 2)

    def _ranges(
        self, kind: str, states: Array, extremes: Array, law: Law, axis: int
    ) -> tuple[Array, bool]:
        """Beside a thin film, a wave that is small for the deep water is a bore."""
        ranges, relative = super()._ranges(kind, states, extremes, law, axis)
        thinnest, deepest = extremes[0].min(), extremes[0].max()
        return ranges * (100 * thinnest / deepest if 100 * thinnest < deepest else 1), relative

    def _law(self, dims: int) -> Law:
        return water_law.ShallowWater(dims, self.gravity)

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        return FluidWaves.between(left, right, water_waves.ExactSolution, self.gravity, [0, 1])
