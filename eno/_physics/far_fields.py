"""What a plain Outflow becomes where gravity or a sloping bed acts across it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._compiled.faces import RuleKind
from .._compiled.tiling import Mark
from .._core.checks import sampled
from .._grids.base import Place
from .atmosphere import Atmosphere
from .boundaries import Boundary, Faces, Outflow, OutsideStates, Rule
from .equations.base import Equation
from .problem import Problem


@dataclass(frozen=True, eq=False)
class UndisturbedAtmosphere(Boundary):
    """An open side with the initial gas beyond it. If the waves that enter repeated the last cell
    instead, nothing would hold the gas up, and the least disturbance would grow."""

    problem: Problem
    atmosphere: Atmosphere

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW

    def _outside(self, equation: Equation, faces: Faces, places: Sequence[Place]) -> OutsideStates:
        grid, axis, end, _ = faces
        beside = equation._primitive(self.problem._beside(axis, end)[0])
        rows, at_rest = [0, grid._dims + 1], self.atmosphere.at
        cells = at_rest([np.take(x, -end, axis) for x in grid.centers])
        states = np.array([beside] * len(places))
        for state, place in zip(states, places, strict=True):
            state[rows] *= at_rest(grid._side_points(axis, end, *place)) / cells
            equation._conserved(state)
        return OutsideStates(lambda t, inside: states, False)


@dataclass(frozen=True)
class FrictionSlope(Boundary):
    """An open side past which the water's surface goes on falling as friction makes it."""

    manning: float

    def _mark(self, mirrored: bool = False) -> Mark:
        return Mark.INFLOW

    def _rule(self, equation: Equation, faces: Faces) -> Rule:
        grid, axis, end, _ = faces
        side = grid._side_points(axis, end, (0.0,) * (grid._dims - 1))
        gaps = np.array([np.take(x, -end, axis) for x in grid.centers]) - side
        normals = grid._inward(axis, end)
        half = (gaps * normals).sum(axis=0) / np.maximum(np.linalg.norm(normals, axis=0), 1e-300)
        return Rule(RuleKind.FRICTION, value=self.manning**2 * half)


def pieces_in_force(
    problem: Problem, atmosphere: Atmosphere | None
) -> Iterator[tuple[Faces, Boundary]]:
    """The problem's plain boundaries, with those in place."""
    manning = getattr(problem.equation, "manning", 0) * (problem._bed is not None)
    for faces, piece in problem._pieces():
        if manning and piece == Outflow():
            yield faces, FrictionSlope(manning)
        elif atmosphere is not None and piece == Outflow():
            across, other = (
                _is_across(faces, atmosphere),
                UndisturbedAtmosphere(problem, atmosphere),
            )
            for where, boundary in ((faces.where & across, other), (faces.where & ~across, piece)):
                if where.any():
                    yield faces._replace(where=where), boundary
        else:
            yield faces, piece


def _is_across(faces: Faces, atmosphere: Atmosphere) -> Any:
    """Whether the potential changes from each face to its cell's centre."""
    grid, axis, end, _ = faces
    on_side = sampled(
        "potential", atmosphere.potential, grid._side_points(axis, end, (0.0,) * (grid._dims - 1))
    )
    inside = sampled(
        "potential", atmosphere.potential, [np.take(x, -end, axis) for x in grid.centers]
    )
    return np.asarray(np.abs(inside - on_side) > 1e-12 * np.abs(atmosphere.levels[[0, -1]]).max())
