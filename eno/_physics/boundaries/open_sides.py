"""Sides through which the flow enters or leaves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._compiled.faces import RuleKind
from ..._compiled.tiling import Mark
from ..._core.checks import (
    Array,
    accepts,
    finite_array,
    number,
    on_arrays,
    settle,
)
from ..._core.values import public
from ..._grids.base import AXES, Place, side_name
from ..equations.base import Equation
from ..equations.euler import Euler
from .base import Boundary, Faces, OutsideStates, Rule


@public
@dataclass(frozen=True)
class Inflow(Boundary):
    """A known state outside the side.

    A Riemann problem against the state inside decides how much of it enters ([1]_, equation 5.37b).
    So all of a supersonic stream does, and waves from inside can still leave through a subsonic
    one. That makes it a far field too.

    Parameters
    ----------
    state : float, sequence of float or function(*x, t)
        The primitive state, or a function that returns it. A function is called at every stage of a
        step, at points along the whole side. Finite differences call it at the centres of a few
        cells beyond the side. It is also called at times ahead of a long step, so that the step
        does not pass over a pulse.

    See Also
    --------
    Reservoir : Gas that enters from rest, at a speed that the flow decides.
    GhostState : A state that depends on the one inside.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    The inflow keeps up the ramp u = t - x:

    >>> import eno
    >>> sides = {"xmin": eno.Inflow(lambda x, t: t - x), "xmax": eno.Outflow()}
    >>> ramp = eno.Problem(eno.Advection(1), eno.Grid((0, 1), cells=20), lambda x: -x, sides, 2)
    >>> eno.solve(ramp)["u"][:3].round(3).tolist()
    [1.975, 1.925, 1.875]
    """

    state: Any

    def __post_init__(self) -> None:
        if not callable(self.state):
            values = finite_array("the inflow state", self.state)
            if values.ndim > 1:
                raise ValueError("the inflow state must be one state, or a function that varies it")
            settle(self, state=tuple(values.tolist()) if values.ndim else values.item())

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW

    def _outside(self, equation: Equation, faces: Faces, places: Sequence[Place]) -> OutsideStates:
        what, vary = f"the inflow at {side_name(faces.axis, faces.end)}", callable(self.state)
        function = accepts(what, self.state, [*AXES[: faces.grid._dims], "t"]) if vary else None

        def primitive(t: float, x: Sequence[Array], inside: Array | None) -> Any:
            return self.state if function is None else on_arrays(what, function, *x, t)

        return OutsideStates(_sampler(what, equation, faces, places, primitive), vary)


def _sampler(
    what: str,
    equation: Equation,
    faces: Faces,
    places: Sequence[Place],
    primitive: Callable[[float, Sequence[Array], Array | None], Any],
) -> Callable[[float, Array | None], Array]:
    """`OutsideStates.at`, from a function of the time, one place's points and its inside states."""
    grid, axis, end, where = faces
    dims, points = grid._dims, [grid._side_points(axis, end, *place) for place in places]
    shape = (len(equation._names(dims)), len(places), *where.shape)
    placed = equation._at([np.array(x) for x in zip(*points, strict=True)])

    def at(t: float, inside: Array | None) -> Array:
        states = np.empty(shape)
        if inside is not None:
            inside = placed._primitive(inside.swapaxes(0, 1).copy())
        for place, x in enumerate(points):
            value = primitive(t, list(map(copy, x)), None if inside is None else inside[:, place])
            states[:, place] = equation._stack(what, value, where.shape, dims)
        placed._check(what, states, dims, where, lambda index: tuple(index[1:]))
        return placed._conserved(states).swapaxes(0, 1)

    return at


