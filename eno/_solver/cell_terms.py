"""The sources of a problem's terms, averaged over each cell at the scheme's order."""

from functools import cache, partial

import numpy as np

from .._core.checks import Array, first_index
from .._core.errors import StateError
from .._core.quadrature import Index, gauss_rule
from .._schemes.base import Scheme
from .._schemes.domain import Domain
from .traced_source import TracedSource


class CellTerms:
    """`total` is the array that the stages add."""

    def __init__(self, domain: Domain, scheme: Scheme) -> None:
        problem, scales = domain.problem, domain.scales
        self._grid, self._count = problem.grid, scheme._points
        self._sources = [TracedSource(term, problem) for term in problem._terms]
        self.total = np.zeros((domain.tiling.conserved, *problem.grid.shape))
        if problem._owned:  # one sweep's results in the halo feed the next
            domain = scheme._domain(problem._whole._part(problem.grid._index))
            domain.scales = scales
        self._sampler = scheme._sampler(domain, self._count, symmetric=True)
        nodes = gauss_rule(self._count)[0]
        self._points = cache(lambda index: problem.grid._points([nodes[k] for k in index]))

    def update(self, t: float, state: Array) -> None:
        grid, sampled = self._grid, cache(partial(self._sampler, state))

        def at_points(source: TracedSource, index: Index) -> Array:
            return source.values(
                state if source.is_linear else sampled()(index), self._points(index)
            )

        for number, source in enumerate(self._sources):
            source.look(state, t)
            if not number and source.fill_means(state, self._count == 1, self.total):
                continue
            mean = grid._average(partial(at_points, source), self._count)
            broken = ~np.isfinite(mean).all(axis=0) & ~grid.solid
            if broken.any():
                cell = grid._locate(first_index(broken))
                raise StateError(f"the {source.name} is not finite in cell {cell}", cell)
            self.total[...] = self.total + mean if number else mean

    def at_centres(self, t: float, state: Array) -> list[Array]:
        """Each term's source, cheaply and at low order."""
        for source in self._sources:
            source.look(state, t)
        return [source.values(state, self._grid.centers) for source in self._sources]
