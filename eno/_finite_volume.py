"""The finite-volume scheme."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ._checks import Array, boolean, one_of, settle
from ._compiled import finite_volume, scalar_upwind
from ._domain import Domain
from ._quadrature import Index, gauss_rule
from ._reconstruction import ENO, Reconstruction
from ._reconstruction_names import as_reconstruction
from ._riemann_solvers import Solver, as_solver, solver_kernel
from ._scheme import Fluxes, Scheme, check_cells
from ._stencil_tables import FACES
from ._tiles import make_sweep

if TYPE_CHECKING:
    from ._compiled.cell_sweep import CellSweep
    from ._compiled.face_fluxes import FaceFluxes
    from ._problem import Problem


@dataclass(frozen=True)
class FiniteVolume(Scheme):
    """Cell averages, reconstructed at the Gauss points of the faces (Casper 1990).

    Parameters
    ----------
    reconstruction : Reconstruction or str
        ENO, WENO or Upwind, such as ``ENO(3)`` or "eno3".
    riemann : str, Roe or Osher, optional
        The default is ``Roe(h_correction=True)`` for the Euler equations, and "exact" for
        scalar laws.
    variables : {"characteristic", "primitive", "conserved"}
        What is reconstructed. The primitives of an average are not the average of the
        primitives, so "primitive" limits a system's order to 2.
    safeguard : bool
        Keep density and pressure positive by lowering the order, blending fluxes and retrying
        steps. With False, a run that leaves the physical states fails.
    """

    reconstruction: Reconstruction
    riemann: Solver | None = None
    variables: str = "characteristic"
    safeguard: bool = field(default=True, kw_only=True)

    _averaged = True

    def __post_init__(self) -> None:
        settle(
            self,
            reconstruction=as_reconstruction(self.reconstruction, for_values=True),
            riemann=None if self.riemann is None else as_solver(self.riemann),
            variables=one_of(
                "variables", self.variables, ("characteristic", "primitive", "conserved")
            ),
            safeguard=boolean("safeguard", self.safeguard),
        )

    @property
    def order(self) -> int:
        """The reconstruction's order of accuracy."""
        return self.reconstruction.order

    @property
    def _points(self) -> int:
        return (self.order + 1) // 2

    def _domain(self, problem: Problem) -> Domain:
        check_cells(problem, self.order, self.reconstruction)
        reach = max(self.reconstruction._reach, self.reconstruction._fallback(cautious=True)._reach)
        return Domain(problem, reach, self._points)

    def _sweeps(self, domain: Domain, points: tuple[float, ...]) -> list[CellSweep]:
        variables = domain.problem.equation._variables(self.variables, domain.law)
        return [
            make_sweep(
                domain.tiling,
                domain.law,
                variables,
                axis,
                self.reconstruction,
                points,
                widths,
                domain.periodic[axis],
                domain.scale(axis, self.variables, of_flux=False),
                cautious=True,
                safeguard=self.safeguard,
            )
            for axis, widths in enumerate(domain.problem.grid._widths)
        ]

    def _fluxes(self, domain: Domain) -> Fluxes:
        wind = domain.wind()
        if wind is None:
            solver = solver_kernel(self.riemann, domain.problem.equation, domain.law)
        else:
            solver = scalar_upwind.Windward(domain.law)
        to_points = []
        if domain.dims > 1 and self._points > 1:
            to_points = self._sweeps(domain, gauss_rule(self._points)[0])
        kernel = finite_volume.FiniteVolume(
            domain.tiling,
            domain.boundaries(),
            solver,
            self._sweeps(domain, FACES),
            to_points,
            gauss_rule(self._points)[1],
            wind,
        )

        def prepare(speeds: Sequence[float], courant: float, dt: float) -> None:
            # In 1D this is dx / dt. In more, the axes share it in proportion to their speeds.
            solver.set_grid_speeds([speed / min(courant or 1, 1) for speed in speeds])

        return Fluxes(kernel, prepare if self.riemann == "lax-friedrichs" else None)

    def _sampler(
        self, domain: Domain, points: int, symmetric: bool
    ) -> Callable[[Array], Callable[[Index], Array]]:
        if self.order <= 2 and points == 1:  # a line passes through its mean at the centre
            return lambda state: lambda index: state.copy()
        sweeps = self._sweeps(domain, gauss_rule(points)[0])
        axes = tuple(range(domain.dims))
        routes = [axes, (1, 0, *axes[2:])] if symmetric and domain.dims > 1 else [axes]

        def sampler(state: Array) -> Callable[[Index], Array]:
            swept: dict[tuple[tuple[int, ...], Index], Array] = {}

            def values(route: tuple[int, ...], nodes: Index) -> Array:
                """After sweeping along these axes in turn, at these nodes."""
                if not route:
                    return state
                if (route, nodes[:-1]) not in swept:
                    out = swept[route, nodes[:-1]] = np.empty((max(points, 2), *state.shape))
                    sweeps[route[-1]].sample(values(route[:-1], nodes[:-1]), out)
                return np.asarray(swept[route, nodes[:-1]][nodes[-1]])

            def at(index: Index) -> Array:
                found = [values(route, tuple(index[axis] for axis in route)) for route in routes]
                result = (found[0] + found[-1]) / 2
                np.copyto(result, state, where=domain.problem.grid.solid)
                return result

            return at

        return sampler


def positive_fluxes(domain: Domain) -> FaceFluxes:
    """First-order Rusanov fluxes, which keep density and pressure positive."""
    scheme = FiniteVolume(ENO(1), variables="conserved")
    return finite_volume.FiniteVolume(
        domain.tiling,
        domain.first_order_boundaries(),
        solver_kernel("rusanov", domain.problem.equation, domain.law),
        scheme._sweeps(domain, FACES),
        [],
        [1.0],
        None,
    )