@public
@dataclass(frozen=True)
class GhostState(Boundary):
    """Your own condition: the state outside, from the one inside.

    That state then acts as an `Inflow` does.

    Parameters
    ----------
    function : function(inside, *x, t)
        Takes and returns primitive states, shaped (variables, ...). Finite volumes call it on the
        side. Finite differences call it for a few cells beyond, each with its mirror image inside.

    Examples
    --------
    A porous wall, through which gas is blown at a speed of 0.5:

    >>> import eno
    >>> porous = eno.GhostState(lambda gas, x, t: (gas[0], 2 * 0.5 - gas[1], gas[2]))
    >>> sides = {"xmin": porous, "xmax": eno.Outflow()}
    >>> tube = eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=40), (1, 0, 1), sides, t_end=0.4)
    >>> round(float(eno.solve(tube)["velocity"][0]), 2)
    0.5

    A river with a given discharge, at whatever depth it has:

    >>> discharge = eno.GhostState(lambda water, x, t: (water[0], 0.18 / water[0]))
    """

    function: Callable[..., Any]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(
                f"GhostState needs a function of (inside, *x, t), not {self.function!r}"
            )

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW

    def _outside(self, equation: Equation, faces: Faces, places: Sequence[Place]) -> OutsideStates:
        what = f"the ghost state at {side_name(faces.axis, faces.end)}"
        function = accepts(what, self.function, ["inside", *AXES[: faces.grid._dims], "t"])
        at = _sampler(what, equation, faces, places, lambda t, x, inside: function(inside, *x, t))
        return OutsideStates(at, True, function)


@public
@dataclass(frozen=True, repr=False)
class Outflow(Boundary):
    """An open side, through which waves leave.

    A smooth wave that leaves is extrapolated, so that it keeps its order. What enters repeats the
    state of the cell beside the side. In subsonic flow that reflects a little: Sod's shock leaves
    the pressure behind it up to 1% off.

    Parameters
    ----------
    pressure : float, optional
        For a gas: the pressure on the side, while the flow there is subsonic. It reflects sound
        fully, as an open pipe does.
    depth : float, optional
        For shallow water: the depth on the side, while the flow there is subcritical.

    Notes
    -----
    With a given pressure or depth, the wave that leaves supplies the rest of the state. With u the
    outward velocity and c the speed of the waves, these keep their values from inside::

        a gas:   u + 2 c / (gamma - 1),   p / rho^gamma
        water:   u + 2 c

    Where gravity acts across a plain outflow, the gas outside is the undisturbed initial gas. Over
    a bed with friction, the water's surface outside falls at the friction slope.

    Examples
    --------
    A pulse leaves, and nothing comes back:

    >>> import eno
    >>> grid = eno.Grid((0, 1), cells=40)
    >>> pulse = eno.Problem(eno.Advection(1), grid, lambda x: abs(x - 0.5) < 0.1, eno.Outflow(), 1)
    >>> round(float(abs(eno.solve(pulse)["u"]).max()), 3)
    0.0

    A closed pipe opens into a lower pressure:

    >>> sides = {"xmin": eno.Wall(), "xmax": eno.Outflow(pressure=0.8)}
    >>> pipe = eno.Problem(eno.Euler(), grid, (1, 0, 1), sides, t_end=0.5)
    >>> round(float(eno.solve(pipe)["pressure"][-1]), 3)
    0.8
    """

    _: KW_ONLY
    pressure: float | None = None
    depth: float | None = None

    def __post_init__(self) -> None:
        if len(self._given) > 1:
            raise ValueError("give Outflow a pressure for a gas or a depth for water, not both")
        settle(self, **{k: number(k, x, above=0) for k, x in self._given.items()})

    @property
    def _given(self) -> dict[str, float]:
        return {
            k: x
            for k, x in {"pressure": self.pressure, "depth": self.depth}.items()
            if x is not None
        }

    def __repr__(self) -> str:
        return f"Outflow({''.join(f'{k}={x}' for k, x in self._given.items())})"

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW if self._given else Mark.OUTFLOW

    def _rule(self, equation: Equation, faces: Faces) -> Rule | None:
        if self.pressure is not None:
            _check_gas("Outflow(pressure=)", equation)
            return Rule(RuleKind.PRESSURE, value=self.pressure)
        if self.depth is not None and "depth" not in equation._non_negative:
            raise ValueError(f"Outflow(depth=) is for ShallowWater; give {equation} a GhostState")
        return None if self.depth is None else Rule(RuleKind.DEPTH, value=self.depth)


