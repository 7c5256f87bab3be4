"""The jumps that an approximate Riemann solver puts in place of the exact waves.

The kernels go straight to the flux. These are the fans for which that flux is Godunov's.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._core.checks import Array
from .._core.errors import SolverError
from .._physics.equations.base import Equation, RiemannSolution, Wave
from .._physics.equations.euler import Euler
from .._physics.equations.linear_system import Jumps, LinearSystem
from .._physics.equations.shallow_water import ShallowWater
from .riemann_solvers import Roe, Solver

if TYPE_CHECKING:
    from .._compiled.law import Law

Fan = list[tuple[float, Array]]  # each jump's speed, and its change of the conserved variables

_SAMPLES = 4097  # between two states of a scalar law, whose fastest wave may lie there


def approximate_waves(
    solver: Solver, equation: Equation, left: Array, right: Array, flux: Callable[[], Array]
) -> RiemannSolution:
    """The states are primitive, and `flux` gives the kernel's between them."""
    name = "roe" if isinstance(solver, Roe) else solver
    if name not in ("roe", "hll", "hllc", "rusanov"):
        raise ValueError(
            f"the solver {solver!r} gives a flux, but no fan of jumps; "
            "choose from exact, roe, hll, hllc, rusanov"
        )
    if equation._tracers:
        raise ValueError("an approximate solver has no waves for tracers: leave them out")
    pair, numerical = _Pair(equation, left, right), flux()
    if name == "roe" or (name == "hllc" and isinstance(equation, LinearSystem)):
        fan = pair.roe(numerical)
    elif name == "rusanov":
        fastest = np.abs(pair.speed_range()).max()
        fan = pair.hll(-fastest, fastest)
    else:
        fan = (pair.hllc if name == "hllc" else pair.hll)(*pair.outer_speeds())

    speeds = sorted({speed for speed, _ in fan})  # a shear wave goes with the contact
    states = [pair.left + sum(jump for s, jump in fan if s <= speed) for speed in speeds[:-1]]
    if not all(np.isfinite(x).all() for x in (speeds, *states)):
        raise SolverError(f"the {name} solver's waves are not finite for {left} and {right}")
    inner = [equation._primitive(state[:, None])[:, 0] for state in states]
    return Jumps(tuple(Wave("jump", (float(s),) * 2) for s in speeds), (left, *inner, right))


