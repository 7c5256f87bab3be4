"""The schemes that need no upwinding."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._compiled import central_steps
from ..._core.checks import number, settle
from ..._core.values import exported_from
from .base import Classic

if TYPE_CHECKING:
    from ..._compiled.splitter import Splitter
    from ..domain import Domain


@exported_from("eno.classic")
@dataclass(frozen=True)
class LaxFriedrichs(Classic):
    """h = (f[j] + f[j+1]) / 2 - du / (2 lambda) (Lax 1954). Monotone up to cfl = 1, and smeared."""

    _radius = 0

    @property
    def order(self) -> int:
        """1."""
        return 1

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.LaxFriedrichs(domain.law, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class MacCormack(Classic):
    """h = (f[j+1] + f(u[j] - lambda (f[j+1] - f[j]))) / 2 (MacCormack 1969).

    It rings behind a shock, and can keep an expansion shock for ever.

    Parameters
    ----------
    dissipation : float
        Takes dissipation * speed * s * du off h, where s = abs(p+ - 2 p + p-) / (p+ + 2 p + p-) is
        the larger at the two cells, and p is a gas's pressure or another law's first variable
        (Jameson and Schmidt 1985). Katzer and Osher (1988) use 2.
    """

    dissipation: float = 0.0

    _oversteepens = True

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, dissipation=number("dissipation", self.dissipation, at_least=0))

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.MacCormack(domain.law, self._radius, self.dissipation)


@exported_from("eno.classic")
@dataclass(frozen=True)
class Davis(Classic):
    """MacCormack's h, less (G(r-) + G(r+)) du / lambda (Davis 1984). It needs no eigenvectors.

    G(r) = C (1 - max(0, min(2 r, 1))) / 2, with C = nu (1 - nu) up to nu = 1/2, and r-+ are the
    scalar products of du with its two neighbours, over that with itself. Those mix the variables,
    so a system's result depends on its units. For linear advection it is TVD up to cfl = 0.4.
    """

    _safe_cfl = 0.65
    _oversteepens = True

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.Davis(domain.law, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class Central4(Classic):
    """Centred differences of order 4, with a dissipation of order 3, stepped by "rk4"::

        du/dt = -D0 (1 - dx^2 D+ D- / 6) f - dissipation * speed * dx^3 (D+ D-)^2 u

    No choice of the dissipation keeps a shock from ringing (Kreiss and Oliger 1973).

    Parameters
    ----------
    dissipation : float
        In units of the fastest wave at each face. With 0 the order is 4.
    """

    dissipation: float = 0.1

    _averaged = _is_one_step = False
    _default_stepper = "rk4"
    _oversteepens = True

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, dissipation=number("dissipation", self.dissipation, at_least=0))

    @property
    def order(self) -> int:
        """3, or 4 without dissipation."""
        return 3 if self.dissipation else 4

    @property
    def _max_cfl(self) -> float:  # type: ignore[override]
        return 2.78 / max(16 * self.dissipation, 1.4)  # where RK4 ends on the negative axis

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.Central4(domain.law, self._radius, self.dissipation)
