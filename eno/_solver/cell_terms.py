"""The sources of a problem's terms, averaged over each cell at the scheme's order."""

from functools import cache, partial

import numpy as np

from .._core.checks import Array, first_index
from .._core.errors import StateError
from .._core.quadrature import Index, gauss_rule
from .._physics.terms import Term
from .._schemes.base import Scheme
from .._schemes.domain import Domain


class CellTerms:
    """`total` is the array that the stages add."""

    def __init__(self, domain: Domain, scheme: Scheme) -> None:
        problem, scales = domain.problem, domain.scales
        self._terms, self._grid, self._count = problem._terms, problem.grid, scheme._points
        self.total = np.zeros((domain.tiling.conserved, *problem.grid.shape))
        if problem._owned:  # one sweep's results in the halo feed the next
            domain = scheme._domain(problem._whole._part(problem.grid._index))
            domain.scales = scales
        self._sampler = scheme._sampler(domain, self._count, symmetric=True)
        nodes = gauss_rule(self._count)[0]
        self._points = cache(lambda index: problem.grid._points([nodes[k] for k in index]))

    def update(self, t: float, state: Array) -> None:
        grid, values = self._grid, self._sampler(state)

        def at_points(term: Term, index: Index) -> Array:
            return term.source(values(index), self._points(index), t)

        for number, term in enumerate(self._terms):
            mean = grid._average(partial(at_points, term), self._count)
            broken = ~np.isfinite(mean).all(axis=0) & ~grid.solid
            if broken.any():
                cell = grid._locate(first_index(broken))
                raise StateError(f"{term.name} is not finite in cell {cell}", cell)
            self.total[...] = self.total + mean if number else mean

    def at_centres(self, t: float, state: Array) -> list[Array]:
        """Each term's source, cheaply and at low order."""
        return [term.source(state.copy(), self._grid.centers, t) for term in self._terms]
