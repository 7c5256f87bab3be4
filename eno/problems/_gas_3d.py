"""The Euler equations in three dimensions."""

from typing import Any

from .._core.checks import Array
from .._physics.boundaries import Outflow
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, either, named


@named
def blast_3d(cells: Cells = 64) -> Problem:
    """A sphere of gas that bursts, with the states of Sod's tube (Toro 2009)."""
    return Problem(Euler(), box(*[(-1, 1)] * 3, cells=cells), _sphere, Outflow(), 0.25)


def _sphere(x: Array, y: Array, z: Array) -> Any:
    return either(x**2 + y**2 + z**2 < 0.4**2, (1, 0, 0, 0, 1), (0.125, 0, 0, 0, 0.1))
