"""Scalar conservation laws."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import scalar
from ..._core.checks import Array, number, settle
from ..._core.values import public
from ..._grids.auxiliary import VelocityField
from ..._grids.cartesian import Grid
from .base import Equation, RiemannSolution, Wave
from .convex_hull import solve_scalar
from .solver_tables import (
    FOR_SCALARS,
    SolverChoice,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law
    from ..._grids.base import BaseGrid


@dataclass(frozen=True, repr=False)
class ScalarEquation(Equation):
    diffusivity: float = field(default=0.0, kw_only=True)

    _default_solver = SolverChoice("exact")
    _solvers = FOR_SCALARS

    def __post_init__(self) -> None:
        settle(self, diffusivity=number("diffusivity", self.diffusivity, at_least=0))

    def __repr__(self) -> str:
        names = [x.name for x in fields(self)[1:]] + ["diffusivity"] * (self.diffusivity > 0)
        return f"{type(self).__name__}({', '.join(f'{k}={getattr(self, k)!r}' for k in names)})"

    @property
    def _diffusivities(self) -> tuple[float, ...]:
        return (self.diffusivity,) * (self.diffusivity > 0)

    def _names(self, dims: int) -> tuple[str, ...]:
        return ("u",)

    def _dims_of(self, state: Any) -> int:
        return 1


class OneWave(RiemannSolution):
    """A jump, or the fan u = x / t of Burgers' equation."""

    def _sample(self, speeds: Array) -> Array:
        (left,), (right,) = self.states
        first, last = self.waves[0].speeds
        return np.where(speeds <= first, left, np.where(speeds >= last, right, speeds))


@public
@dataclass(frozen=True, repr=False)
class Advection(ScalarEquation):
    """Linear advection of a scalar u.

    In the dimension of the grid, the law is::

        u_t + div(velocity u) = diffusivity laplacian(u)

    It conserves u, so u piles up where the velocity converges.

    Parameters
    ----------
    velocity : float, sequence of float, function(*x) or function(*x, t)
        One component for each axis. A single number serves every axis. A function returns the
        components at each place, and if it takes `t`, at that time.
    diffusivity : float, default 0
        The coefficient of diffusion.

    Examples
    --------
    A box moves from the middle of the left half to that of the right:

    >>> import eno
    >>> grid = eno.Grid((-1, 1), cells=40)
    >>> box = eno.Problem(eno.Advection(2), grid, lambda x: abs(x + 0.5) < 0.2, eno.Periodic(), 0.5)
    >>> u, (x,) = eno.solve(box)["u"], grid.centers
    >>> round(float((x * u).sum() / u.sum()), 2)
    0.5

    A rotation about the origin, and a flow that slows down and turns back:

    >>> rotation = eno.Advection(lambda x, y: (-y, x))
    >>> tide = eno.Advection(lambda x, t: 1 - t)
    """

    velocity: Any

    _has_contacts = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if callable(self.velocity):
            return
        if isinstance(self.velocity, list | tuple) or np.ndim(self.velocity) > 0:
            settle(self, velocity=tuple(number("velocity", part) for part in self.velocity))
            if not 1 <= len(self.velocity) <= 3:
                raise ValueError(f"velocity needs 1 to 3 components, not {len(self.velocity)}")
        else:
            settle(self, velocity=number("velocity", self.velocity))

    def _dims_of(self, state: Any) -> int:
        return len(self.velocity) if isinstance(self.velocity, tuple) else 1

    def _names(self, dims: int) -> tuple[str, ...]:
        if isinstance(self.velocity, tuple) and len(self.velocity) != dims:
            raise ValueError(f"the grid is {dims}D, but the velocity is {self.velocity}")
        return super()._names(dims)

    def _law(self, dims: int) -> Law:
        constant = 0 if self._velocity_field else self.velocity
        return scalar.Advection(np.broadcast_to(constant, dims).tolist())

    @property
    def _velocity_field(self) -> VelocityField | None:
        return VelocityField(self.velocity) if callable(self.velocity) else None

    def _steady_speeds(self, grid: BaseGrid) -> list[Any]:
        if self._velocity_field and isinstance(grid, Grid):
            return self._velocity_field.largest_in_cells(grid)
        return super()._steady_speeds(grid)

    def _on_curves(self, law: Law, states: Callable[[], Array]) -> tuple[Law, VelocityField | None]:
        constant = VelocityField(lambda x, y: np.broadcast_to(self.velocity, 2))
        return scalar.Advection([1.0, 1.0]), self._velocity_field or constant

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        speed = float(np.ravel(self.velocity)[0])
        return OneWave((Wave("contact", (speed, speed)),), (left, right))


