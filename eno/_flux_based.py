"""What the schemes share that work on the fluxes of whole cells, and not on values at the faces."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ._checks import Array
from ._compiled.tiling import Mark
from ._domain import Domain, Sampling
from ._grids.cartesian import Grid
from ._scheme import Scheme

if TYPE_CHECKING:
    from ._problem import Problem
    from ._quadrature import Index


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


def flux_domain(problem: Problem, reach: int, scheme: str) -> Domain:
    """Inflow fills cells beyond the side, every wall is a mirror, and an outflow is an open face
    that sees the halo's copies of the last cell."""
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
    places = [((0.0,) * (grid._dims - 1), k + 0.5) for k in range(max(reach, 1) + 1)]
    return Domain(problem, reach, Sampling(places, lambda states: states[0], True, Mark.OPEN))
