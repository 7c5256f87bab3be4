"""The Euler equations of gas dynamics."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import euler, euler_splittings, euler_upwind, euler_waves
from ..._core.checks import Array, Mask, boolean, finite_array, first_index, number, settle
from ..._core.errors import StateError
from ..._core.values import public
from .base import Derivative, Locate, RiemannSolution
from .fluid import VELOCITIES, Fluid, FluidWaves, motion_field, squared, velocity_names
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
_DERIVED = ("energy", "speed", "mach", "entropy")
_THERMAL = ("temperature", "sound_speed", "internal_energy")
_RESERVED = ("density", "pressure", *_DERIVED, *_THERMAL)


@public
@dataclass(frozen=True, repr=False)
class Euler(Fluid):
    """The Euler equations of an ideal gas.

    In the dimension of the grid, they are::

        rho_t + div(rho u) = 0
        (rho u)_t + div(rho u u) + grad p = -rho grad(potential)
        E_t + div((E + p) u) = -rho u . grad(potential)
        E = p / (gamma - 1) + rho |u|^2 / 2

    The primitive variables are (density, velocity..., pressure, tracers...), and the conserved ones
    are (density, momentum..., E, density times each tracer).

    Parameters
    ----------
    gamma : float, default 1.4
        The ratio of specific heats, above 1.
    tracers : sequence of str, optional
        The names of up to 16 fractions of the mass, which the gas carries along.
    potential : function(*x), optional
        That of gravity, such as ``lambda x, y: 9.81 * y``. An atmosphere at rest in it stays at
        rest.

    See Also
    --------
    NavierStokes : The same gas, with viscosity.
    riemann.solve : The exact solution of its Riemann problem.

    Notes
    -----
    A solution has the fields "density", "velocity" (or "velocity_x" and so on), "pressure" and each
    tracer. These are derived from them:

    =================  ===========================================
    "energy"           E
    "speed", "mach"    |u|, and |u| / c
    "sound_speed"      c = sqrt(gamma p / rho)
    "temperature"      p / rho
    "internal_energy"  p / ((gamma - 1) rho)
    "entropy"          log(p / rho^gamma)
    "vorticity"        curl u in 2D, and its magnitude in 3D
    =================  ===========================================

    The default Riemann solver is ``Roe(h_correction=True)``.

    Examples
    --------
    Sod's shock tube, with a tracer that marks the gas from the left:

    >>> import eno
    >>> import numpy as np
    >>> def tube(x):
    ...     left = x < 0.5
    ...     return np.where(left, 1, 0.125), 0, np.where(left, 1, 0.1), left
    >>> gas, grid = eno.Euler(tracers=["driver"]), eno.Grid((0, 1), cells=100)
    >>> solution = eno.solve(eno.Problem(gas, grid, tube, eno.Outflow(), t_end=0.2))
    >>> round(float(solution["pressure"][70]), 2)  # the exact one is 0.303
    0.3
    >>> round(float((solution["density"] * solution["driver"]).mean()), 6)  # its mass is kept
    0.5
    """

    gamma: float = 1.4
    _: KW_ONLY
    tracers: Any = ()
    potential: Any = None

    _default_solver = SolverChoice("roe", h_correction=True)
    _solvers = _SOLVERS
    _positive = ("density", "pressure")
    _has_contacts = _has_carbuncles = _is_repairable = True

    def __post_init__(self) -> None:
        settle(self, gamma=number("gamma", self.gamma, above=1))
        settle(self, tracers=self._checked_tracers((*_RESERVED, *VELOCITIES)))
        if self.potential is not None and not callable(self.potential):
            raise TypeError(
                "potential must be a function of the coordinates, such as lambda x, y: 9.81 * y, "
                f"not {self.potential!r}"
            )

    def __repr__(self) -> str:
        tracers = f", tracers={self.tracers}" if self.tracers else ""
        return (
            f"Euler(gamma={self.gamma}{tracers}{', potential=<function>' * bool(self.potential)})"
        )

    def behind_shock(self, ahead: Any, mach: float, direction: Any = None) -> State:
        """Find the state behind a plane shock that runs into a given one.

        By the Rankine-Hugoniot relations, with M the shock's Mach number::

            rho' / rho = (gamma + 1) M^2 / ((gamma - 1) M^2 + 2)
            p' / p = 1 + 2 gamma (M^2 - 1) / (gamma + 1)
            u' = u + M c (1 - rho / rho') direction

        Parameters
        ----------
        ahead : sequence of float
            The primitive state into which the shock runs.
        mach : float
            The shock's speed relative to the gas ahead, over that gas's speed of sound. It is at
            least 1.
        direction : sequence of float, optional
            In which the shock runs, at any length. The default is along x.

        Returns
        -------
        tuple of float
            The primitive state behind the shock.

        Examples
        --------
        >>> import eno
        >>> [round(x, 3) for x in eno.Euler().behind_shock((1.4, 0, 1), mach=10)]
        [8.0, 8.25, 116.5]
        """
        state, tracers = self._one_state(ahead)
        dims = state.size - 2
        normal = np.eye(dims)[0] if direction is None else finite_array("direction", direction)
        if normal.size != dims or not normal.any():
            raise ValueError(f"direction must have {dims} components, not all zero: {direction!r}")
        mach = number("mach", mach, at_least=1)
        normal = normal.ravel() / np.linalg.norm(normal)
        return (*behind_shock(self.gamma, state, mach, normal), *tracers)

    def oblique_shock(self, ahead: Any, deflection: float, strong: bool = False) -> ObliqueShock:
        """Find the steady shock that turns a 2D supersonic stream, as a wedge does.

        At the Mach number M, a shock at the angle b to the stream deflects it by d, where::

            tan d = 2 (M^2 sin^2 b - 1) / (tan b (M^2 (gamma + cos 2b) + 2))

        Parameters
        ----------
        ahead : sequence of float
            The stream's primitive state: density, two components of velocity, and pressure.
        deflection : float
            In degrees, anticlockwise.
        strong : bool, default False
            Take the steeper of the two shocks. A wedge has the weak one.

        Returns
        -------
        angle : float
            From the stream to the shock, in degrees, with the sign of the deflection.
        behind : tuple of float
            The primitive state behind the shock. The two form a named tuple.

        Raises
        ------
        ValueError
            If the stream is subsonic, or the shock would detach.

        References
        ----------
        .. [1] Ames Research Staff (1953). Equations, tables, and charts for compressible flow. NACA
           Report 1135.

        Examples
        --------
        >>> import eno
        >>> shock = eno.Euler().oblique_shock((1.4, 2, 0, 1), deflection=10)
        >>> round(shock.angle, 2), round(shock.behind[-1], 3)
        (39.31, 1.707)
        """
        (state, tracers), deflection = self._one_state(ahead, 2), number("deflection", deflection)
        shock = oblique_shock(self.gamma, state, deflection, boolean("strong", strong))
        return shock._replace(behind=(*shock.behind, *tracers))

    def _one_state(self, ahead: Any, dims: int | None = None) -> tuple[Array, list[float]]:
        """The gas's own values, and the tracers'."""
        state = self._stack("ahead", ahead, (), dims)
        flow = self._flow(state)
        self._check("ahead", state, flow.size - 2)
        return flow, state[flow.size :].tolist()

    def _check_side(self, what: str, primitive: Array, dims: int, where: Mask | None) -> None:
        """The exact solution needs no energy, so no pressure is too low for it."""
        super()._check(what, primitive, dims, where)

    def _check(
        self,
        what: str,
        primitive: Array,
        dims: int,
        where: Mask | None = None,
        locate: Locate = tuple,
    ) -> None:
        super()._check(what, primitive, dims, where, locate)
        density, *velocity, pressure = self._flow(primitive)
        with np.errstate(all="ignore"):
            is_cold = pressure < 1e-12 * density * squared(velocity)
            if not is_cold.any():
                return
            states = self._flow(self._conserved(primitive.copy())).reshape(dims + 2, -1)
        is_lost = is_cold & (self._law(dims).faults(states).reshape(is_cold.shape) != 0)
        if (is_lost := is_lost if where is None else is_lost & where).any():
            first = first_index(is_lost)
            mach = np.sqrt(squared(velocity) * density / (self.gamma * pressure))[first]
            place = f" at index {locate(first)}" if first else ""
            raise StateError(
                f"{what}: at Mach {mach:.2g}{place}, the pressure of {pressure[first]:g} is lost "
                "in the round-off of the energy; give a higher one",
                locate(first),
            )

    def _names(self, dims: int) -> tuple[str, ...]:
        return ("density", *velocity_names(dims), "pressure", *self.tracers)

    def _dims_of(self, state: Any) -> int:
        return min(max(self._count(state) - 2, 1), 3)

    def _conserved(self, primitive: Array) -> Array:
        flow = self._flow(primitive)
        flow[-1] /= self.gamma - 1
        flow[-1] += 0.5 * flow[0] * squared(flow[1:-1])
        flow[1:-1] *= flow[0]
        return self._to_amounts(primitive)

    def _primitive(self, conserved: Array) -> Array:
        flow = self._flow(conserved)
        np.divide(flow[1:-1], flow[0], out=flow[1:-1], where=flow[0] != 0)
        flow[-1] -= 0.5 * flow[0] * squared(flow[1:-1])
        flow[-1] *= self.gamma - 1
        return self._to_fractions(conserved)

    def _fields(self, dims: int) -> tuple[str, ...]:
        return (*self._names(dims), *_DERIVED, *["vorticity"] * (dims > 1), *_THERMAL)

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        if name in self._names(state.ndim - 1):
            return super()._field(name, state, derivative)
        if name == "energy":
            return np.array(self._flow(state)[-1])
        density, *velocity, pressure = self._flow(self._primitive(state.copy()))
        if name == "entropy":
            return _specific_entropy(self.gamma, density, pressure)
        if name in ("temperature", "internal_energy"):
            unit = self._gas_constant if name == "temperature" else self.gamma - 1
            return np.asarray(pressure / (unit * density))
        sound_speed: Array = np.sqrt(self.gamma * pressure / density)
        if name == "sound_speed":
            return sound_speed
        motion = motion_field(name, velocity, derivative)
        return motion / sound_speed if name == "mach" else motion

    @property
    def _gas_constant(self) -> float:
        return 1.0

    def _entropy(self, states: Array) -> Array:
        density, *_, pressure = self._flow(self._primitive(states.copy()))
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
        rows = [0, 1, len(self._flow(left)) - 1]
        return FluidWaves.between(left, right, euler_waves.ExactSolution, self.gamma, rows)


def _specific_entropy(gamma: float, density: Array, pressure: Array) -> Array:
    return np.array(np.log(pressure) - gamma * np.log(density))