class _Pair:
    def __init__(self, equation: Equation, left: Array, right: Array) -> None:
        self.equation, self.primitive = equation, np.column_stack([left, right])
        both = equation._conserved(self.primitive.copy())
        self.law: Law = equation._law_for(equation._dims_of(left), lambda: both)
        self.left, self.right = both.T
        self.fluxes, self.speeds = self.law.evaluate(0, both)

    def hll(self, slowest: float, fastest: float) -> Fan:
        """One state between two jumps, fixed by conservation."""
        jump, change = self.right - self.left, self.fluxes[:, 1] - self.fluxes[:, 0]
        if slowest == fastest:
            return [(slowest, jump)]
        first = (fastest * jump - change) / (fastest - slowest)
        return [(slowest, first), (fastest, jump - first)]

    def hllc(self, slowest: float, fastest: float) -> Fan:
        """HLL's, with the contact of a gas or the shear wave of water restored."""
        fan, is_gas = self.hll(slowest, fastest), isinstance(self.equation, Euler)
        is_sheared = isinstance(self.equation, ShallowWater) and self.left.size > 2
        middle, outer = self.left + fan[0][1], np.array([slowest, fastest])
        if not (is_gas or (is_sheared and middle[0] > 0)):
            return fan
        mass, velocity = self.primitive[:2]
        stars = np.column_stack([self.left, self.right])
        if is_gas:  # the jump conditions, with one pressure and velocity across the contact
            contact, pressure = middle[1] / middle[0], self.primitive[-1]
            star_pressure = pressure + mass * (outer - velocity) * (contact - velocity)
            stars = outer * stars - self.fluxes
            stars[[1, -1]] += np.outer([1, contact], star_pressure)
            stars /= outer - contact
        else:
            contact = (self.fluxes[0, 0] + slowest * (middle[0] - mass[0])) / middle[0]
            stars[:2], stars[2] = middle[:2, None], middle[0] * self.primitive[2]
        jumps = np.diff([self.left, *stars.T, self.right], axis=0)
        return list(zip((slowest, contact, fastest), jumps, strict=True))

    def roe(self, flux: Array) -> Fan:
        """The waves of the Jacobian at Roe's mean.

        An entropy fix damps one by more than its speed. That is the same as parting it into two
        jumps, which run either way at the speed of the damping.
        """
        jump, change = self.right - self.left, self.fluxes[:, 1] - self.fluxes[:, 0]
        if jump.size == 1:
            speeds, vectors = change / jump if jump.any() else self.speeds[:, 0], np.eye(1)
        elif not jump.any():
            return [(speed, jump) for speed in self.speeds[:, 0]]
        else:
            mean = self._roe_mean()
            speeds = self.law.evaluate(0, mean)[1, :, 0]
            waves = self.equation._variables("characteristic", self.law)
            vectors = waves.right_vectors(0, mean)[..., 0]
        strengths = np.linalg.solve(vectors.T, jump)
        damped = np.linalg.solve(vectors.T, self.fluxes.sum(axis=1) - 2 * flux)
        noise = 1e-12 * np.abs(np.linalg.inv(vectors.T)) @ np.abs(self.fluxes).sum(axis=1)
        fan = []
        for k, (speed, strength) in enumerate(zip(speeds, strengths, strict=True)):
            wave = strength * vectors[k]
            if strength and abs(damped[k]) > abs(speed * strength) * (1 + 1e-9) + noise[k]:
                damping = abs(damped[k] / strength)
                fan += [(s, wave * (1 + speed / s) / 2) for s in (-damping, damping)]
            else:
                fan.append((speed, wave))
        return fan

    def speed_range(self) -> tuple[float, float]:
        speeds = self.speeds
        if self.left.size == 1:
            between = np.linspace(self.left[0], self.right[0], _SAMPLES)
            speeds = self.law.evaluate(0, between[None])[1]
        return speeds.min(), speeds.max()

    def outer_speeds(self) -> tuple[float, float]:
        """The kernels' estimates of the first and the last wave."""
        (slowest, right_slowest), (left_fastest, fastest) = self.speeds[[0, -1]]
        if isinstance(self.equation, Euler):  # Einfeldt's
            first, last = self.law.evaluate(0, self._roe_mean())[1, [0, -1], 0]
        elif isinstance(self.equation, ShallowWater):  # as if both were rarefactions
            # The Riemann invariants u + 2c on the left and u - 2c on the right.
            plus, minus = (3 * left_fastest - slowest) / 2, (3 * right_slowest - fastest) / 2
            is_wet = self.primitive[0] > 0
            first, last = (plus + 3 * minus) / 4, (3 * plus + minus) / 4
            return (
                min(slowest, first) if is_wet[0] else minus,
                max(fastest, last) if is_wet[1] else plus,
            )
        else:
            return self.speed_range()
        return min(slowest, first), max(fastest, last)

    def _roe_mean(self) -> Array:
        """A conserved state, shaped (variables, 1)."""
        equation = self.equation
        if isinstance(equation, LinearSystem):
            return np.array(self.left[:, None])
        if not isinstance(equation, Euler | ShallowWater):
            raise ValueError("Roe's waves need Roe's mean, which a ConservationLaw's system lacks")
        roots = np.sqrt(self.primitive[0])
        mean: Array = self.primitive @ roots / roots.sum()
        if isinstance(equation, Euler):
            density, *_, pressure = self.primitive
            energy = np.array([self.left[-1], self.right[-1]])
            enthalpy = (energy + pressure) / density @ roots / roots.sum()
            mean[0] = roots.prod()
            mean[-1] = mean[0] * (1 - 1 / equation.gamma) * (enthalpy - mean[1:-1] @ mean[1:-1] / 2)
        else:
            mean[0] = self.primitive[0].mean()
        return equation._conserved(mean[:, None])
