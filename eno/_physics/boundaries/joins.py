"""Sides that are joined to other faces, or divided between two conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ..._compiled.tiling import Mark
from ..._core.checks import (
    accepts,
    mask,
    on_arrays,
)
from ..._core.values import public
from ..._grids.base import AXES, side_name
from .base import Boundary, Faces, check_boundary


@public
@dataclass(frozen=True)
class Periodic(Boundary):
    """The flow leaves through one side and returns through the opposite one."""

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.OPEN


class Joined(Periodic):
    """The faces of a wake cut."""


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


def _check_piece(name: str, value: object) -> None:
    check_boundary(name, value)
    if isinstance(value, Periodic):
        raise ValueError("only a whole side can be periodic")
