"""What a gas and shallow water share: a velocity, and a Riemann problem with two outer waves."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from ..._core.checks import Array
from ..._core.errors import SolverError
from .base import Derivative, RiemannSolution, Wave


def velocity_names(dims: int) -> list[str]:
    return ["velocity"] if dims == 1 else [f"velocity_{axis}" for axis in "xyz"[:dims]]


def squared(components: Any) -> Array:
    total: Array = components[0] ** 2
    for component in components[1:]:
        total += component**2
    return total


def motion_field(name: str, velocity: list[Array], derivative: Derivative) -> Array:
    """The vorticity if that is its name, and otherwise the speed."""
    if name != "vorticity":
        return np.sqrt(squared(velocity))
    curl = [
        derivative(velocity[b], a) - derivative(velocity[a], b)
        for a, b in combinations(range(len(velocity)), 2)
    ]
    return curl[0] if len(curl) == 1 else np.sqrt(squared(curl))


@dataclass(frozen=True, eq=False)
class FluidWaves(RiemannSolution):
    """The kernel sees `_rows`. The rest are tangential velocities, which the fluid carries."""

    _kernel: Any = field(repr=False)
    _constant: float = field(repr=False)
    _rows: list[int] = field(repr=False)

    @classmethod
    def between(
        cls, left: Array, right: Array, kernel: Any, constant: float, rows: list[int]
    ) -> FluidWaves:
        load = rows[-1] if len(rows) > 2 else 0  # what rises across a shock
        waves, middles = [], []
        solved = kernel(constant, left[rows], right[rows]).outer_waves()
        for outer, (speeds, inner) in zip((left, right), solved, strict=True):
            if not np.isfinite(inner).all():
                raise SolverError(
                    f"the exact Riemann solver did not converge for {left} and {right}"
                )
            middles.append(outer.copy())
            middles[-1][rows] = inner
            kind = "shock" if middles[-1][load] > outer[load] else "rarefaction"
            waves.append(Wave(kind if outer[0] > 0 else "vacuum", speeds))
        if middles[0][load] == 0 or len(left) > 2:
            kind = "contact" if middles[0][load] > 0 else "vacuum"
            waves.insert(1, Wave(kind, (middles[0][1].item(), middles[1][1].item())))
        states = (left, *middles[: len(waves) - 1], right)
        return cls(tuple(waves), states, kernel, constant, rows)

    def _sample(self, speeds: Array) -> Array:
        left, right = self.states[0], self.states[-1]
        normal = np.empty((len(self._rows), speeds.size))
        self._kernel(self._constant, left[self._rows], right[self._rows]).sample(speeds, normal)
        states = np.where(speeds <= self.states[1][1], left[:, None], right[:, None])
        states[self._rows] = normal
        return states
