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
    """The flow leaves through one side and returns through the opposite one.

    It holds on both sides of an axis or on neither, and along the whole of each. On a
    `CurvilinearGrid` the two sides must coincide, as on an O-grid, or be shifted copies of each
    other.

    Examples
    --------
    A wave goes once round, and is back where it began:

    >>> import eno
    >>> import numpy as np
    >>> grid = eno.Grid((0, 2 * np.pi), cells=40)
    >>> wave = eno.Problem(eno.Advection(1), grid, np.sin, eno.Periodic(), t_end=2 * np.pi)
    >>> bool(abs(eno.solve(wave, "fd-weno5")["u"] - np.sin(*grid.centers)).max() < 0.001)
    True

    A channel that repeats along x:

    >>> sides = {"x": eno.Periodic(), "y": eno.Wall()}
    """

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.OPEN


class Joined(Periodic):
    """The faces of a wake cut."""


@public
@dataclass(frozen=True)
class Piecewise(Boundary):
    """Two conditions along one side.

    Nest it for more. No piece may be `Periodic`.

    Parameters
    ----------
    where : function(*x)
        Gets the coordinates of the centres of the side's faces, and is True where `then` holds.
    then : Wall, Outflow or another boundary
        For the faces where `where` is True.
    otherwise : Wall, Outflow or another boundary
        For the rest of the side.

    Examples
    --------
    A jet enters through a slot in a wall:

    >>> import eno
    >>> slot = eno.Piecewise(lambda x, y: abs(y) < 0.25, eno.Inflow((1, 3, 0, 1)), eno.Wall())
    >>> sides = {"xmin": slot, "xmax": eno.Outflow(), "y": eno.Outflow()}
    >>> grid = eno.Grid((0, 1), (-1, 1), cells=(8, 16))
    >>> jet = eno.solve(eno.Problem(eno.Euler(), grid, (1, 0, 0, 1), sides, t_end=0.05))
    >>> (jet["velocity_x"][0] > 0.5).nonzero()[0].tolist()
    [6, 7, 8, 9]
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
    """Joins the faces of a side that coincide, as behind the body of a C-grid.

    The flow passes through them as through any inner face, so the scheme keeps its order and
    conserves exactly. It does not work with gravity, a bed, coefficients or a geometry.

    Parameters
    ----------
    otherwise : Wall, NoSlip or another boundary
        For the rest of the side, which is the body.

    See Also
    --------
    problems.airfoil : A C-grid round a NACA section.

    Notes
    -----
    Two faces coincide if their ends agree to single precision, and to a thousandth of their length.
    The two sides of a plate without thickness would be joined too, so put its wall in a
    `Piecewise`.

    Examples
    --------
    On this grid the side "ymin" runs along the wake, round the airfoil and back.

    >>> import eno
    >>> grid, stream = eno.problems.airfoil(cells=(32, 8)).grid, (1.4, 0.5, 0, 1)
    >>> far = eno.Inflow(stream)
    >>> sides = {"x": far, "ymin": eno.WakeCut(eno.Wall()), "ymax": far}
    >>> flow = eno.Problem(eno.Euler(), grid, stream, sides, t_end=1)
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