@public
@dataclass(frozen=True)
class Reservoir(Boundary):
    """A large vessel of gas at rest, which feeds the side.

    The gas expands from it at constant entropy and total enthalpy, so at the Mach number M it
    enters with::

        p = pressure / (1 + (gamma - 1) M^2 / 2)^(gamma / (gamma - 1))
        rho = density (p / pressure)^(1 / gamma)

    The flow inside decides M, and chokes at M = 1. If the gas inside pushes harder than the
    vessel's, it flows back.

    Parameters
    ----------
    density, pressure : float
        Those of the gas at rest in the vessel, which are its stagnation values.
    direction : sequence of float, optional
        Of the flow that enters, at any length. The default is the side's normal.
    tracers : sequence of float, optional
        The fractions in the vessel. By default those beside the side repeat.

    See Also
    --------
    Outflow : With `pressure`, the usual other end of a duct.

    Examples
    --------
    The formula gives Mach 0.574 in a pipe that ends at 0.8 of the vessel's pressure.

    >>> import eno
    >>> sides = {"xmin": eno.Reservoir(1, 1), "xmax": eno.Outflow(pressure=0.8)}
    >>> pipe = eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=8), (1, 0, 1), sides, t_end=20)
    >>> round(float(eno.solve(pipe)["mach"].mean()), 3)
    0.574
    """

    density: float
    pressure: float
    direction: Any = None
    _: KW_ONLY
    tracers: Any = None

    def __post_init__(self) -> None:
        for name in ("density", "pressure"):
            settle(self, **{name: number(f"the reservoir's {name}", getattr(self, name), above=0)})
        for name in ("direction", "tracers"):
            if (given := getattr(self, name)) is not None:
                settle(self, **{name: tuple(np.ravel(finite_array(name, given)).tolist())})
        if self.direction is not None and not any(self.direction):
            raise ValueError("the reservoir's direction must not be zero")

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW

    def _outside(self, equation: Equation, faces: Faces, places: Sequence[Place]) -> OutsideStates:
        """The gas at rest, which bounds the step. Tracers that are not given are NaN."""
        _check_gas("Reservoir", equation)
        what, count = f"the reservoir at {side_name(faces.axis, faces.end)}", len(equation._tracers)
        if self.tracers is not None and len(self.tracers) != count:
            raise ValueError(f"{what} has {len(self.tracers)} tracers, but the gas has {count}")
        gas = (
            self.density,
            *[0] * faces.grid._dims,
            self.pressure,
            *(self.tracers or [np.nan] * count),
        )
        state = equation.to_conserved(gas).reshape(-1, *[1] * faces.where.ndim)
        states = np.broadcast_to(state, (len(places), len(gas), *faces.where.shape))
        return OutsideStates(lambda t, inside: states, False)

    def _rule(self, equation: Equation, faces: Faces) -> Rule:
        grid, axis, end, where = faces
        direction = np.array(self.direction or ())
        if self.direction is not None:
            name = side_name(axis, end)
            if direction.size != grid._dims:
                raise ValueError(f"the direction at {name} needs {grid._dims} components")
            if (np.tensordot(direction, grid._inward(axis, end), 1)[where] <= 0).any():
                raise ValueError(
                    f"the direction {self.direction} must lead into the grid at {name}"
                )
            direction = direction / np.linalg.norm(direction)
        has_tracers = self.tracers is not None
        return Rule(RuleKind.RESERVOIR, has_tracers, self.pressure, self.density, *direction)


def _check_gas(name: str, equation: Equation) -> None:
    if not isinstance(equation, Euler):
        raise ValueError(f"{name} is for a gas; give {equation} an Inflow or a GhostState")
