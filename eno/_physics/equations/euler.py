"""The Euler equations of gas dynamics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import euler, euler_splittings, euler_upwind, euler_waves
from ..._core.checks import Array, boolean, finite_array, number, settle
from ..._core.values import public
from .base import Derivative, Equation, RiemannSolution
from .fluid import FluidWaves, motion_field, squared, velocity_names
from .shock_relations import ObliqueShock, State, behind_shock, oblique_shock
from .solver_tables import (
    FOR_ANY_LAW,
    SolverChoice,
    SolverTable,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law, Variables

GAS_SPLITTINGS: SolverTable = {
    "steger-warming": lambda law, _: euler_splittings.StegerWarming(law),
    "van-leer": lambda law, _: euler_splittings.VanLeer(law),
    "pressure-split": lambda law, _: euler_splittings.PressureSplit(law),
}
_SOLVERS: SolverTable = {
    "exact": lambda law, _: euler_waves.Exact(law),
    "roe": lambda law, choice: euler_upwind.Roe(law, choice.fix, choice.floor, choice.h_correction),
    "osher": lambda law, choice: euler_waves.Osher(law, choice.first_wave),
    "hllc": lambda law, _: euler_upwind.HLLC(law),
    **FOR_ANY_LAW,
    **GAS_SPLITTINGS,
}


@public
@dataclass(frozen=True)
class Euler(Equation):
    """The Euler equations of an ideal gas, in the dimension of the grid::

        rho_t + div(rho u) = 0
        (rho u)_t + div(rho u u) + grad p = 0
        E_t + div((E + p) u) = 0,     E = p / (gamma - 1) + rho |u|^2 / 2

    The primitive variables are (density, velocity..., pressure), and the conserved ones are
    (density, momentum..., E).

    Parameters
    ----------
    gamma : float
        The ratio of specific heats, above 1.
    """

    gamma: float = 1.4

    _default_solver = SolverChoice("roe", h_correction=True)
    _solvers = _SOLVERS
    _positive = ("density", "pressure")
    _has_contacts = _has_carbuncles = _is_repairable = True

    def __post_init__(self) -> None:
        settle(self, gamma=number("gamma", self.gamma, above=1))

    def behind_shock(self, ahead: Any, mach: float, direction: Any = None) -> State:
        """The primitive state behind a plane shock that runs into the state `ahead`.

        Parameters
        ----------
        ahead : primitive state
        mach : float
            The shock's speed relative to the gas ahead, over that gas's speed of sound.
        direction : sequence of float, optional
            In which the shock runs, at any length. The default is along x.
        """
        state = self._one_state(ahead)
        dims = state.size - 2
        normal = np.eye(dims)[0] if direction is None else finite_array("direction", direction)
        if normal.size != dims or not normal.any():
            raise ValueError(f"direction must have {dims} components, not all zero: {direction!r}")
        mach = number("mach", mach, at_least=1)
        return behind_shock(self.gamma, state, mach, normal.ravel() / np.linalg.norm(normal))

    def oblique_shock(self, ahead: Any, deflection: float, strong: bool = False) -> ObliqueShock:
        """The steady shock that turns a 2D supersonic stream, as a wedge does.

        Parameters
        ----------
        ahead : (density, u, v, pressure)
        deflection : float
            In degrees, anticlockwise.
        strong : bool
            Take the steeper of the two shocks. A wedge has the weak one.

        Returns
        -------
        ObliqueShock
            With the `angle` from the stream to the shock, in degrees, and the state `behind`.
        """
        state, deflection = self._one_state(ahead, 2), number("deflection", deflection)
        return oblique_shock(self.gamma, state, deflection, boolean("strong", strong))

    def _one_state(self, ahead: Any, dims: int | None = None) -> Array:
        state = self._stack("ahead", ahead, (), dims)
        self._check("ahead", state, state.size - 2)
        return state

    def _names(self, dims: int) -> tuple[str, ...]:
        return ("density", *velocity_names(dims), "pressure")

    def _dims_of(self, state: Any) -> int:
        listed = isinstance(state, list | tuple) or np.ndim(state) > 0
        return min(max(len(state) - 2, 1), 3) if listed else 1

    def _conserved(self, primitive: Array) -> Array:
        primitive[-1] /= self.gamma - 1
        primitive[-1] += 0.5 * primitive[0] * squared(primitive[1:-1])
        primitive[1:-1] *= primitive[0]
        return primitive

    def _primitive(self, conserved: Array) -> Array:
        np.divide(conserved[1:-1], conserved[0], out=conserved[1:-1], where=conserved[0] != 0)
        conserved[-1] -= 0.5 * conserved[0] * squared(conserved[1:-1])
        conserved[-1] *= self.gamma - 1
        return conserved

    def _fields(self, dims: int) -> tuple[str, ...]:
        derived = ("energy", "speed", "mach", "entropy", *["vorticity"] * (dims > 1))
        return self._names(dims) + derived

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        if name in self._names(state.ndim - 1):
            return super()._field(name, state, derivative)
        if name == "energy":
            return np.array(state[-1])
        density, *velocity, pressure = self._primitive(state.copy())
        if name == "entropy":
            return _specific_entropy(self.gamma, density, pressure)
        motion = motion_field(name, velocity, derivative)
        return motion / np.sqrt(self.gamma * pressure / density) if name == "mach" else motion

    def _entropy(self, states: Array) -> Array:
        density, *_, pressure = self._primitive(states.copy())
        return np.asarray(-density * _specific_entropy(self.gamma, density, pressure))

    def _law(self, dims: int) -> Law:
        return euler.Euler(dims, self.gamma)

    def _ranges(
        self, kind: str, states: Array, extremes: Array, law: Law, axis: int
    ) -> tuple[Array, bool]:
        if kind != "characteristic":
            return super()._ranges(kind, states, extremes, law, axis)
        density, energy = extremes[0].max(), extremes[-1].max()
        sizes = [density, *[np.sqrt(density * energy)] * (len(states) - 2), energy]
        return np.full(len(states), min((np.ptp(extremes, axis=1) / sizes).max(), 1)), True

    def _variables(self, kind: str, law: Law) -> Variables:
        if kind == "characteristic":
            return euler.Characteristic(law.dims, self.gamma)
        if kind == "primitive":
            return euler.Primitive(law.dims, self.gamma)
        return super()._variables(kind, law)

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        return FluidWaves.between(left, right, euler_waves.ExactSolution, self.gamma, [0, 1, -1])


def _specific_entropy(gamma: float, density: Array, pressure: Array) -> Array:
    return np.array(np.log(pressure) - gamma * np.log(density))
