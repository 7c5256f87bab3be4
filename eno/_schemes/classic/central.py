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
    """Lax and Friedrichs's scheme, of first order.

    Its flux is the mean of the two cells' own, with as much dissipation as is stable [1]_::

        h = (f[j] + f[j+1]) / 2 - du / (2 lambda)

    It is monotone up to cfl = 1, and smears every jump widely. The symbols are those of
    `eno.classic`.

    Parameters
    ----------
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Lax, P. D. (1954). Weak solutions of nonlinear hyperbolic equations and their numerical
       computation. Comm. Pure Appl. Math. 7, 159-193.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advected_profile(), eno.classic.LaxFriedrichs())
    >>> round(float(solution["u"].max()), 2)  # from a square of height 1
    0.95
    """

    _radius = 0

    @property
    def order(self) -> int:
        """The order of accuracy, which is 1."""
        return 1

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.LaxFriedrichs(domain.law, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class MacCormack(Classic):
    """MacCormack's predictor and corrector, of second order.

    It needs no wave speeds for its flux [1]_::

        h = (f[j+1] + f(u[j] - lambda (f[j+1] - f[j]))) / 2

    It rings behind a shock, and can keep an expansion shock for ever. The symbols are those of
    `eno.classic`.

    Parameters
    ----------
    dissipation : float, default 0
        Takes ``dissipation * speed * s * du`` off h, where ``s = abs(p+ - 2 p + p-) / (p+ + 2 p +
        p-)`` is the larger at the two cells, and p is a gas's pressure or another law's first
        variable [2]_. Katzer and Osher use 2 [3]_.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] MacCormack, R. W. (1969). The effect of viscosity in hypervelocity impact cratering. AIAA
       Paper 69-354.
    .. [2] Jameson, A. and Schmidt, W. (1985). Some recent developments in numerical methods for
       transonic flows. Comput. Methods Appl. Mech. Eng. 51, 467-493.
    .. [3] Katzer, E. and Osher, S. (1988). Efficient implementation of essentially non-oscillatory
       schemes for systems of nonlinear hyperbolic differential equations. UCLA CAM Report 88-14.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.burgers_step(), eno.classic.MacCormack())
    >>> round(float(solution["u"].max()), 2)  # behind a shock of height 1
    1.03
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
    """Davis's TVD form of MacCormack's scheme, which needs no eigenvectors.

    It adds a limited dissipation to MacCormack's flux [1]_::

        h = h_MacCormack - (G(r-) + G(r+)) du / lambda
        G(r) = C (1 - max(0, min(2 r, 1))) / 2

    C is nu (1 - nu) up to nu = 1/2, and r- and r+ are the scalar products of du with its two
    neighbours, over that with itself. Those mix the variables, so a system's result depends on its
    units. For linear advection it is TVD up to cfl = 0.4. The symbols are those of `eno.classic`.

    Parameters
    ----------
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Davis, S. F. (1984). TVD finite difference schemes and artificial viscosity. ICASE Report
       84-20.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100), eno.classic.Davis())
    >>> round(solution.error("l1", "density"), 3)
    0.006
    """

    _safe_cfl = 0.65
    _oversteepens = True

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.Davis(domain.law, self._radius)


@exported_from("eno.classic")
@dataclass(frozen=True)
class Central4(Classic):
    """Centred differences of order 4, with a dissipation of order 3.

    It advances the values at the centres, by "rk4" unless you choose a stepper [1]_::

        du/dt = -D0 (1 - dx^2 D+ D- / 6) f - dissipation * speed * dx^3 (D+ D-)^2 u

    D0, D+ and D- are the centred, forward and backward difference quotients. No choice of the
    dissipation keeps a shock from ringing.

    Parameters
    ----------
    dissipation : float, default 0.1
        In units of the fastest wave at each face. With 0 the order is 4.
    safeguard : bool, default True
        Keep density and pressure positive by blending fluxes and retrying steps.

    References
    ----------
    .. [1] Kreiss, H.-O. and Oliger, J. (1973). Methods for the Approximate Solution of Time
       Dependent Problems. GARP Publications Series 10.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.advection_2d((16, 24)), eno.classic.Central4(0))
    >>> round(solution.error(), 3)
    0.008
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
        """The order of accuracy: 3, or 4 without dissipation."""
        return 3 if self.dissipation else 4

    @property
    def _max_cfl(self) -> float:  # type: ignore[override]
        return 2.78 / max(16 * self.dissipation, 1.4)  # where RK4 ends on the negative axis

    def _splitter(self, domain: Domain) -> Splitter:
        return central_steps.Central4(domain.law, self._radius, self.dissipation)
