"""Reconstructions on fixed stencils: linear, weighted, and energy stable."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._compiled import fixed, weighted
from .._compiled.method import Formula
from .._core import conveniences
from .._core.checks import Array, integer, number, one_of, settle
from .._core.values import public
from .base import ENO, MAX_ENO_ORDER, Reconstruction, Scale
from .weighted_tables import upwind_table, weno_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._compiled.method import Reconstruction as Kernel

_SMOOTH_SHARE = 0.03  # of the range; with twice this, an oblique shock overshoots by 2%
_Z_MEASURES = {2: (1, -1), 3: (1, 0, -1), 4: (1, 3, -3, -1), 5: (1, 2, -6, 2, 1)}


class _FixedStencil(Reconstruction):
    @property
    def _radius(self) -> int:
        return self.order // 2

    def _fallback(self, cautious: bool) -> ENO:
        # Beside a wall, one-sided stencils above order 3 would gain nothing or be unstable.
        highest = (4 if self.order == 4 else 3) if cautious else MAX_ENO_ORDER
        return ENO(min(self.order, highest))


@public
@dataclass(frozen=True)
class Upwind(_FixedStencil):
    """The linear, upwind-biased stencil (Otis 2010, 2.2). Above order 1 it rings at a jump.

    Parameters
    ----------
    order : int
        From 1 to 5.
    """

    order: int

    def __post_init__(self) -> None:
        settle(self, order=integer("Upwind's order", self.order, 1, 5))

    @property
    def _rings(self) -> bool:
        return self.order > 1

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        table = upwind_table(self.order, points, widths)
        return fixed.Linear(self.order, self._radius, len(points), table)


@public
@dataclass(frozen=True)
class WENO(_FixedStencil):
    """Weighted ENO (Jiang and Shu 1996): a blend of all of ENO's stencils, by their smoothness.

    Parameters
    ----------
    order : {3, 5, 7, 9}
    weights : {"js", "z", "smooth"}
        d / (eps + beta)^2, or d (1 + (tau / (eps + beta))^2) (Castro, Costa and Don 2011), which
        stays closer to the ideal weights d. "smooth" is for steady flow: it is "js" with
        eps = (0.03 range)^2, and the scheme's boundaries and corners then have no switches either.
    eps : float, optional
        The default is a multiple of (range / cells)^2, which keeps the order at extrema: 2 for
        order 3, 1 for order 7 with "js", and otherwise 0.01. The range is that of the initial
        data, and grows with what an inflow or a source brings. A number is used as given.
    """

    order: int
    weights: str = "js"
    eps: float | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            order=_odd_order("WENO", self.order, 9),
            weights=one_of("weights", self.weights, ("js", "z", "smooth")),
            eps=None if self.eps is None else number("eps", self.eps, at_least=0),
        )

    def plot(self, averages: Any) -> Figure:
        """Draw the reconstruction, and below it each stencil's weight at the upper faces."""
        return conveniences.methods.plot_weights(self, averages)

    @property
    def _is_smooth(self) -> bool:
        return self.weights == "smooth"

    def _eps(self, scale: Scale) -> tuple[Array, bool]:
        if self._is_smooth and self.eps is None:
            return scale.share(_SMOOTH_SHARE)
        factor = (
            2.0 if self.order == 3 else 1.0 if (self.order, self.weights) == (7, "js") else 0.01
        )
        return scale.eps(self.eps, factor)

    def _weights(self, averages: Array, scale: Scale) -> Array:
        """Shaped (stencils, inner cells), for a picture: the kernel keeps them to itself."""
        k, table = self._radius + 1, weno_table(self.order, (0.5,), None)
        forms, ideal = table[: k * (k - 1) ** 2], table[k * (k - 1) ** 2 :][:k, None]
        rows = np.lib.stride_tricks.sliding_window_view(
            np.diff(averages), averages.size - 2 * k + 2
        )
        beta = np.array(
            [
                ((form @ rows[s : s + k - 1]) ** 2).sum(0)
                for s, form in enumerate(forms.reshape(k, k - 1, -1))
            ]
        )
        rough = beta + self._eps(scale)[0][0]
        size = np.maximum(rough.max(axis=0), np.finfo(float).tiny)
        rough = np.maximum(rough / size, 1e-30)
        tau = np.dot(_Z_MEASURES[k], beta) / size
        weights = ideal * (1 + (tau / rough) ** 2 if self.weights == "z" else 1 / rough**2)
        return np.asarray(weights / weights.sum(axis=0))

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        eps, uses_units = self._eps(scale)
        table = weno_table(self.order, points, widths)
        return weighted.WENO(self.order, len(points), table, eps, uses_units, self.weights == "z")

    def _formula(self, scale: Scale) -> tuple[Formula, Array, bool] | None:
        formula = Formula.WENO5_Z if self.weights == "z" else Formula.WENO5
        return (formula, *self._eps(scale)) if self.order == 5 else None


@public
@dataclass(frozen=True)
class ESWENO(_FixedStencil):
    """Energy-stable WENO (Yamaleev and Carpenter 2009), for `FiniteDifference` only.

    It adds just the dissipation that keeps the energy of linear advection from growing.

    Parameters
    ----------
    order : {3, 5}
    eps : float, optional
        The default is the square of the initial data's range over the number of cells.
    """

    order: int
    eps: float | None = None

    _gives_values = False

    def __post_init__(self) -> None:
        settle(
            self,
            order=_odd_order("ESWENO", self.order, 5),
            eps=None if self.eps is None else number("eps", self.eps, at_least=0),
        )

    @property
    def _radius(self) -> int:
        return self.order - 1

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        eps, uses_units = scale.eps(self.eps, 1.0)
        table = weno_table(self.order, points, widths)
        return weighted.ESWENO(self.order, table, eps, uses_units, 1 / scale.cells)


def _odd_order(name: str, order: object, highest: int) -> int:
    order = integer(f"{name}'s order", order, 3, highest)
    if order % 2 == 0:
        raise ValueError(f"{name}'s order must be odd, not {order}")
    return order
