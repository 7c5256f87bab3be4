"""What a gas and shallow water share: a velocity, tracers, and a Riemann problem with two outer
waves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from ..._core.checks import Array
from ..._core.errors import SolverError
from .base import Derivative, Equation, RiemannSolution, Wave
from .matrix_law import variable_names


class Fluid(Equation):
    """Its first variable is the mass, and its `tracers` are fractions of that."""

    tracers: Any

    @property
    def _tracers(self) -> tuple[str, ...]:
        return tuple(self.tracers)

    def _without_tracers(self) -> Equation:
        return replace(self, tracers=()) if self.tracers else self  # type: ignore[type-var]

    def _checked_tracers(self, fields: Iterable[str]) -> tuple[str, ...]:
        if not isinstance(self.tracers, Sequence):
            raise TypeError(f"tracers must be a list of names, not {self.tracers!r}")
        names = variable_names("tracers", self.tracers) if self.tracers else ()
        if taken := sorted({name.lower() for name in names} & set(fields)):
            raise ValueError(f"a tracer cannot be named {taken[0]!r}, which is a field already")
        return names

    def _flow(self, states: Array) -> Array:
        """A view without the tracers."""
        return states[: len(states) - len(self.tracers)]

    def _count(self, state: Any) -> int:
        """Of a state's values, without the tracers."""
        listed = isinstance(state, list | tuple) or np.ndim(state) > 0
        return len(state) - len(self.tracers) if listed else 0

    def _to_amounts(self, primitive: Array) -> Array:
        primitive[len(self._flow(primitive)) :] *= primitive[0]
        return primitive

    def _to_fractions(self, conserved: Array) -> Array:
        amounts = conserved[len(self._flow(conserved)) :]
        np.divide(amounts, conserved[0], out=amounts, where=conserved[0] != 0)
        return conserved


VELOCITIES = ("velocity", "velocity_x", "velocity_y", "velocity_z", "speed", "vorticity")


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


@dataclass(frozen=True, eq=False, repr=False)
class FluidWaves(RiemannSolution):
    """The kernel sees `_rows`. The fluid carries the rest: tangential velocities and tracers."""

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
