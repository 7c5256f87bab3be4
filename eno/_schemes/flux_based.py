"""What the schemes share that work on the fluxes of whole cells, and not on values at the faces."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._core.checks import Array
from .._grids.cartesian import Grid
from .._reconstruction.ghost_tables import HIGHEST_DEGREE
from .base import Scheme
from .domain import Domain
from .inlets import Sampling

if TYPE_CHECKING:
    from .._compiled.auxiliary import TiledField
    from .._compiled.ghost_cells import GhostCells
    from .._core.quadrature import Index
    from .._physics.problem import Problem


class FluxBased(Scheme):
    @property
    def _points(self) -> int:
        return 1

    def _trace(self, domain: Domain, axis: int, end: int) -> Callable[[Array], Array]:
        inward = np.minimum(np.arange(domain.tiling.halo), domain.problem.grid.shape[axis] - 1)
        cells = ~inward if end else inward
        return lambda state: np.moveaxis(state.take(cells, axis + 1), axis + 1, 0)

    def _sampler(
        self, domain: Domain, points: int, symmetric: bool
    ) -> Callable[[Array], Callable[[Index], Array]]:
        return lambda state: lambda index: state.copy()

    def _ghost_cells(self, domain: Domain, velocity: TiledField | None = None) -> list[GhostCells]:
        halo, inflow = domain.tiling.halo, domain.boundaries()
        degree = min(self.order - 1, halo, HIGHEST_DEGREE)
        return [
            domain.ghost_cells(axis, degree, halo, upwinded=True, inflow=inflow, velocity=velocity)
            for axis in range(domain.dims)
        ]


def flux_domain(
    problem: Problem, halo: int, scheme: str, averaged: bool, depths: tuple[float, ...] = (0.0,)
) -> Domain:
    """Inflow fills the ghost cells beyond its side, and every wall is a mirror."""
    grid = problem.grid
    if not isinstance(grid, Grid):
        raise ValueError(
            f"{scheme} needs a uniform Cartesian grid; use FiniteVolume, such as 'fv-weno5', on a "
            "curvilinear one"
        )
    if not all(map(grid._is_uniform, range(grid._dims))):
        raise ValueError(f"{scheme} needs a uniform grid; use FiniteVolume on this one")
    if problem.equation._non_negative and not problem._typical.states[0].all():
        raise ValueError(f"{scheme} cannot wet a dry bed; use FiniteVolume")
    places = [((0.0,) * (grid._dims - 1), k + 0.5) for k in range(halo)]
    return Domain(problem, halo, Sampling(places, lambda states: states[0], True, averaged, depths))
