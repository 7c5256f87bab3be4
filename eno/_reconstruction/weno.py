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
    """Linear reconstruction on a fixed, upwind-biased stencil.

    It has no limiter, so above order 1 it rings at a jump. On equal cells, the value at the upper
    face of cell j is ([1]_, section 2.2)::

        order 1:   u[j]
        order 2:   (3 u[j] - u[j-1]) / 2
        order 3:   (-u[j-1] + 5 u[j] + 2 u[j+1]) / 6
        order 4:   (u[j-2] - 5 u[j-1] + 13 u[j] + 3 u[j+1]) / 12
        order 5:   (2 u[j-2] - 13 u[j-1] + 47 u[j] + 27 u[j+1] - 3 u[j+2]) / 60

    Its names are "upwind1" to "upwind5".

    Parameters
    ----------
    order : int
        The order of accuracy, from 1 to 5.

    See Also
    --------
    WENO : Tends to the odd orders on smooth data, and does not ring.

    References
    ----------
    .. [1] Otis, C. C. (2010). Comparative assessment of adaptive-stencil finite difference schemes
       for hyperbolic equations with jump discontinuities. Master's thesis, University of
       Pittsburgh.

    Examples
    --------
    It overshoots a jump from 0 to 6:

    >>> import eno
    >>> eno.reconstruct([0, 0, 0, 6, 6, 6], eno.Upwind(3), at=0.5).round(9).tolist()
    [0.0, 0.0, 2.0, 7.0, 6.0, 6.0]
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
    """Weighted ENO: a blend of all of ENO's stencils, by their smoothness.

    At order 2 k - 1, each of the k stencils of k cells gives a value v. The blend is [1]_::

        sum(w v) / sum(w)
        w = d / (eps + beta)^2                   "js"
        w = d (1 + (tau / (eps + beta))^2)       "z"

    The ideal weights d would give the full order: at order 5 they are 0.1, 0.6 and 0.3. The
    indicator beta is the sum of the squared derivatives of the stencil's polynomial, integrated
    over a cell of unit width, so a stencil across a jump has almost no weight. And tau is a
    combination of the indicators that is of high order on smooth data [2]_.

    Its names are "weno3" to "weno9", and "weno3-z" to "weno9-z".

    Parameters
    ----------
    order : {3, 5, 7, 9}
        The order of accuracy on smooth data.
    weights : {"js", "z", "smooth"}, default "js"
        Those of Jiang and Shu, or the Z weights, which stay closer to the ideal ones and dissipate
        less. "smooth" is for steady flow: it is "js" with eps = (0.03 range)^2, and the scheme's
        boundaries and corners then have no switches either.
    eps : float, optional
        The default is a multiple of (range / cells)^2, which keeps the order at extrema and does
        not depend on units: 2 for order 3, 1 for order 7 with "js", and otherwise 0.01. The range
        is that of the initial data, and grows with what an inflow or a source brings. A number is
        used as given.

    See Also
    --------
    ENO : Chooses one of the stencils.
    ESWENO : A variant whose energy cannot grow.

    References
    ----------
    .. [1] Jiang, G.-S. and Shu, C.-W. (1996). Efficient implementation of weighted ENO schemes. J.
       Comput. Phys. 126, 202-228.
    .. [2] Castro, M., Costa, B. and Don, W. S. (2011). High order weighted essentially
       non-oscillatory WENO-Z schemes for hyperbolic conservation laws. J. Comput. Phys. 230,
       1766-1792.

    Examples
    --------
    It is of order 5 on a sine: twice the cells give under a thirtieth of the error.

    >>> import eno
    >>> import numpy as np
    >>> def error(cells):
    ...     edges = np.linspace(0, 2 * np.pi, cells + 1)
    ...     averages = -np.diff(np.cos(edges)) / np.diff(edges)
    ...     upper = eno.reconstruct(averages, eno.WENO(5), at=0.5, periodic=True)
    ...     return abs(upper - np.sin(edges[1:])).max()
    >>> round(float(np.log2(error(40) / error(80))), 1)
    5.0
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
        """Draw the reconstruction, and below it each stencil's weight at the upper faces.

        Parameters
        ----------
        averages : array_like
            Those of one row of equal cells.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.

        Examples
        --------
        >>> import eno
        >>> figure = eno.WENO(5).plot([0, 1, 2, 3, 4, 9, 9, 8, 7, 6])
        """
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
    """Energy-stable WENO, for `FiniteDifference` only.

    It adds to WENO's flux just the dissipation that keeps the sum of u^2 from growing under linear
    advection [1]_. With d and beta as for `WENO`, its weights are::

        w = d (1 + tau / (eps + beta))

    where tau is the square of the highest difference on the whole stencil. Its default splitting is
    "lf", and its names are "esweno3" and "esweno5".

    Parameters
    ----------
    order : {3, 5}
        The order of accuracy on smooth data.
    eps : float, optional
        The default is (range / cells)^2, with the range as for `WENO`.

    References
    ----------
    .. [1] Yamaleev, N. K. and Carpenter, M. H. (2009). A systematic methodology for constructing
       high-order energy stable WENO schemes. J. Comput. Phys. 228, 4248-4272.

    Examples
    --------
    A box starts with a mean square of 0.5:

    >>> import eno
    >>> grid = eno.Grid((0, 1), cells=50)
    >>> box = eno.Problem(eno.Advection(1), grid, lambda x: x < 0.5, eno.Periodic(), t_end=1)
    >>> u = eno.solve(box, eno.FiniteDifference(eno.ESWENO(5)))["u"]
    >>> round(float((u**2).mean()), 2)
    0.47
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
