"""Boundary conditions, and which of them holds on each side of a grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._compiled.tiling import Mark
from .._core.checks import (
    Array,
    Mask,
    accepts,
    boolean,
    finite_array,
    instance,
    mask,
    one_of,
    settle,
)
from .._core.values import Setting, public
from .._grids.base import AXES, BaseGrid, Place, side_name
from .equations.base import Equation


class Faces(NamedTuple):
    """Those of one side on which a boundary holds."""

    grid: BaseGrid
    axis: int
    end: int
    where: Mask


class OutsideStates(NamedTuple):
    at: Callable[[float], Array]  # a time; conserved, and shaped (places, variables, *faces)
    vary: bool  # whether they may change from one call to the next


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

    def _split(self, faces: Mask, centers: tuple[Array, ...]) -> Iterator[tuple[Mask, Boundary]]:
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
        grid, axis, end, where = faces
        what, dims, vary = f"the inflow at {side_name(axis, end)}", grid._dims, callable(self.state)
        function = accepts(what, self.state, [*AXES[:dims], "t"]) if vary else None
        points = [grid._side_points(axis, end, *place) for place in places]
        shape = (len(equation._names(dims)), len(places), *where.shape)

        def at(t: float) -> Array:
            states = np.empty(shape)
            for place, x in enumerate(points):
                value = self.state if function is None else function(*map(copy, x), t)
                states[:, place] = equation._stack(what, value, where.shape, dims)
            equation._check(what, states, dims, where, lambda index: tuple(index[1:]))
            return equation._conserved(states).swapaxes(0, 1)

        return OutsideStates(at, vary)


@public
@dataclass(frozen=True)
class Outflow(Boundary):
    """Waves leave freely, and what enters repeats the state of the cell beside the boundary.

    A smooth wave that leaves is extrapolated, so that it keeps its order.
    """

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.OUTFLOW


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
            _check_boundary("each piece", piece)
            if isinstance(piece, Periodic):
                raise ValueError("only a whole side can be periodic")

    def _split(self, faces: Mask, centers: tuple[Array, ...]) -> Iterator[tuple[Mask, Boundary]]:
        where = accepts("where", self.where, AXES[: len(centers)])(*centers)
        chosen = mask("the result of where", where, faces.shape)
        yield from self.then._split(faces & chosen, centers)
        yield from self.otherwise._split(faces & ~chosen, centers)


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
        given[one_of("side", key, [*AXES[:dims], *names])] = value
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
    """The plain boundaries on a side, each with the faces of fluid cells on which it holds."""
    centers = grid._side_points(axis, end, (0.0,) * (grid._dims - 1))
    pieces = boundary._split(~np.take(grid.solid, -end, axis), centers)
    return [(Faces(grid, axis, end, where), piece) for where, piece in pieces if where.any()]


def _check_boundary(name: str, value: object) -> None:
    instance(name, value, Boundary, "a boundary such as eno.Wall() or eno.Outflow()")
