"""The flux-based schemes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._compiled import cell_dissipation, finite_difference, gas_splitting, splitting
from .._compiled.splitter import Dissipation
from .._core.checks import boolean, number, one_of, settle
from .._core.values import public
from .._physics.equations.euler import GAS_SPLITTINGS
from .._physics.equations.scalar import Burgers
from .._reconstruction.base import ENO, UNIT_SCALE, Reconstruction, Scale
from .._reconstruction.limited import MUSCL, PPM, DeconvolutionENO
from .._reconstruction.names import as_reconstruction
from .._reconstruction.sharpening import Compression, Subcell, as_sharpener
from .._reconstruction.weno import ESWENO, Upwind
from .base import Fluxes, Step, check_cells
from .domain import Domain
from .finite_volume import with_corners
from .flux_based import FluxBased, flux_domain
from .riemann_solvers import solver_kernel
from .settling import soften

if TYPE_CHECKING:
    from .._compiled.method import Reconstruction as Kernel
    from .._compiled.splitter import Splitter
    from .._physics.problem import Problem

SPLITTINGS = {
    "rf": Dissipation.ROE_FIXED,
    "roe": Dissipation.ROE,
    "llf": Dissipation.LOCAL,
    "lf": Dissipation.GLOBAL,
    "engquist-osher": Dissipation.PER_CELL,
    "rndl": Dissipation.LOCAL,
    "nrdl": Dissipation.LOCAL,
    "ndrl": Dissipation.LOCAL,
    "nfu": Dissipation.PER_CELL,
    "nfa": Dissipation.PER_CELL,
    **dict.fromkeys(GAS_SPLITTINGS, Dissipation.PER_CELL),
}
_FIELD_BY_FIELD = ("rf", "roe", "rndl")
_COMPONENT_BY_COMPONENT = ("nrdl", "ndrl", "nfu", "nfa")
_WITH_BETA = ("llf", "lf", "rndl", *_COMPONENT_BY_COMPONENT)


@public
@dataclass(frozen=True)
class FiniteDifference(FluxBased):
    """The finite-difference scheme, which advances the value at each cell's centre.

    The flux at the centres is split into the parts that travel up and down an axis. Each part is
    reconstructed from upwind, as if its values were cell averages [1]_::

        du[j]/dt = -(h[j+1/2] - h[j-1/2]) / dx
        h[j+1/2] = R(f+) from cell j + R(f-) from cell j + 1

    Each axis adds such a term, with no quadrature over the faces. So the scheme costs far less than
    finite volumes in 2D and 3D, but it needs a uniform Cartesian grid.

    A name such as "fd-weno5" stands for this scheme with that reconstruction and the defaults.

    Parameters
    ----------
    reconstruction : ENO, WENO or another reconstruction, or str
        Such as ``WENO(5)`` or "weno5".
    splitting : str, optional
        One of those in the Notes. The default is "rf" with a cure for the carbuncle. But it is "lf"
        for `ESWENO`, "llf" for conserved variables, and "engquist-osher" for `MUSCL` on a scalar
        law. A splitting that you name is as published.
    variables : {"characteristic", "conserved"}, default "characteristic"
        The fields in which the fluxes are reconstructed.
    sharpen : {"subcell", "compression"}, Subcell or Compression, optional
        Keeps contacts sharp. It acts on the linearly degenerate fields only.
    mean : {"roe", "arithmetic"}, default "roe"
        The state at a face whose eigenvectors are used.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps. With False, a run
        that leaves the physical states raises `SolverError`.
    beta : float, default 1
        A factor of at least 1 on the speed a, as in (3.32) of [2]_. It is for "llf", "lf" and the
        last five splittings in the Notes. Above 1, the Courant number may be at most 1 / beta.

    See Also
    --------
    FiniteVolume : For stretched and curvilinear grids, dry beds and a choice of Riemann solver.

    Notes
    -----
    Most splittings are ``f+ = (f + a u) / 2`` and ``f- = (f - a u) / 2``, and differ in the speed
    a.

    ================  =========================================================================
    "roe"             Each field's whole flux comes from upwind. It can keep an expansion shock
    "llf"             Local Lax-Friedrichs: a is each field's greater speed beside the face
    "rf"              "roe", but "llf" where a field's speed rises through zero
    "lf"              Global Lax-Friedrichs: a is the fastest speed on the grid
    "engquist-osher"  For a scalar law: f+ and f- are the rising and falling parts of f
    "steger-warming"  For a gas: the flux is split by the signs of its three speeds
    "van-leer"        For a gas: by polynomials in the Mach number
    "pressure-split"  For a gas: the convection and the pressure are split apart
    "rndl"            The same as "llf"
    "nrdl"            Each wave's speed at the face, in conserved variables
    "ndrl"            The fastest speed at the face, in conserved variables
    "nfu"             The fastest speed in each cell, in conserved variables
    "nfa"             Each wave's speed in each cell, in conserved variables
    ================  =========================================================================

    The last five are those of [2]_, and do less and less of the work field by field. "nrdl" and
    "ndrl" are safe up to order 3, and "nfu" and "nfa" up to order 2.

    References
    ----------
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.
    .. [2] Katzer, E. and Osher, S. (1988). Efficient implementation of essentially non-oscillatory
       schemes for systems of nonlinear hyperbolic differential equations. UCLA CAM Report 88-14.

    Examples
    --------
    >>> import eno
    >>> scheme = eno.FiniteDifference("weno5", splitting="llf")
    >>> solution = eno.solve(eno.problems.sod(cells=100), scheme)
    >>> round(float(solution["pressure"][70]), 2)  # the exact one is 0.303
    0.3
    """

    reconstruction: Reconstruction
    splitting: str | None = None
    variables: str = "characteristic"
    sharpen: Subcell | Compression | None = None
    mean: str = field(default="roe", kw_only=True)
    safeguard: bool = field(default=True, kw_only=True)
    beta: float = field(default=1.0, kw_only=True)

    _averaged, _finds_cell_fluxes = False, True

    def __post_init__(self) -> None:
        name = self.splitting
        settle(
            self,
            reconstruction=as_reconstruction(self.reconstruction, for_values=False),
            splitting=None if name is None else one_of("splitting", name, SPLITTINGS),
            variables=one_of("variables", self.variables, ("characteristic", "conserved")),
            sharpen=as_sharpener(self.sharpen),
            mean=one_of("mean", self.mean, ("roe", "arithmetic")),
            safeguard=boolean("safeguard", self.safeguard),
            beta=number("beta", self.beta, at_least=1),
        )
        if self.beta != 1 and (name not in _WITH_BETA or self.sharpen is not None):
            raise ValueError(
                "beta scales a Lax-Friedrichs dissipation, so it needs no sharpening and one of "
                f"the splittings {', '.join(map(repr, _WITH_BETA))}"
            )
        if self.splitting in _FIELD_BY_FIELD and self.variables != "characteristic":
            raise ValueError(f"the splitting {self.splitting!r} needs characteristic variables")
        if self.sharpen is None:
            return
        if self._kind != "characteristic" or SPLITTINGS[self._splitting] == Dissipation.PER_CELL:
            raise ValueError("sharpening needs a splitting in characteristic variables")
        if isinstance(self.sharpen, Subcell) and not isinstance(self.reconstruction, ENO):
            raise ValueError("subcell resolution extends one cell's polynomial, so it needs ENO")
        if isinstance(self.reconstruction, MUSCL | PPM | DeconvolutionENO):
            raise ValueError("sharpening is for ENO, WENO and Upwind")
        if isinstance(self.reconstruction, ESWENO):
            raise ValueError("compression would undo ESWENO's energy stability; use WENO")

    @property
    def order(self) -> int:
        """The reconstruction's order of accuracy."""
        return self.reconstruction.order

    @property
    def _safe_cfl(self) -> float:
        return self.reconstruction._safe_cfl / self.beta

    @property
    def _max_cfl(self) -> float:
        if self.beta != 1:
            return 1 / self.beta  # Katzer and Osher (3.33)
        # Past it, the steepest cell of a smooth wave is taken for a jump that arrives in the step.
        return 0.5 if isinstance(self.sharpen, Subcell) else super()._max_cfl

    @property
    def _splitting(self) -> str:
        if self.splitting is not None:
            return self.splitting
        if isinstance(self.reconstruction, ESWENO):  # its proof needs one split for all faces
            return "lf"
        return "rf" if self.variables == "characteristic" else "llf"

    @property
    def _is_smooth(self) -> bool:
        return self.reconstruction._is_smooth

    @property
    def _oversteepens(self) -> bool:
        # A ramp that fills a short stencil passes for smooth data.
        return self.reconstruction._rings and (self._radius == 1 or self.splitting is not None)

    @property
    def _kind(self) -> str:
        return "conserved" if self.splitting in _COMPONENT_BY_COMPONENT else self.variables

    def _kernels(self, scale: Scale) -> tuple[Kernel, Kernel | None]:
        method = self._for_tracers
        sharpener = None if self.sharpen is None else self.sharpen._kernel(method, scale)
        return method._best_kernel((0.5,), scale), sharpener

    @property
    def _for_tracers(self) -> Reconstruction:
        return Upwind(1) if self.order == 1 else self.reconstruction

    def _domain(self, problem: Problem) -> Domain:
        grid, equation = problem.grid, problem.equation
        if isinstance(self.sharpen, Subcell) and grid._dims > 1:
            raise ValueError("subcell resolution works in 1D only; use sharpen='compression'")
        if self.sharpen is not None and not equation._has_contacts:
            raise ValueError(f"{equation} has no contacts, and sharpening its shocks is not safe")
        if self.splitting == "engquist-osher" and problem._variables > 1:
            raise ValueError("the splitting 'engquist-osher' is for scalar laws; try 'nfa'")
        if self.splitting in ("nfu", "nfa") and not (
            problem._variables > 1 or equation._has_contacts or isinstance(equation, Burgers)
        ):
            raise ValueError(
                f"the splitting {self.splitting!r} is unstable where |f'(u)| u falls as u rises; "
                f"for {type(equation).__name__} use 'engquist-osher' or 'llf'"
            )
        is_by_waves = self.splitting in (None, "rf", "roe", "llf", "lf", "rndl")
        if equation._has_auxiliary and (self.sharpen is not None or not is_by_waves):
            raise ValueError(
                "a bed or coefficients need the splitting 'rf', 'roe', 'llf', 'lf' or 'rndl', "
                "without sharpening"
            )
        check_cells(problem, self.order, self.reconstruction)
        return flux_domain(problem, self._halo(problem), "FiniteDifference", False)

    @property
    def _radius(self) -> int:
        kernels = self._kernels(UNIT_SCALE)
        return max(kernel.radius for kernel in kernels if kernel)

    def _fluxes(self, domain: Domain) -> Fluxes:
        equation, law, name = domain.problem.equation, domain.law, self._splitting
        is_system = law.variables > 1
        if self.splitting is None and isinstance(self.reconstruction, MUSCL) and law.rows == 1:
            name = "engquist-osher"  # with which the outer form is TVD
        waves = equation._variables("characteristic", law)
        waves.for_cold_gas = self.splitting is None
        variables = waves
        if is_system and self._kind != "characteristic":
            variables = equation._variables(self._kind, law)
        h_correction = self.splitting is None and name == "rf" and equation._has_carbuncles
        splitters: list[splitting.FieldSplitter] = []
        quickest: list[Splitter] = []
        for axis in range(domain.dims):
            method, sharpener = self._kernels(domain.scales.along(axis, self._kind, of_flux=True))
            splitter = splitting.FieldSplitter(
                law, variables, waves, method, sharpener, SPLITTINGS[name], self.mean == "roe",
                name == "nrdl" and is_system, self.splitting is None, self.reconstruction._rings,
            )  # fmt: skip
            splitter.beta = self.beta
            is_usual = h_correction and self.mean == "roe" and sharpener is None
            splitters.append(splitter)
            quickest.append(gas_splitting.fuse(splitter, waves, method) if is_usual else splitter)
        dissipation: cell_dissipation.LargestSpeed | None = None
        if name == "nfa" and is_system:
            dissipation = cell_dissipation.AbsoluteJacobian(law, waves)
        elif name == "engquist-osher" and not equation._has_contacts:
            dissipation = cell_dissipation.SplitFlux(law, solver_kernel("osher", equation, law))
        elif name in GAS_SPLITTINGS:
            dissipation = cell_dissipation.SplitFlux(law, solver_kernel(name, equation, law))
        elif SPLITTINGS[name] == Dissipation.PER_CELL:
            dissipation = cell_dissipation.LargestSpeed(law)
        velocity = domain.geometry.velocity_at_centres()
        ghosts = self._ghost_cells(domain, velocity)
        for axis in range(domain.dims * self._is_smooth):
            soften(ghosts[axis], domain, axis)
        kernel = finite_difference.FiniteDifference(
            domain.tiling,
            law,
            domain.boundaries(),
            quickest,
            ghosts,
            dissipation,
            velocity,
            h_correction,
        )
        like = None if name in ("rf", "roe") or self.splitting is None else "rusanov"
        widths = [float(line[0]) for line in domain.geometry.widths]

        def prepare(step: Step) -> None:
            for splitter, speed, width in zip(splitters, step.speeds, widths, strict=True):
                splitter.prepare(speed, step.dt / width)

        return Fluxes(
            with_corners(
                kernel, domain, self.order, solver_kernel(like, equation, law), self._is_smooth
            ),
            prepare if name == "lf" or self.sharpen is not None else None,
        )
