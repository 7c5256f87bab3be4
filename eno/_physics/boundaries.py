"""Boundary conditions, and which of them holds on each side of a grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from .._compiled.faces import RuleKind
from .._compiled.tiling import Mark
from .._core.checks import (
    Array,
    Mask,
    accepts,
    boolean,
    finite_array,
    instance,
    mask,
    number,
    on_arrays,
    one_of,
    sampled,
    settle,
    spread_over,
)
from .._core.values import Setting, public
from .._grids.base import AXES, BaseGrid, Place, side_name
from .equations.base import Equation
from .equations.euler import Euler
from .equations.navier_stokes import NavierStokes


class Faces(NamedTuple):
    """Those of one side on which a boundary holds."""

    grid: BaseGrid
    axis: int
    end: int
    where: Mask


class OutsideStates(NamedTuple):
    # Takes a time, and the states inside if it reads them. All are conserved, and shaped
    # (places, variables, *faces).
    at: Callable[[float, Array | None], Array]
    vary: bool  # whether they may change from one call to the next
    read_inside: bool = False


class Rule(NamedTuple):
    """As in src_pyx/boundary/open_sides.pxd."""

    kind: RuleKind
    has_tracers: bool = False
    value: Any = 0.0  # this and the next may have one for each face
    density: Any = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0


class Boundary(Setting):
    """What happens on a side of the grid. The sweeps see only its mark and its outside states."""

    def _mark(self, mirrored: bool = False) -> Mark:
        """The rule for its flux and its stencils. `mirrored` asks a wall to be a plain mirror."""
        raise TypeError(f"{self} has no faces of its own")

    def _outside(
        self, equation: Equation, faces: Faces, places: Sequence[Place]
    ) -> OutsideStates | None:
        """The states at these places beside each face, for one that supplies them."""
        return None

    def _rule(self, equation: Equation, faces: Faces) -> Rule | None:
        """For one whose outside states the kernels work out from those inside."""
        return None

    def _split(self, faces: Faces) -> Iterator[tuple[Faces, Boundary]]:
        """The plain boundaries that it is made of, each with its share of these faces."""
        yield faces, self


@public
@dataclass(frozen=True)
class Periodic(Boundary):
    """The flow leaves through one side and returns through the opposite one."""

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.OPEN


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


@public
@dataclass(frozen=True)
class Inflow(Boundary):
    """A known state outside. A Riemann problem decides how much of it enters (Casper 1990, 5.37b).

    Parameters
    ----------
    state : primitive state, or function(*x, t) that returns one
        A function is called at every stage of a step, at points along the whole side. Flux-based
        schemes call it at the centres of a few cells beyond the side. It is also called at times
        ahead of a long step, so that the step does not pass over a pulse.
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
    """Your own condition: the state outside, from the one inside. It then acts as an `Inflow`.

    Parameters
    ----------
    function : function(inside, *x, t)
        Takes and returns primitive states, shaped (variables, ...). Finite volumes call it on the
        side. Finite differences call it for a few cells beyond, each with its mirror image inside.

    Examples
    --------
    >>> piston = GhostState(lambda gas, x, t: (gas[0], 2 * 0.5 - gas[1], gas[2]))
    >>> discharge = GhostState(lambda water, x, t: (water[0], 0.18 / water[0]))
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
        return OutsideStates(at, True, True)


@public
@dataclass(frozen=True, repr=False)
class Outflow(Boundary):
    """Waves leave freely, and what enters repeats the state of the cell beside the boundary.

    A smooth wave that leaves is extrapolated, so that it keeps its order.

    Parameters
    ----------
    pressure : float, optional
        For a gas: the pressure on the side, while the flow there is subsonic. It reflects sound.
    depth : float, optional
        The same for shallow water.

    Examples
    --------
    >>> Outflow(pressure=0.6784)
    Outflow(pressure=0.6784)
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
    """A large vessel of gas at rest, which feeds the side at constant entropy and total enthalpy.

    The flow from it chokes at the speed of sound. If the gas inside pushes harder, it flows back.

    Parameters
    ----------
    density, pressure : float
    direction : sequence of float, optional
        Of the flow that enters, at any length. The default is the side's normal.
    tracers : sequence of float, optional
        The fractions in the vessel. By default those beside the side repeat.

    Examples
    --------
    >>> sides = {"xmin": Reservoir(1, 1), "xmax": Outflow(pressure=0.9)}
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


@public
@dataclass(frozen=True)
class Piecewise(Boundary):
    """Two conditions along one side. Nest it for more.

    Parameters
    ----------
    where : function(*x)
        Gets the centres of the side's faces, and is True where `then` holds.
    then, otherwise : Boundary

    Examples
    --------
    >>> floor = Piecewise(lambda x, y: x < 1 / 6, Outflow(), Wall())
    """

    where: Callable[..., Any]
    then: Boundary
    otherwise: Boundary

    def __post_init__(self) -> None:
        if not callable(self.where):
            raise TypeError(f"where must be a function of the coordinates, not {self.where!r}")
        for piece in (self.then, self.otherwise):
            _check_piece("each piece", piece)

    def _split(self, faces: Faces) -> Iterator[tuple[Faces, Boundary]]:
        grid, axis, end, where = faces
        centers = grid._side_points(axis, end, (0.0,) * (grid._dims - 1))
        found = on_arrays("where", accepts("where", self.where, AXES[: len(centers)]), *centers)
        chosen = mask("the result of where", found, where.shape)
        yield from self.then._split(faces._replace(where=where & chosen))
        yield from self.otherwise._split(faces._replace(where=where & ~chosen))


@public
@dataclass(frozen=True)
class WakeCut(Boundary):
    """Joins the faces of a side that coincide with each other, as behind the body of a C-grid.

    The flow passes through them as through any inner face.

    Parameters
    ----------
    otherwise : Boundary
        For the rest of the side.

    Examples
    --------
    >>> sides = {"x": Outflow(), "ymin": WakeCut(Wall()), "ymax": Inflow((1, 0.5, 0, 1))}
    """

    otherwise: Boundary

    def __post_init__(self) -> None:
        _check_piece("otherwise", self.otherwise)

    def _split(self, faces: Faces) -> Iterator[tuple[Faces, Boundary]]:
        grid, axis, end, where = faces
        partners = grid._whole._partners(axis, end)
        if partners is None:
            raise ValueError(
                f"a WakeCut joins faces that coincide, but no two of {side_name(axis, end)} do"
            )
        joined = where & (partners >= 0)[grid._wrapped_index[1 - axis]]
        yield faces._replace(where=joined), Joined()
        yield from self.otherwise._split(faces._replace(where=where & ~joined))


class Joined(Periodic):
    """The faces of a wake cut."""


WALL_MARKS = (Mark.WALL, Mark.ONE_SIDED_WALL, Mark.MIRROR)
Sides = tuple[tuple[Boundary, Boundary], ...]


def sides_of(boundary: Boundary | Mapping[str, Boundary], dims: int) -> Sides:
    """The lower and upper boundary of each axis. A key such as "xmin" overrides "x"."""
    if not isinstance(boundary, Mapping):
        _check_boundary("boundary", boundary)
        return ((boundary, boundary),) * dims
    names = [side_name(axis, end) for axis in range(dims) for end in (0, 1)]
    given = {}
    for key, value in boundary.items():
        _check_boundary(f"boundary[{key!r}]", value)
        given[one_of("side", key, [*AXES[:dims], *names, "solid"])] = value
    instance('boundary["solid"]', given.get("solid", Wall()), (Wall, NoSlip), "a Wall or a NoSlip")
    if missing := [name for name in names if name not in given and name[0] not in given]:
        raise ValueError(f"no boundary is given for {' or '.join(missing)}")
    found = [given.get(name) or given[name[0]] for name in names]
    sides = tuple(zip(found[::2], found[1::2], strict=True))
    for name, (lower, upper) in zip(AXES, sides, strict=False):
        if isinstance(lower, Periodic) != isinstance(upper, Periodic):
            raise ValueError(f"{name}min and {name}max must both be periodic, or neither")
    return sides


def pieces_of(
    boundary: Boundary, grid: BaseGrid, axis: int, end: int
) -> list[tuple[Faces, Boundary]]:
    """The plain boundaries on a side, each with the faces of fluid cells on which it holds.

    An axis of symmetry is a mirror, whatever it was given.
    """
    fluid, on_axis = ~np.take(grid.solid, -end, axis), grid._on_axis(axis, end)
    faces = Faces(grid, axis, end, fluid & ~on_axis)
    pieces = [*boundary._split(faces), (faces._replace(where=fluid & on_axis), Wall(mirror=True))]
    return [(faces, piece) for faces, piece in pieces if faces.where.any()]


def _check_piece(name: str, value: object) -> None:
    _check_boundary(name, value)
    if isinstance(value, Periodic):
        raise ValueError("only a whole side can be periodic")


def _check_boundary(name: str, value: object) -> None:
    instance(name, value, Boundary, "a boundary such as eno.Wall() or eno.Outflow()")
