"""The force of a fluid on its walls, from the scheme's own fluxes."""

from __future__ import annotations

import numpy as np

from .._compiled.wall_fluxes import WallFluxes
from .._core.checks import Array, one_of
from .._core.communicator import Communicator
from .._core.memory import aligned
from .._grids.base import side_name
from .._physics.boundaries import WALL_MARKS
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme
from .operator import Operator


def wall_force(problem: Problem, scheme: Scheme, state: Array, side: str) -> Array:
    grid, dims = problem.grid, problem.grid._dims
    sides = {side_name(*place): place for place in np.ndindex(dims, 2)}
    side = one_of("side", side, [*sides, "solid"])
    arguments = problem._arguments() | {"source": None, "stiff_source": None}
    try:
        problem._typical  # noqa: B018
    except ValueError:  # a file holds no initial function
        arguments["initial"] = problem._equation_in_cells(scheme._averaged).to_primitive(state)
    problem = Problem._unchecked(**arguments)
    on_sides = np.zeros((dims, 2, *grid.shape), dtype=bool)
    chosen = np.zeros_like(on_sides)
    for (_, axis, end, where), piece in problem._pieces():
        if piece._mark() in WALL_MARKS:
            np.moveaxis(on_sides[axis, end], axis, 0)[-end] |= where
            if sides.get(side) == (axis, end):
                np.moveaxis(chosen[axis, end], axis, 0)[-end] |= where & ~grid._on_axis(axis, end)
    if not (grid.solid if side == "solid" else chosen).any():
        raise ValueError(
            "the grid has no solid cells" if side == "solid" else f"{side} has no wall"
        )

    # A one-step scheme has no flux at an instant.
    operator = Operator(
        problem, as_scheme("fv-mc") if scheme._is_one_step else scheme, Communicator()
    )
    domain, fluxes = operator._domain, np.zeros((dims, 2, dims, *grid.shape))
    if domain.law.momentum < 0:
        raise ValueError(f"{problem.equation} has no momentum, and so exerts no force")
    recorder = WallFluxes(domain.tiling, domain.law, fluxes)
    operator._rates([*operator._compiled_terms, recorder], aligned(state))
    for axis in range(dims):
        fluxes[axis] *= np.expand_dims(domain.geometry.face_scales(axis), axis)
    return np.asarray(np.moveaxis(fluxes, 2, 0)[:, ~on_sides if side == "solid" else chosen].sum(1))
