"""Boundary conditions, and which of them holds on each side of a grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import Array, Mask, accepts, boolean, finite_array, instance, mask, one_of, settle
from ._grids.base import AXES, BaseGrid


class Boundary:
    """What happens on a side of the grid."""


@dataclass(frozen=True)
class Periodic(Boundary):
    """The flow leaves through one side and returns through the opposite one."""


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


@dataclass(frozen=True)
class Outflow(Boundary):
    """Waves leave freely, and what enters repeats the state of the cell beside the boundary.

    A smooth wave that leaves is extrapolated, so that it keeps its order.
    """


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


Sides = tuple[tuple[Boundary, Boundary], ...]


def side_name(axis: int, end: int) -> str:
    return AXES[axis] + ("min", "max")[end]


def find_side(name: object, dims: int) -> tuple[int, int]:
    """The axis and the end of a side such as "ymin"."""
    sides = {side_name(axis, end): (axis, end) for axis in range(dims) for end in (0, 1)}
    return sides[one_of("side", name, sides)]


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
) -> list[tuple[Mask, Boundary]]:
    """The plain boundaries on a side, each with the faces of fluid cells on which it holds."""
    centers = grid._side_points(axis, end, (0.0,) * (grid._dims - 1))
    fluid = ~np.take(grid.solid, -end, axis)
    return [piece for piece in _split(boundary, fluid, centers) if piece[0].any()]


def _split(
    boundary: Boundary, faces: Mask, centers: tuple[Array, ...]
) -> Iterator[tuple[Mask, Boundary]]:
    if isinstance(boundary, Piecewise):
        where = accepts("where", boundary.where, AXES[: len(centers)])(*centers)
        chosen = mask("the result of where", where, faces.shape)
        yield from _split(boundary.then, faces & chosen, centers)
        yield from _split(boundary.otherwise, faces & ~chosen, centers)
    else:
        yield faces, boundary


def _check_boundary(name: str, value: object) -> None:
    instance(name, value, Boundary, "a boundary such as eno.Wall() or eno.Outflow()")
