"""What the classical schemes share."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..._compiled import finite_difference
from ..._core.checks import boolean, settle
from ..._core.quadrature import gauss_rule
from ..._reconstruction.base import ENO, Reconstruction
from ..._reconstruction.limited import MUSCL
from ..base import Fluxes, strang_ratios
from ..domain import Domain
from ..flux_based import FluxBased, flux_domain

if TYPE_CHECKING:
    from ..._compiled.splitter import Splitter
    from ..._physics.problem import Problem


@dataclass(frozen=True)
class Classic(FluxBased):
    safeguard: bool = field(default=True, kw_only=True)

    _averaged = _is_one_step = True
    _radius = 1
    _max_cfl = 1.0
    _safe_cfl = 0.8

    def __post_init__(self) -> None:
        settle(self, safeguard=boolean("safeguard", self.safeguard))

    @property
    def order(self) -> int:
        """The order of accuracy on smooth data; a limited scheme loses one at an extremum."""
        return 2

    @property
    def _senses_shocks(self) -> bool:
        """Whether a gas gets the H-correction."""
        return False

    @property
    def _for_tracers(self) -> Reconstruction:
        return ENO(1) if self.order == 1 else MUSCL("mc")

    def _domain(self, problem: Problem) -> Domain:
        name, equation = type(self).__name__, problem.equation
        sources = {
            "a source": problem._source_term or problem._stiff_term,
            "gravity": getattr(equation, "potential", None),
            "friction": getattr(equation, "manning", 0),
            "viscosity or diffusion": equation._diffusivities,
            "a geometry or an area": problem.grid._section,
        }
        for source in (k for k, given in sources.items() if given and self._is_one_step):
            raise ValueError(f"{name} has no stages in which to add {source}; use FiniteVolume")
        if equation._has_auxiliary:
            raise ValueError(f"{name} takes no bed or coefficients; use FiniteVolume")
        if equation._tracers and not self._has_fluxes:
            raise ValueError(f"{name} has no flux of mass to carry tracers; use FiniteVolume")
        if self._is_one_step and problem.equation._velocity_field is not None:
            raise ValueError(f"{name} needs a constant velocity of advection, not a function")
        # Up to order 2, the value at a ghost cell's centre stands for its average.
        depths = gauss_rule(2)[0] if self._averaged and self.order > 2 else (0.0,)
        return flux_domain(problem, self._halo(problem), name, self._averaged, depths)

    @abstractmethod
    def _splitter(self, domain: Domain) -> Splitter: ...

    def _fluxes(self, domain: Domain) -> Fluxes:
        splitters = [self._splitter(domain) for _ in range(domain.dims)]
        velocity = domain.geometry.velocity_at_centres()
        ratios = strang_ratios(domain)
        senses_shocks = self._senses_shocks and domain.problem.equation._has_carbuncles
        return Fluxes(
            finite_difference.FiniteDifference(
                domain.tiling, domain.law, domain.boundaries(), splitters,
                self._ghost_cells(domain, velocity), None, velocity, senses_shocks, ratios,
            )
        )  # fmt: skip
