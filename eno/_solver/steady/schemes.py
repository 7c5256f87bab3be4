"""The schemes of a steady run."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..._physics.equations.base import Equation
from ..._reconstruction.base import ENO, Reconstruction
from ..._reconstruction.weno import ESWENO, WENO
from ..._schemes.base import Scheme
from ..._schemes.finite_difference import FiniteDifference
from ..._schemes.finite_volume import FiniteVolume
from ..._schemes.names import as_scheme, name_of
from ..._schemes.riemann_solvers import Roe
from ..._schemes.settling import is_smooth

STEADY_SCHEME = FiniteVolume(WENO(5, "smooth"))


def smoothed(scheme: Scheme | str | None) -> Scheme:
    """The nearest scheme whose stencils do not switch."""
    scheme = STEADY_SCHEME if scheme is None else as_scheme(scheme)
    if scheme._is_one_step:
        raise ValueError(
            f"{name_of(scheme)} takes whole steps, so its steady state would depend on their "
            "length; use FiniteVolume or FiniteDifference"
        )
    if isinstance(scheme, FiniteVolume):
        kind = "characteristic" if scheme.variables == "roe" else scheme.variables
        return replace(scheme, reconstruction=_smooth(scheme.reconstruction), variables=kind)
    if isinstance(scheme, FiniteDifference):
        method = _smooth(scheme.reconstruction)
        splitting = "llf" if scheme.splitting in (None, "rf") else scheme.splitting
        return replace(scheme, reconstruction=method, splitting=splitting, sharpen=None)
    return scheme


def _smooth(method: Reconstruction) -> Reconstruction:
    if method.order == 1 or method._is_smooth:
        return method
    cells = method.order if isinstance(method, ESWENO) else 2 * method._radius + 1
    return WENO(min(cells, 2 * method.order - 1, 9), "smooth")


@dataclass(frozen=True)
class _MixingVolumes(FiniteVolume):
    """Of first order, with the mixing across thin cells that smooth weights bring."""

    _is_smooth = True


def first_order(scheme: Scheme, equation: Equation) -> Scheme:
    """A scheme with like dissipation, in which a cell depends only on those across its faces."""
    solver = getattr(scheme, "riemann", None)
    if getattr(scheme, "splitting", None) not in (None, "rf", "roe"):
        solver = "rusanov"
    if equation._has_carbuncles and (solver is None or isinstance(solver, Roe)):
        solver = "hllc"  # since the H-correction reads further cells
    kind = _MixingVolumes if is_smooth(scheme) else FiniteVolume
    return kind(ENO(1), solver, "conserved")
