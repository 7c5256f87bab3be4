"""Ways to keep a contact sharp in a flux-based scheme."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._compiled import sharpening
from .._core.checks import integer, number, one_of, settle
from .._core.values import Setting, public
from .base import ENO, Reconstruction, Scale
from .stencil_tables import FACES

if TYPE_CHECKING:
    from .._compiled.method import Reconstruction as Kernel


@public
@dataclass(frozen=True)
class Subcell(Setting):
    """Subcell resolution, which keeps a contact sharp in 1D.

    It locates a jump inside its cell [1]_, and lets it through the next face only when it arrives
    ([2]_, algorithm 3.1). In a cell j that is steeper than its neighbours, the jump lies at this
    share of the width::

        theta = (u[j+1] - u[j]) / (u[j+1] - u[j-1])

    Give it to `FiniteDifference` as `sharpen`. It needs `ENO`, and a Courant number of at most 0.5.

    Parameters
    ----------
    theta : {"linear", "quadratic"}, default "linear"
        The formula for the jump's place: that above, between constant states, or one between
        sloping states. The latter limits the slopes, and applies only where the jump is four times
        their sum.

    See Also
    --------
    Compression : Works in any dimension, and with WENO.

    References
    ----------
    .. [1] Harten, A. (1989). ENO schemes with subcell resolution. J. Comput. Phys. 83, 148-184.
    .. [2] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    The number of cells in the two jumps of a box that has gone once round:

    >>> import eno
    >>> grid = eno.Grid((0, 1), cells=50)
    >>> box = eno.Problem(eno.Advection(1), grid, lambda x: x < 0.5, eno.Periodic(), t_end=1)
    >>> for sharpen in (None, eno.Subcell()):
    ...     u = eno.solve(box, eno.FiniteDifference("eno3", sharpen=sharpen))["u"]
    ...     print((abs(u - 0.5) < 0.45).sum())
    14
    0
    """

    theta: str = "linear"

    def __post_init__(self) -> None:
        settle(self, theta=one_of("theta", self.theta, ("quadratic", "linear")))

    def _kernel(self, method: Reconstruction, scale: Scale) -> Kernel:
        parts = (method._kernel(at, None, scale) for at in ((0.5,), (-0.5,), (-1.5, 1.5)))
        return sharpening.Subcell(next(parts), next(parts), next(parts), self.theta == "quadratic")


@public
@dataclass(frozen=True)
class Compression(Setting):
    """Artificial compression, which keeps a contact sharp in any dimension.

    Where the reconstructions of two cells disagree at their face, it steepens the cells [1]_ ([2]_,
    algorithm 3.2). With a and b the differences across a cell's lower and upper face, it adds this
    to the value at the downwind face::

        c = strength minmod(gap at the lower face, gap at the upper face) / 2
        strength = alpha (|b - a| / (|a| + |b|))^beta

    but no more than takes either face to the neighbour's own value. The gaps are of the scheme's
    order on smooth data, so that order is kept. Give it to `FiniteDifference` as `sharpen`, with
    `ENO`, `WENO` or `Upwind`.

    Parameters
    ----------
    alpha : float, default 20
        The greatest strength. Too large a one squares off smooth peaks.
    beta : int, default 1
        The power, from 0 to 64. With 0 the strength is constant, and an `alpha` from 2 to 5 is
        usual.

    See Also
    --------
    Subcell : Sharper still, for ENO in 1D.

    Notes
    -----
    With ``ENO(order, bias=1)`` it is as published. Other stencils can feed on the steepened slope,
    so with those it is weaker on smooth data, and stops at the bound that makes no new extremum.

    References
    ----------
    .. [1] Yang, H. (1990). An artificial compression method for ENO schemes: the slope modification
       method. J. Comput. Phys. 89, 125-160.
    .. [2] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    The number of cells in the two jumps of a box that has gone once round:

    >>> import eno
    >>> grid = eno.Grid((0, 1), cells=50)
    >>> box = eno.Problem(eno.Advection(1), grid, lambda x: x < 0.5, eno.Periodic(), t_end=1)
    >>> for sharpen in (None, eno.Compression()):
    ...     u = eno.solve(box, eno.FiniteDifference("eno3", sharpen=sharpen))["u"]
    ...     print((abs(u - 0.5) < 0.45).sum())
    14
    4
    """

    alpha: float = 20.0
    beta: int = 1

    def __post_init__(self) -> None:
        settle(
            self, alpha=number("alpha", self.alpha, above=0), beta=integer("beta", self.beta, 0, 64)
        )

    def _kernel(self, method: Reconstruction, scale: Scale) -> Kernel:
        published = isinstance(method, ENO) and method.bias == 1
        faces = method._kernel(FACES, None, scale)
        return sharpening.Compression(faces, self.alpha, self.beta, not published)


def as_sharpener(sharpen: object) -> Subcell | Compression | None:
    if sharpen is None or isinstance(sharpen, Subcell | Compression):
        return sharpen
    name = one_of("sharpen", sharpen, ("subcell", "compression"))
    return Subcell() if name == "subcell" else Compression()
