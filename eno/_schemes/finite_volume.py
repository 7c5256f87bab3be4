"""The finite-volume scheme."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from .._compiled import finite_volume
from .._compiled.corners import Corners
from .._compiled.face_waves import FaceWaves
from .._compiled.tiling import Mark
from .._core.checks import Array, boolean, one_of, settle
from .._core.quadrature import Index, gauss_mean, gauss_rule
from .._core.values import public
from .._grids.geometry import SweepMetrics
from .._reconstruction.base import ENO, Reconstruction
from .._reconstruction.limited import MUSCL
from .._reconstruction.names import as_reconstruction
from .._reconstruction.stencil_tables import FACES
from .._reconstruction.sweeps import make_sweep, one_sided_order
from .._reconstruction.weno import WENO
from .base import Fluxes, Scheme, Step, check_cells
from .domain import Domain
from .inlets import Sampling
from .point_values import point_sampler
from .riemann_solvers import Roe, Solver, as_solver, solver_kernel
from .settling import mixing_thin_cells, soft_sides, soften

if TYPE_CHECKING:
    from .._compiled.auxiliary import TiledField
    from .._compiled.cell_sweep import CellSweep
    from .._compiled.face_fluxes import FaceFluxes
    from .._compiled.solver import RiemannSolver
    from .._physics.problem import Problem

_WALL_BAND = 4  # cells
_SHOCK_LAYER = 10  # cells


@public
@dataclass(frozen=True)
class FiniteVolume(Scheme):
    """The finite-volume scheme, which advances the average of each cell.

    The averages are reconstructed on both sides of each face, at its Gauss points, and a Riemann
    solver h gives the flux between the two values [1]_::

        d(average)/dt = -sum over faces of (area sum over points of w h(inside, outside)) / volume

    Here w are the Gauss weights, of which a face has ``(order + 1) // 2`` along each of its axes.
    So the scheme keeps its order in 2D and 3D, and on stretched and curvilinear grids.

    A name such as "fv-weno5" stands for this scheme with that reconstruction and the defaults.
    "fv-eno3" is what `solve` takes by default.

    Parameters
    ----------
    reconstruction : ENO, WENO or another reconstruction, or str
        Such as ``ENO(3)`` or "eno3". Any will do but `ESWENO`.
    riemann : str, Roe, Osher or function(law, left, right), optional
        One of "exact", "roe", "osher", "hllc", "hll", "rusanov" and "lax-friedrichs", or for a gas
        "steger-warming", "van-leer" or "pressure-split". The default is ``Roe(h_correction=True)``
        for a gas, "hllc" for shallow water, "exact" for a scalar law or a linear system, and
        otherwise "hll".

        A function returns the flux between conserved states shaped (variables, points). It may call
        ``law.flux(q)`` and ``law.wave_speeds(q)``, which are along the faces' normal.
    variables : {"characteristic", "primitive", "conserved", "roe"}, default "characteristic"
        What is reconstructed. The primitives of an average are not the average of the primitives,
        so "primitive" limits a system's order to 2. "roe", for `MUSCL`, limits each of a cell's two
        jumps in the waves of its own face's Roe matrix.
    safeguard : bool, default True
        Keep density and pressure positive by lowering the order, blending fluxes and retrying
        steps. All three are conservative, and a solution's `stats` counts them. With False, a run
        that leaves the physical states raises `SolverError`.

    See Also
    --------
    FiniteDifference : Faster in 2D and 3D, on a uniform grid.
    compare : Runs several schemes on one problem.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> scheme = eno.FiniteVolume(eno.WENO(5, weights="z"), riemann="hllc")
    >>> solution = eno.solve(eno.problems.sod(cells=100), scheme)
    >>> round(float(solution["pressure"][70]), 2)  # the exact one is 0.303
    0.3

    Rusanov's flux, as your own:

    >>> import numpy as np
    >>> def rusanov(law, left, right):
    ...     speed = np.maximum(abs(law.wave_speeds(left)), abs(law.wave_speeds(right))).max(axis=0)
    ...     return (law.flux(left) + law.flux(right) - speed * (right - left)) / 2
    >>> solution = eno.solve(eno.problems.sod(cells=100), eno.FiniteVolume("mc", rusanov))
    >>> round(float(solution["pressure"][70]), 2)
    0.3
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
                "variables", self.variables, ("characteristic", "primitive", "conserved", "roe")
            ),
            safeguard=boolean("safeguard", self.safeguard),
        )
        if self.variables == "roe" and (self.order, self.reconstruction._radius) != (2, 1):
            raise ValueError(
                "variables='roe' needs a reconstruction of order 2 on three cells, such as MUSCL"
            )

    @property
    def _safe_cfl(self) -> float:
        return self.reconstruction._safe_cfl

    @property
    def _is_smooth(self) -> bool:
        return self.reconstruction._is_smooth

    @property
    def _oversteepens(self) -> bool:
        return self.reconstruction._oversteepens

    @property
    def order(self) -> int:
        """The reconstruction's order of accuracy."""
        return self.reconstruction.order

    @property
    def _points(self) -> int:
        return (self.order + 1) // 2

    @property
    def _radius(self) -> int:
        return max(
            self.reconstruction._radius, self.reconstruction._fallback(cautious=True)._radius
        )

    @property
    def _for_tracers(self) -> Reconstruction:
        return self.reconstruction

    def _halo(self, problem: Problem) -> int:
        # At a solid's corner, a cell of the halo can have a wall whose inside faces outward.
        halo = super()._halo(problem) + (problem._whole.grid._fluid is not None)
        return max(halo, self._wall_band(problem) + 1)

    def _wall_band(self, problem: Problem) -> int:
        """A default wall lends the H-correction to a Roe solver that has none."""
        is_plain_roe = isinstance(self.riemann, Roe) and not self.riemann.h_correction
        is_prone = is_plain_roe and problem.equation._has_carbuncles and problem.grid._dims > 1
        return _WALL_BAND if is_prone and problem._whole._has_walls([Mark.WALL]) else 0

    def _domain(self, problem: Problem) -> Domain:
        check_cells(problem, self.order, self.reconstruction)
        if self.variables == "roe" and problem.equation._has_auxiliary:
            raise ValueError("variables='roe' takes no bed or coefficients")
        points, face_dims = self._points, problem.grid._dims - 1

        def mean(states: Array) -> Array:
            by_node = states.reshape((points,) * face_dims + states.shape[1:])
            return gauss_mean(lambda index: by_node[index].copy(), face_dims, points)

        places = [(at, 0.0) for at in product(gauss_rule(points)[0], repeat=face_dims)]
        return Domain(problem, self._halo(problem), Sampling(places, mean, False, True))

    def _sweep(
        self,
        domain: Domain,
        axis: int,
        points: tuple[float, ...],
        metrics: SweepMetrics,
        velocity: TiledField | None = None,
    ) -> CellSweep:
        to_faces = points == FACES  # where an outflow's first ghost cell needs a stencil too
        ghosts = None
        if self.order > 1:
            ghosts = domain.ghost_cells(
                axis, one_sided_order(self.reconstruction) - 1, max(self._radius + to_faces, 1),
                upwinded=to_faces, velocity=velocity, faces=metrics.faces,
            )  # fmt: skip
            if self._is_smooth:
                soften(ghosts, domain, axis)
        equation, kind = domain.problem.equation, self.variables
        variables = equation._variables("characteristic" if kind == "roe" else kind, domain.law)
        variables.for_cold_gas = self.riemann is None and kind == "characteristic"
        if kind == "roe" and domain.law.variables > 1:
            variables = FaceWaves(variables)
        sweep = make_sweep(
            domain.tiling,
            domain.law,
            variables,
            axis,
            self.reconstruction,
            points,
            domain.geometry.stretched[axis],
            domain.periodic[axis],
            domain.scales.along(axis, self.variables, of_flux=False),
            cautious=True,
            safeguard=self.safeguard,
            entropy_fix=self.riemann is None and isinstance(self.reconstruction, ENO | WENO),
            ghosts=ghosts,
            metrics=metrics,
        )
        is_long = isinstance(self.reconstruction, ENO) and self.order > 4 and domain.dims > 1
        if is_long and to_faces and self.riemann is None and equation._has_carbuncles:
            sweep.heed_shocks(*_clear_of_walls(domain.problem, axis))
        return sweep

    def _fluxes(self, domain: Domain) -> Fluxes:
        geometry, axes = domain.geometry, range(domain.dims)
        nodes, weights = gauss_rule(self._points)
        solver = solver_kernel(
            self.riemann, domain.problem.equation, domain.law, domain.initial_states
        )
        velocity = geometry.velocity_on_faces(len(nodes))
        if velocity is not None:
            solver = geometry.advecting_solver(solver, domain.law)
        kernel = finite_volume.FiniteVolume(
            domain.tiling,
            soft_sides(domain) if self._is_smooth else domain.boundaries(),
            solver,
            [
                self._sweep(domain, k, FACES, geometry.to_faces(k, len(nodes)), velocity)
                for k in axes
            ],
            [
                self._sweep(domain, k, nodes, geometry.along_faces(k, len(nodes)))
                for k in axes
                if domain.dims > 1 and len(nodes) > 1
            ],
            weights,
            velocity,
            geometry.normals(len(nodes)),
            self._wall_band(domain.problem),
        )

        def prepare(step: Step) -> None:
            # In 1D this is dx / dt. In more, the axes share it in proportion to their speeds.
            solver.set_grid_speeds([speed / min(step.courant or 1, 1) for speed in step.speeds])

        fluxes = with_corners(kernel, domain, self.order, solver, self._is_smooth)
        return Fluxes(
            mixing_thin_cells(fluxes, domain) if self._is_smooth else fluxes,
            prepare if self.riemann == "lax-friedrichs" else None,
        )

    def _trace(self, domain: Domain, axis: int, end: int) -> Callable[[Array], Array]:
        geometry, nodes = domain.geometry, gauss_rule(self._points)[0]
        to_faces = self._sweep(domain, axis, FACES, geometry.to_faces(axis, len(nodes)))
        along_faces = [
            self._sweep(domain, other, nodes, geometry.along_faces(other, len(nodes)))
            for other in range(domain.dims)
            if other != axis and len(nodes) > 1
        ]

        def trace(state: Array) -> Array:
            amounts, state = np.take(state, -end, axis + 1), domain.for_law(state)
            faces = np.empty((2, *state.shape))
            to_faces.sample(state, faces)
            values = faces[end][None]
            for sweep in along_faces:
                lines, values = values, np.empty((len(values), len(nodes), *state.shape))
                for line, out in zip(lines, values, strict=True):
                    sweep.sample(line, out, axis if end else -1)
                values = values.reshape(-1, *state.shape)
            flow: Array = np.take(values, -end, axis + 2)[:, : domain.law.variables]
            if not domain.tiling.tracers:
                return flow
            fractions = amounts[domain.law.variables :] / np.where(amounts[0] == 0, 1, amounts[0])
            return np.concatenate([flow, flow[:, :1] * fractions], axis=1)

        return trace

    def _sampler(
        self, domain: Domain, points: int, symmetric: bool
    ) -> Callable[[Array], Callable[[Index], Array]]:
        return point_sampler(self, domain, points, symmetric)


