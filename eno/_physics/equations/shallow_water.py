"""The shallow-water equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import auxiliary_waves, central, hydrostatic, water_law, water_upwind, water_waves
from ..._core.checks import Array, are_equal, finite_array, frozen, number, sampled, settle
from ..._core.values import public
from .base import Derivative, RiemannSolution
from .fluid import VELOCITIES, Fluid, FluidWaves, motion_field, squared, velocity_names
from .matrix_law import MatrixLaw
from .solver_tables import (
    FOR_SYSTEMS,
    SolverChoice,
    SolverTable,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law
    from ..._compiled.solver import RiemannSolver

_SOLVERS: SolverTable = {
    "exact": lambda law, _: water_waves.Exact(law),
    "hllc": lambda law, _: water_upwind.HLLC(central.HLL(law)),
    **FOR_SYSTEMS,
}


@public
@dataclass(frozen=True, eq=False, repr=False)
class ShallowWater(Fluid, MatrixLaw):
    """The shallow-water equations, in 1D or 2D.

    For water of depth h, they are::

        h_t + div(h u) = 0
        (h u)_t + div(h u u) + grad(g h^2 / 2) = -g h grad(bed) - g manning^2 |u| u / h^(1/3)

    The primitive variables are (depth, velocity..., tracers...), and the conserved ones are (depth,
    h u..., h times each tracer). With `FiniteVolume` the depth may be zero.

    Parameters
    ----------
    gravity : float, default 9.81
        The acceleration g.
    tracers : sequence of str, optional
        The names of up to 16 fractions of the water, which it carries along.
    bed : function(*x) or array_like, optional
        Its height, as a function or with a value for each cell. A solution then has the fields
        "bed" and "surface".
    manning : float, default 0
        Manning's roughness n, in the problem's own units: about 0.03 s / m^(1/3) for a river.

    Notes
    -----
    Over a bed the scheme reconstructs the surface, and each face takes the higher of its two beds
    [1]_. So a lake stays at rest to round-off. Friction never shortens the step.

    A solution also has the fields "speed", "froude", which is the speed over sqrt(g h), and in 2D
    "vorticity". The default Riemann solver is "hllc".

    References
    ----------
    .. [1] Audusse, E., Bouchut, F., Bristeau, M.-O., Klein, R. and Perthame, B. (2004). A fast and
       stable well-balanced scheme with hydrostatic reconstruction for shallow water flows. SIAM J.
       Sci. Comput. 25, 2050-2065.

    Examples
    --------
    A lake with a dry beach stays at rest:

    >>> import eno
    >>> import numpy as np
    >>> water, grid = eno.ShallowWater(bed=lambda x: x / 5), eno.Grid((0, 10), cells=20)
    >>> lake = eno.Problem(water, grid, lambda x: (np.maximum(1 - x / 5, 0), 0), eno.Wall(), 2)
    >>> round(float(eno.solve(lake)["speed"].max()), 9)
    0.0
    """

    gravity: float = 9.81
    _: KW_ONLY
    tracers: Any = ()
    bed: Any = None
    manning: float = 0.0

    _default_solver = SolverChoice("hllc")
    _solvers = _SOLVERS
    _non_negative = ("depth",)
    _is_repairable = _has_contacts = _has_primitives = True

    def __post_init__(self) -> None:
        settle(
            self,
            gravity=number("gravity", self.gravity, above=0),
            tracers=self._checked_tracers(("depth", "froude", "bed", "surface", *VELOCITIES)),
            manning=number("manning", self.manning, at_least=0),
        )
        if self.bed is not None and not callable(self.bed):
            heights = finite_array("bed", self.bed)
            settle(self, bed=frozen(heights.copy()) if heights.ndim else heights.item())

    @property
    def _options(self) -> tuple[Any, ...]:
        return self.gravity, self.tracers, self.manning

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        assert isinstance(other, ShallowWater)
        return self._options == other._options and are_equal(self.bed, other.bed)

    def __hash__(self) -> int:
        return hash(self._options)

    def __repr__(self) -> str:
        bed = f"<array {self.bed.shape}>" if np.ndim(self.bed) else self.bed
        parts = {"tracers": self.tracers, "bed": "<function>" if callable(bed) else bed}
        given = (f", {k}={x}" for k, x in (parts | {"manning": self.manning}).items() if x)
        return f"ShallowWater(gravity={self.gravity}{''.join(given)})"

    @property
    def _has_auxiliary(self) -> bool:
        return self.bed is not None

    def _auxiliary_at(self, points: Sequence[Array]) -> Array:
        """A bed of cells has no height at a point."""
        if self.bed is None:
            return super()._auxiliary_at(points)
        if callable(self.bed):
            return sampled("bed", self.bed, points)[None]
        return np.full((1, *np.shape(points[0])), np.nan if np.ndim(self.bed) else self.bed)

    @property
    def _carrier(self) -> type[auxiliary_waves.WithAuxiliary]:
        return auxiliary_waves.OverBed

    def _adapt(self, solver: RiemannSolver) -> RiemannSolver:
        return solver if self.bed is None else hydrostatic.Hydrostatic(solver, self.manning > 0)

    def _names(self, dims: int) -> tuple[str, ...]:
        if dims > 2:
            raise ValueError("shallow water is 1D or 2D, not 3D")
        return ("depth", *velocity_names(dims), *self.tracers)

    def _dims_of(self, state: Any) -> int:
        return 2 if self._count(state) > 2 else 1

    def _conserved(self, primitive: Array) -> Array:
        primitive[1:] *= primitive[0]
        return primitive

    def _primitive(self, conserved: Array) -> Array:
        conserved[1:] /= np.where(conserved[0] == 0, np.inf, conserved[0])
        return conserved

    def _fields(self, dims: int) -> tuple[str, ...]:
        heights = ("bed", "surface") * self._has_auxiliary
        return (*self._names(dims), *heights, "speed", "froude", *["vorticity"] * (dims > 1))

    def _stored_fields(self, dims: int) -> tuple[str, ...]:
        return self._names(dims) + ("surface",) * self._has_auxiliary

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        if name in self._names(state.ndim - 1):
            return super()._field(name, state, derivative)
        if name in ("bed", "surface"):
            return np.asarray(self._bed() + (name == "surface") * state[0])
        depth, *velocity = self._flow(self._primitive(state.copy()))
        motion = motion_field(name, velocity, derivative)
        if name == "froude":
            motion /= np.sqrt(self.gravity * np.where(depth == 0, 1, depth))
        return motion

    def _bed(self) -> Any:
        return 0.0 if self._auxiliary is None else self._auxiliary()[0]

    def _entropy(self, states: Array) -> Array:
        depth, *velocity = self._flow(self._primitive(states.copy()))
        return np.asarray(
            depth * (squared(velocity) + self.gravity * (depth + 2 * self._bed())) / 2
        )

    def _ranges(
        self, kind: str, states: Array, extremes: Array, law: Law, axis: int
    ) -> tuple[Array, bool]:
        """Beside a thin film, a wave that is small for the deep water is a bore."""
        ranges, relative = super()._ranges(kind, states, extremes, law, axis)
        thinnest, deepest = extremes[0].min(), extremes[0].max()
        return ranges * (100 * thinnest / deepest if 100 * thinnest < deepest else 1), relative

    def _law(self, dims: int) -> Law:
        return water_law.ShallowWater(dims, self.gravity, self._has_auxiliary)

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        return FluidWaves.between(left, right, water_waves.ExactSolution, self.gravity, [0, 1])