@public
@dataclass(frozen=True, repr=False)
class Burgers(ScalarEquation):
    """Burgers' equation, the simplest law that forms shocks.

    Its flux is the same along every axis. In 1D it is::

        u_t + (u^2 / 2)_x = diffusivity u_xx

    Without diffusion, a fall from a to b is a shock of speed (a + b) / 2, and a rise spreads into
    the fan u = x / t.

    Parameters
    ----------
    diffusivity : float, default 0
        The coefficient of the Laplacian of u.

    Examples
    --------
    A shock from 1 to 0 reaches x = 0.5 at t = 1:

    >>> import eno
    >>> grid = eno.Grid((-1, 1), cells=40)
    >>> u = eno.solve(eno.Problem(eno.Burgers(), grid, lambda x: x < 0, eno.Outflow(), 1))["u"]
    >>> round(float(grid.edges[0][(u > 0.5).sum()]), 2)
    0.5
    """

    def _law(self, dims: int) -> Law:
        return scalar.Burgers(dims, dims)

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        a, b = left.item(), right.item()
        wave = Wave("shock", ((a + b) / 2,) * 2) if a > b else Wave("rarefaction", (a, b))
        return OneWave((wave,), (left, right))


@dataclass(frozen=True, repr=False)
class BurgersAlongX(Burgers):
    """u_t + (u^2 / 2)_x + u_y = 0."""

    def _law(self, dims: int) -> Law:
        return scalar.Burgers(dims, 1)


@public
@dataclass(frozen=True, repr=False)
class BuckleyLeverett(ScalarEquation):
    """The Buckley-Leverett equation, for water that displaces oil in a porous rock.

    With u the water's share of the pores, and the same flux along every axis, it is [1]_::

        u_t + f(u)_x = diffusivity u_xx
        f(u) = 4 u^2 / (4 u^2 + (1 - u)^2)

    The flux is not convex, so one jump can open into a fan that ends in a shock.

    Parameters
    ----------
    diffusivity : float, default 0
        The coefficient of the Laplacian of u, which stands for capillary forces.

    See Also
    --------
    ConservationLaw : For another ratio of the two viscosities, or any other flux.

    References
    ----------
    .. [1] Buckley, S. E. and Leverett, M. C. (1942). Mechanism of fluid displacement in sands.
       Trans. AIME 146, 107-116.

    Examples
    --------
    >>> import eno
    >>> flood = eno.riemann.solve(eno.BuckleyLeverett(), left=1, right=0)
    >>> [wave.kind for wave in flood.waves]
    ['rarefaction', 'shock']
    >>> round(float(flood.states[1][0]), 4)  # behind the shock, 1 / sqrt(5)
    0.4472
    """

    # The roots of 10 u^3 - 15 u^2 + 1, in rising order.
    _inflections = tuple(0.5 + np.cos((np.arccos(0.6) + 2 * np.pi * k) / 3) for k in (1, 2, 0))

    def _law(self, dims: int) -> Law:
        return scalar.BuckleyLeverett(dims, self._inflections)

    def _steady_speeds(self, grid: BaseGrid) -> list[Any]:
        # A jump from 0 to 1 starts waves, though neither state moves.
        return [float(self._evaluate(np.array(self._inflections))[1].max())] * grid._dims

    def _evaluate(self, u: Array) -> Array:
        return self._law(1).evaluate(0, np.ascontiguousarray(u[None]))[:, 0]

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        return solve_scalar(self._evaluate, left.item(), right.item(), scale=1.0)
