"""A problem's source, averaged over each cell at the scheme's order."""

from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from .._compiled import user_source
from .._core.checks import Array, first_index
from .._core.errors import StateError
from .._core.quadrature import Index, gauss_families, gauss_rule
from .._grids.cartesian import Grid
from .._schemes.base import Scheme
from .._schemes.domain import Domain
from .._schemes.point_values import Sampler
from .traced_source import TracedSource


class CellSource:
    """`term` adds it to a stage. It runs a traced source itself, if the cells are plain boxes with
    one point each, or else uniform ones with up to three an axis. Other means are found here."""

    def __init__(self, domain: Domain, scheme: Scheme) -> None:
        problem, grid, count = domain.problem, domain.problem.grid, scheme._points
        assert problem._source_term is not None
        self._grid, self._count, self._has_halo = grid, count, bool(problem._owned)
        self._source = TracedSource(problem._source_term, problem, count**grid._dims)
        self.reads_time = problem._source_term.reads_time
        nodes, self._indices = gauss_rule(count)[0], list(np.ndindex(*[count] * grid._dims))
        self._points = cache(lambda index: grid._points([nodes[k] for k in index]))
        # In 1D the scheme's own sweep finds the points in one pass.
        is_uniform = grid._dims > 1 and all(x is None for x in domain.geometry.stretched)
        self._fits_term = (
            isinstance(grid, Grid)
            and grid._section is None
            and (count == 1 or (count <= min(domain.tiling.halo, 3) and is_uniform))
        )
        families = [
            (weight, [self._indices.index(index) for index in members])
            for weight, members in gauss_families(grid._dims, count)
        ]
        rule = (count, self._coordinates(), families) if self._fits_term else ()
        self.term = user_source.UserSource(domain.tiling, domain.law, *rule)
        self._means = np.zeros((domain.tiling.conserved, *grid.shape))
        self._sampler = self._make_sampler(domain, scheme)

    def _coordinates(self) -> list[Array]:
        axes = range(self._grid._dims)
        diagonal = [self._points((node,) * len(axes)) for node in range(self._count)]
        lines = (tuple(slice(None) if k == axis else 0 for k in axes) for axis in axes)
        return [np.array([x[axis][line] for x in diagonal]) for axis, line in enumerate(lines)]

    def _make_sampler(self, domain: Domain, scheme: Scheme) -> Sampler:
        if self._fits_term and self._count > 1:
            return self._sampled
        if self._has_halo:  # one sweep's results there feed the next
            problem, scales = domain.problem, domain.scales
            domain = scheme._domain(problem._whole._part(problem.grid._index))
            domain.scales = scales
        return scheme._sampler(domain, self._count, symmetric=True)

    @cached_property
    def _samples(self) -> Array:
        return np.empty((len(self._indices), *self._means.shape))

    def _sampled(self, state: Array) -> Callable[[Index], Array]:
        values = self._samples
        if self._has_halo:
            values[...] = state
        self.term.sample(state, values)
        if self._grid._fluid is not None:
            np.copyto(values, state, where=self._grid.solid)
        return dict(zip(self._indices, values, strict=True)).__getitem__

    def update(self, t: float, state: Array, others_run: bool) -> None:
        """`others_run` if more of the user's functions, which could change it, run in a step."""
        source = self._source
        source.look(state, t, self.reads_time or others_run)
        if self._fits_term and source.is_traced:
            source.hand_to(self.term)
        else:
            self._find_means(state)
            self.term.use_means(self._means)

    def _find_means(self, state: Array) -> None:
        grid, source, sampled = self._grid, self._source, cache(partial(self._sampler, state))
        if source.fill_means(state, self._count == 1, self._means):
            return

        def at_points(index: Index) -> Array:
            states = state if source.is_linear else sampled()(index)
            return source.values(states, self._points(index))

        self._means[...] = grid._average(at_points, self._count)
        broken = ~np.isfinite(self._means).all(axis=0) & ~grid.solid
        if broken.any():
            cell = grid._locate(first_index(broken))
            raise StateError(f"the {source.name} is not finite in cell {cell}", cell)

    def check(self, state: Array) -> None:
        """After a sweep over this state: if the term's source was not finite, say where."""
        if self.term.is_broken:
            self.term.is_broken = False
            self._find_means(state)

    def at_centres(self, t: float, state: Array) -> Array:
        """Cheaply, and at low order."""
        self._source.look(state, t)
        return self._source.values(state, self._grid.centers)
