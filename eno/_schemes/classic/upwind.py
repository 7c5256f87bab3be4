"""Lax and Wendroff's scheme, and the ways to make it TVD."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from ..._compiled import hancock, wave_steps
from ..._core.checks import boolean, one_of, settle
from ..._core.values import exported_from
from ..._reconstruction.limited import MUSCL
from ..riemann_solvers import Roe, Solver, as_solver, solver_kernel
from .base import Classic

if TYPE_CHECKING:
    from ..._compiled.splitter import Splitter
    from ..domain import Domain

_Kernel = TypeVar("_Kernel", bound="wave_steps.WaveStep")


def _on_waves(kernel: type[_Kernel], domain: Domain, radius: int) -> _Kernel:
    equation, law = domain.problem.equation, domain.law
    godunov = solver_kernel("exact", equation, law) if law.variables == 1 else None
    return kernel(law, equation._variables("characteristic", law), godunov, radius)


def _as_limiter(limiter: MUSCL | str) -> MUSCL:
    method = limiter if isinstance(limiter, MUSCL) else MUSCL(limiter)
    if callable(method.limiter):
        raise ValueError("the classic schemes take a limiter by its name, not as a function")
    return method


@exported_from("eno.classic")
@dataclass(frozen=True)
class LaxWendroff(Classic):
    """Lax and Wendroff's scheme, of second order.

    Its flux holds the second term of the Taylor series in time [1]_::

        h = (f[j] + f[j+1]) / 2 - nu^2 du / (2 lambda)

    It is stable up to cfl = 1, and overshoots at a jump. The symbols are those of `eno.classic`.

    Parameters
    ----------
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Lax, P. D. and Wendroff, B. (1960). Systems of conservation laws. Comm. Pure Appl. Math.
       13, 217-237.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advected_profile(), eno.classic.LaxWendroff())
    >>> round(float(solution["u"].max()), 2)  # from a square of height 1
    1.18
    """

    _radius = 0
    _oversteepens = True

    def _splitter(self, domain: Domain) -> Splitter:
        return _on_waves(wave_steps.WaveStep, domain, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class ModifiedFlux(Classic):
    """Harten's TVD scheme, of second order.

    It is the upwind scheme for the flux f + b / lambda [1]_::

        h = (f[j] + f[j+1]) / 2 - (Q du + sign(du) abs(b[j+1] - b[j]) - b[j] - b[j+1]) / (2 lambda)

    b[j] is the minmod of (Q - nu^2) du / 2 at the cell's two faces. It is TVD up to cfl = 2/3. The
    symbols are those of `eno.classic`.

    Parameters
    ----------
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Harten, A. (1983). High resolution schemes for hyperbolic conservation laws. J. Comput.
       Phys. 49, 357-393.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100), eno.classic.ModifiedFlux())
    >>> round(solution.error("l1", "density"), 3)
    0.009
    """

    _safe_cfl = 2 / 3

    def _splitter(self, domain: Domain) -> Splitter:
        return _on_waves(wave_steps.ModifiedFlux, domain, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class FluxLimited(Classic):
    """The upwind scheme, with a limited share of Lax and Wendroff's correction.

    The share w = 1 would give their scheme [1]_::

        h = h_upwind + w (Q - nu^2) du / (2 lambda)
        w = psi(r)

    r is (Q - nu^2) du at the next face upwind, over that at this one. It is TVD up to cfl = 2/3,
    and to 1 for linear advection. The symbols are those of `eno.classic`.

    Parameters
    ----------
    limiter : str or MUSCL, default "minmod"
        The function psi, by its name under `MUSCL`.
    symmetric : bool, default False
        Take w = psi(r-) + psi(r+) - 1 from both sides [2]_. That is TVD only with "minmod", and up
        to cfl = 1/3.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Sweby, P. K. (1984). High resolution schemes using flux limiters for hyperbolic
       conservation laws. SIAM J. Numer. Anal. 21, 995-1011.
    .. [2] Yee, H. C. (1987). Construction of explicit and implicit symmetric TVD schemes and their
       applications. J. Comput. Phys. 68, 151-179.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advected_profile(), eno.classic.FluxLimited("superbee"))
    >>> round(float(solution["u"].max()), 2)  # from a square of height 1
    1.0
    """

    limiter: MUSCL | str = "minmod"
    symmetric: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        limiter = _as_limiter(self.limiter)
        settle(self, limiter=limiter, symmetric=boolean("symmetric", self.symmetric))
        if self.symmetric and limiter.limiter != "minmod":
            raise ValueError("the symmetric form is TVD only with 'minmod', which is at most 1")

    @property
    def _safe_cfl(self) -> float:  # type: ignore[override]
        return 1 / 3 if self.symmetric else 2 / 3

    @property
    def _oversteepens(self) -> bool:
        return _as_limiter(self.limiter)._oversteepens

    def _splitter(self, domain: Domain) -> Splitter:
        kernel = _on_waves(wave_steps.FluxLimited, domain, self._radius)
        kernel.limiter, kernel.parameter = _as_limiter(self.limiter)._limiter
        kernel.symmetric = self.symmetric
        return kernel


@exported_from("eno.classic")
@dataclass(frozen=True)
class FCT(Classic):
    """Flux-corrected transport: a step of first order, and then antidiffusion.

    The first step has the dissipation Q. From its jumps d-, d and d+ round a face, an amount b is
    moved up the gradient across that face [1]_::

        "tvd"          b = minmod(d- / 2, (Q - nu^2) d / 2, d+ / 2)
        "original"     b = minmod(d-, d / 8, d+), with Q = nu^2 + 1/4
        "compression"  b = minmod(d-, d, d+), outside rarefactions

    The symbols are those of `eno.classic`.

    Parameters
    ----------
    corrector : {"tvd", "original", "compression"}, default "tvd"
        The first is TVD up to cfl = 1, and the second can raise the variation. The third keeps
        jumps sharp [2]_, but turns smooth slopes into steps, so it is not of order 2.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Boris, J. P. and Book, D. L. (1973). Flux-corrected transport I. SHASTA, a fluid
       transport algorithm that works. J. Comput. Phys. 11, 38-69.
    .. [2] Harten, A. (1977). The artificial compression method for computation of shocks and
       contact discontinuities, I. Comm. Pure Appl. Math. 30, 611-638.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100), eno.classic.FCT())
    >>> round(solution.error("l1", "density"), 3)
    0.004
    """

    corrector: str = "tvd"

    _radius = 2
    _oversteepens = True

    def __post_init__(self) -> None:
        super().__post_init__()
        names = ("tvd", "original", "compression")
        settle(self, corrector=one_of("corrector", self.corrector, names))

    @property
    def order(self) -> int:
        """The order of accuracy: 2, or 1 with compression."""
        return 1 if self.corrector == "compression" else 2

    @property
    def _max_cfl(self) -> float:  # type: ignore[override]
        return 0.75**0.5 if self.corrector == "original" else 1.0

    @property
    def _safe_cfl(self) -> float:  # type: ignore[override]
        return 0.5 if self.corrector == "original" else 0.8

    def _splitter(self, domain: Domain) -> Splitter:
        kernel = _on_waves(wave_steps.FCT, domain, self._radius)
        kernel.original = self.corrector == "original"
        kernel.compresses = self.corrector == "compression"
        return kernel


@exported_from("eno.classic")
@dataclass(frozen=True)
class Hancock(Classic):
    """The MUSCL-Hancock scheme, of second order.

    Each cell's limited line has the end values u- and u+, which move on by half a step [1]_::

        v-+ = u-+ - lambda (f(u+) - f(u-)) / 2
        h = riemann(v+[j], v-[j+1])

    For linear advection it is TVD up to cfl = 1. It is a cheap choice for flows of shocks and flat
    states. The symbols are those of `eno.classic`.

    Parameters
    ----------
    limiter : str or MUSCL, default "mc"
        One that gives a slope: "minmod", "van-leer", "superbee", "van-albada" or "mc".
    riemann : str, Roe or Osher, optional
        The Riemann solver. The default is the equation's own, as in `FiniteVolume`.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] van Leer, B. (1984). On the relation between the upwind-differencing schemes of Godunov,
       Engquist-Osher and Roe. SIAM J. Sci. Stat. Comput. 5, 1-20.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100), eno.classic.Hancock("van-leer", "hllc"))
    >>> round(solution.error("l1", "density"), 3)
    0.005
    """

    limiter: MUSCL | str = "mc"
    riemann: Solver | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        limiter = _as_limiter(self.limiter)
        settle(
            self, limiter=limiter, riemann=None if self.riemann is None else as_solver(self.riemann)
        )
        one_of(
            "slope limiter", limiter.limiter, ("minmod", "van-leer", "superbee", "van-albada", "mc")
        )
        if self.riemann == "lax-friedrichs":
            raise ValueError("Hancock has no 'lax-friedrichs' solver; 'rusanov' is its local form")

    @property
    def _oversteepens(self) -> bool:
        return _as_limiter(self.limiter)._oversteepens

    @property
    def _senses_shocks(self) -> bool:
        return self.riemann is None or (isinstance(self.riemann, Roe) and self.riemann.h_correction)

    def _splitter(self, domain: Domain) -> Splitter:
        equation, law = domain.problem.equation, domain.law
        solver = solver_kernel(self.riemann, equation, law)
        waves = equation._variables("characteristic", law)
        waves.for_cold_gas = self.riemann is None
        limiter, parameter = _as_limiter(self.limiter)._limiter
        return hancock.fuse(waves, limiter)(waves, solver, limiter, parameter)
