"""Walls, on which a fluid slips or sticks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._compiled.tiling import Mark
from ..._core.checks import (
    Array,
    accepts,
    boolean,
    finite_array,
    number,
    one_of,
    sampled,
    settle,
    spread_over,
)
from ..._core.values import public
from ..._grids.base import AXES
from ..equations.base import Equation
from ..equations.navier_stokes import NavierStokes
from .base import Boundary, Faces

WALL_MARKS = (Mark.WALL, Mark.ONE_SIDED_WALL, Mark.MIRROR)


@public
@dataclass(frozen=True)
class Wall(Boundary):
    """A slip wall: only pressure acts across it, and a scalar law has no flux through it.

    Parameters
    ----------
    mirror : bool
        By default finite volumes see the flow continued past the wall where it is smooth, which
        keeps their order, and its mirror image beside a shock. With True they always see the
        image, as on a plane of symmetry.
    pressure : {"riemann", "inside"}
        "riemann" is that of the Riemann problem against the mirror image. "inside" is Casper's
        wall (1990, 5.38e): one-sided stencils and the gas's own pressure. It damps nothing, and so
        rings behind a corner.
    """

    mirror: bool = False
    pressure: str = "riemann"

    def __post_init__(self) -> None:
        settle(
            self,
            mirror=boolean("mirror", self.mirror),
            pressure=one_of("pressure", self.pressure, ("riemann", "inside")),
        )

    def _mark(self, mirrored: bool = False) -> Mark:
        if self.mirror or mirrored:
            return Mark.MIRROR
        return Mark.WALL if self.pressure == "riemann" else Mark.ONE_SIDED_WALL


@public
@dataclass(frozen=True)
class NoSlip(Boundary):
    """A wall to which a `NavierStokes` gas sticks.

    Parameters
    ----------
    velocity : sequence of float, or function(*x), optional
        That at which the wall slides along itself.
    temperature : float or function(*x), optional
        By default the wall is adiabatic.

    Examples
    --------
    >>> couette = {"ymin": NoSlip(), "ymax": NoSlip(velocity=(0.5, 0), temperature=1)}
    """

    velocity: Any = None
    temperature: Any = None

    def __post_init__(self) -> None:
        if not (self.velocity is None or callable(self.velocity)):
            given = np.ravel(finite_array("the wall's velocity", self.velocity))
            settle(self, velocity=tuple(given.tolist()))
        if not (self.temperature is None or callable(self.temperature)):
            settle(self, temperature=number("the wall's temperature", self.temperature, above=0))

    def _mark(self, mirrored: bool = False) -> Mark:
        return Wall()._mark(mirrored)

    def _rule(self, equation: Equation, faces: Faces) -> None:
        grid, axis, end, where = faces
        points = [x[where] for x in grid._side_points(axis, end, (0.0,) * (grid._dims - 1))]
        normals = grid._inward(axis, end)[:, where]
        self._energy_at(equation, points)
        self._velocity_at(points, normals / np.maximum(np.linalg.norm(normals, axis=0), 1e-300))

    def _velocity_at(self, points: Sequence[Array], normals: Array) -> Array:
        """Along faces with these unit normals. Both are shaped (dims, faces)."""
        name, dims, given = "the wall's velocity", len(points), self.velocity
        if callable(given):
            given = accepts(name, given, AXES[:dims])(*map(np.array, points))
        if given is None:
            return np.zeros(normals.shape)
        if not (isinstance(given, list | tuple) or np.ndim(given) == 2) or len(given) != dims:
            raise ValueError(f"{name} needs {dims} components")
        velocity = finite_array(name, [spread_over(name, x, points[0].shape) for x in given])
        across = (velocity * normals).sum(axis=0)
        if np.abs(across).max() > 0.1 * np.abs(velocity).max():
            raise ValueError(f"{name} must be along the wall; an Inflow lets gas through")
        return np.asarray(velocity - across * normals)

    def _energy_at(self, equation: Equation, points: Sequence[Array]) -> Any:
        """The internal energy of the gas on it, or NaN if it is adiabatic."""
        if not isinstance(equation, NavierStokes):
            raise ValueError(f"NoSlip is for NavierStokes; give {equation} a Wall")
        temperature = np.nan if self.temperature is None else self.temperature
        if callable(temperature):
            temperature = sampled("the wall's temperature", temperature, points)
            if not (np.isfinite(temperature) & (temperature > 0)).all():
                raise ValueError("the wall's temperature must be positive and finite")
        return temperature * equation.gas_constant / (equation.gamma - 1)