def _clear_of_walls(problem: Problem, axis: int) -> tuple[int, int]:
    """A range of faces. Sound that a shock traps nearer a wall grows under long ENO stencils."""
    whole, first = problem._whole, problem.grid._index[axis].start
    ends = {
        at.end for at, piece in whole._pieces() if (at.axis, piece._mark()) == (axis, Mark.WALL)
    }
    cells = whole.grid.shape[axis]
    below, above = (_SHOCK_LAYER if end in ends else -cells - _SHOCK_LAYER for end in (0, 1))
    return below - first, cells - above - first


def positive_fluxes(domain: Domain) -> FaceFluxes:
    """First-order Rusanov fluxes, which keep density and pressure positive."""
    solver = solver_kernel("rusanov", domain.problem.equation, domain.law)
    return _midpoint_fluxes(domain, FiniteVolume(ENO(1), variables="conserved"), solver)


def with_corners(
    kernel: FaceFluxes, domain: Domain, order: int, solver: RiemannSolver, smooth: bool = False
) -> FaceFluxes:
    """Round each convex corner, put the MC limiter's fluxes in place of a kernel's own, or
    those of WENO3 if they must be `smooth`."""
    if order == 1 or not domain.has_corners:
        return kernel
    method = WENO(3, "smooth") if smooth else MUSCL("mc")
    at_corners = _midpoint_fluxes(domain, FiniteVolume(method), solver)
    return Corners(domain.tiling, kernel, at_corners)


def _midpoint_fluxes(domain: Domain, scheme: FiniteVolume, solver: RiemannSolver) -> FaceFluxes:
    geometry = domain.geometry
    sweeps = [
        scheme._sweep(
            domain, k, FACES, geometry.to_faces(k, 1) if scheme.order > 1 else SweepMetrics()
        )
        for k in range(domain.dims)
    ]
    return finite_volume.FiniteVolume(
        domain.tiling, domain.first_order_boundaries(), solver, sweeps, [], [1.0], None,
        geometry.normals(1),
    )  # fmt: skip
