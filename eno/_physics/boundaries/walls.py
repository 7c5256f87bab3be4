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
    """A wall along which the fluid slips.

    Only pressure acts across it, and a scalar law has no flux through it. A `LinearSystem` or a
    `ConservationLaw` of several variables must name the `vector` that it reflects.

    Parameters
    ----------
    mirror : bool, default False
        By default finite volumes see the flow continued past the wall where it is smooth, which
        keeps their order, and its mirror image beside a shock. With True they always see the image,
        as on a plane of symmetry. Finite differences always do.
    pressure : {"riemann", "inside"}, default "riemann"
        For finite volumes. "riemann" is that of the Riemann problem against the mirror image.
        "inside" is the wall of [1]_, equation 5.38e: one-sided stencils and the gas's own pressure.
        It damps nothing, and so rings behind a corner.

    See Also
    --------
    NoSlip : A wall to which a viscous gas sticks.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    A stream runs into a wall, and a shock brings it to rest at an exact pressure of 2.93:

    >>> import eno
    >>> sides = {"xmin": eno.Outflow(), "xmax": eno.Wall()}
    >>> impact = eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=50), (1, 1, 1), sides, t_end=0.5)
    >>> round(float(eno.solve(impact)["pressure"][-1]), 2)
    2.93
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

    It is the default for that gas's solid cells. Other equations refuse it.

    Parameters
    ----------
    velocity : sequence of float or function(*x), optional
        That at which the wall slides along itself, with a component for each axis. By default it is
        at rest.
    temperature : float or function(*x), optional
        The wall's own, in the units of p / (rho R). By default no heat passes through it.

    See Also
    --------
    Wall : A wall along which the gas slips.

    Examples
    --------
    Couette's flow: the upper wall slides, and the velocity becomes linear in y.

    >>> import eno
    >>> lid = eno.NoSlip(velocity=(0.1, 0), temperature=1)
    >>> sides = {"x": eno.Periodic(), "ymin": eno.NoSlip(), "ymax": lid}
    >>> gas, grid = eno.NavierStokes(viscosity=0.2), eno.Grid((0, 1), (0, 1), cells=(1, 5))
    >>> couette = eno.solve(eno.Problem(gas, grid, (1, 0, 0, 1), sides, t_end=3))
    >>> couette["velocity_x"][0].round(3).tolist()
    [0.01, 0.03, 0.05, 0.07, 0.09]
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
