"""Lax and Wendroff's scheme, and the ways to make it TVD.

Q is the dissipation of a first-order upwind scheme: Godunov's for a scalar law, and abs(nu) with
Harten's entropy fix for each wave of a system.
"""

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
    """h = (f[j] + f[j+1]) / 2 - nu^2 du / (2 lambda) (Lax and Wendroff 1960). It overshoots."""

    _radius = 0
    _oversteepens = True

    def _splitter(self, domain: Domain) -> Splitter:
        return _on_waves(wave_steps.WaveStep, domain, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class ModifiedFlux(Classic):
    """The upwind scheme for the flux f + b / lambda (Harten 1983). TVD up to cfl = 2/3::

        h = (f[j] + f[j+1]) / 2 - (Q du + sign(du) abs(b[j+1] - b[j]) - b[j] - b[j+1]) / (2 lambda)

    b[j] is the minmod of (Q - nu^2) du / 2 at the cell's two faces.
    """

    _safe_cfl = 2 / 3

    def _splitter(self, domain: Domain) -> Splitter:
        return _on_waves(wave_steps.ModifiedFlux, domain, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class FluxLimited(Classic):
    """The upwind flux, plus w (Q - nu^2) du / (2 lambda); w = 1 gives Lax-Wendroff (Sweby 1984).

    w = psi(r), where r is (Q - nu^2) du at the next face upwind over that at this one. It is TVD up
    to cfl = 2/3, and to 1 for linear advection.

    Parameters
    ----------
    limiter : str or MUSCL
        psi, as listed under `MUSCL`.
    symmetric : bool
        Take w = psi(r-) + psi(r+) - 1 from both sides (Yee 1987). That is TVD only with "minmod",
        and up to cfl = 1/3.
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
    """Flux-corrected transport (Boris and Book 1973): a first-order step, then antidiffusion.

    From the first step's jumps d-, d and d+ round a face, b is moved up the gradient across it.

    Parameters
    ----------
    corrector : {"tvd", "original", "compression"}
        "tvd" has b = minmod(d- / 2, (Q - nu^2) d / 2, d+ / 2), and is TVD up to cfl = 1.
        "original" has Q = nu^2 + 1/4 and b = minmod(d-, d / 8, d+), which can raise the variation.
        "compression" has b = minmod(d-, d, d+) outside rarefactions (Harten 1977). It keeps jumps
        sharp, and turns smooth slopes into steps, so it is not of order 2.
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
        """2, or 1 with compression."""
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
    """MUSCL with a half step (van Leer 1984). For linear advection it is TVD up to cfl = 1.

    Each cell's limited line has the end values u- and u+. Both lose lambda (f(u+) - f(u-)) / 2,
    and h is the Riemann flux between the results.

    Parameters
    ----------
    limiter : str or MUSCL
        One that gives a slope: "minmod", "van-leer", "superbee", "van-albada" or "mc".
    riemann : str, Roe or Osher, optional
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
