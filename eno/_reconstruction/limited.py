"""The reconstructions that came before ENO, or beside it: MUSCL, PPM and deconvolution."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import comb, factorial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._compiled import limited
from .._compiled.deconvolution import Deconvolution
from .._compiled.method import Formula, Limiter
from .._core import conveniences
from .._core.checks import Array, accepts, boolean, frozen, integer, number, one_of, settle
from .._core.values import public
from .base import ENO, MAX_ENO_ORDER, Reconstruction, Scale
from .user_limiter import sampled, slopes_kernel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._compiled.method import Reconstruction as Kernel

# For each: its kernel, and the default and the range of its parameter.
LIMITERS: dict[str, tuple[Limiter, tuple[float, float, float] | None]] = {
    "minmod": (Limiter.GENERALISED_MINMOD, None),
    "van-leer": (Limiter.VAN_LEER, None),
    "superbee": (Limiter.SUPERBEE, None),
    "van-albada": (Limiter.VAN_ALBADA, None),
    "mc": (Limiter.MC, None),
    "generalised-minmod": (Limiter.GENERALISED_MINMOD, (1.5, 1, 2)),
    "two-thirds-1": (Limiter.TWO_THIRDS_1, None),
    "two-thirds-2": (Limiter.TWO_THIRDS_2, None),
    "kappa": (Limiter.KAPPA, (1 / 3, -1, 1)),
}


@public
@dataclass(frozen=True)
class MUSCL(Reconstruction):
    """Reconstruction with limited slopes.

    On equal cells, the value at the upper face of cell j is [1]_::

        u[j] + psi(r) d / 2,    d = u[j] - u[j-1],    r = (u[j+1] - u[j]) / d

    and that at the lower face is its mirror image. `FiniteDifference` takes the outer form, which
    limits the difference of the split flux across the face. A limiter's name, such as "mc", stands
    for MUSCL with that limiter.

    Parameters
    ----------
    limiter : str or function(r), default "minmod"
        One of these functions psi:

        ====================  =======================================
        "minmod"              max(0, min(1, r))
        "van-leer"            2 r / (1 + r), or 0 for r < 0
        "superbee"            max(0, min(2 r, 1), min(r, 2))
        "van-albada"          (r^2 + r) / (r^2 + 1)
        "mc"                  max(0, min(2 r, (1 + r) / 2, 2))
        "generalised-minmod"  max(0, min(c, r))
        "two-thirds-1"        (4 r^2 + 2 r) / (3 r^2 + 3)
        "two-thirds-2"        (2 r^2 + r) / (2 r^2 - r + 2)
        "kappa"               (1 - k + (1 + k) r) / 2: not limited
        ====================  =======================================

        Or give your own, which takes an array of ratios.
    parameter : float, optional
        For "generalised-minmod" it is c, from 1 to 2 and by default 1.5. For "kappa" it is k, from
        -1 to 1, and the default of 1/3 is of order 3.

    See Also
    --------
    classic.Hancock : The same slopes in a one-step scheme.

    Notes
    -----
    For a scalar law, a limiter in Sweby's region [2]_ is TVD up to cfl = 0.5 if the wave speed
    keeps its sign, and 0.25 if not. Such a limiter flattens every extremum.

    References
    ----------
    .. [1] van Leer, B. (1979). Towards the ultimate conservative difference scheme, V. J. Comput.
       Phys. 32, 101-136.
    .. [2] Sweby, P. K. (1984). High resolution schemes using flux limiters for hyperbolic
       conservation laws. SIAM J. Numer. Anal. 21, 995-1011.

    Examples
    --------
    The upper face of the middle cell, where d = 1 and r = 3:

    >>> import eno
    >>> for name in ("minmod", "van-leer", "superbee"):
    ...     print(name, eno.reconstruct([0, 1, 2, 5, 6], eno.MUSCL(name), at=0.5)[2])
    minmod 2.5
    van-leer 2.75
    superbee 3.0

    Koren's limiter, as your own:

    >>> import numpy as np
    >>> koren = eno.MUSCL(lambda r: np.clip(np.minimum(2 * r, (1 + 2 * r) / 3), 0, 2))
    >>> scheme = eno.FiniteVolume(koren)
    """

    limiter: str | Callable[[Array], Any] = "minmod"
    parameter: float | None = None

    def __post_init__(self) -> None:
        if callable(self.limiter):
            accepts("limiter", self.limiter, ["r"])
            allowed = None
        else:
            settle(self, limiter=one_of("limiter", self.limiter, LIMITERS))
            allowed = LIMITERS[self.limiter][1]
        if allowed is None:
            if self.parameter is not None:
                raise ValueError(f"the limiter {self.limiter!r} takes no parameter")
            return
        default, least, most = allowed
        value = default if self.parameter is None else number("parameter", self.parameter)
        if not least <= value <= most:
            raise ValueError(
                f"{self.limiter!r} takes a parameter from {least} to {most}, not {value}"
            )
        settle(self, parameter=value)

    @property
    def order(self) -> int:  # type: ignore[override]
        """The order of accuracy: 2, or 3 for the kappa scheme with k = 1/3."""
        return 3 if (self.limiter, self.parameter) == ("kappa", 1 / 3) else 2

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw psi(r) in Sweby's TVD region.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.
        **style : dict
            For matplotlib's ``plot``, such as ``color`` or ``label``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes, to which other limiters can be added.

        Examples
        --------
        >>> import eno
        >>> ax = eno.MUSCL("minmod").plot()
        >>> ax = eno.MUSCL("superbee").plot(ax, linestyle="--")
        """
        return conveniences.methods.plot_limiter(self, ax, style)

    @property
    def _radius(self) -> int:
        return 1

    @property
    def _safe_cfl(self) -> float:
        return 0.5

    @property
    def _needs_equal_cells(self) -> bool:
        return self.order > 2

    @property
    def _rings(self) -> bool:
        if callable(self.limiter):
            return bool(np.abs(sampled(self.limiter)).max() > 1e6)  # it grows with r
        return self.limiter == "kappa"

    @property
    def _oversteepens(self) -> bool:
        if callable(self.limiter):
            return bool(sampled(self.limiter).max() > 1.5)
        steep = self.limiter in ("van-leer", "superbee", "mc", "kappa")
        return steep or self._limiter[1] > 1.5

    @property
    def _limiter(self) -> tuple[Limiter, float]:
        assert isinstance(self.limiter, str)
        return LIMITERS[self.limiter][0], 1.0 if self.parameter is None else self.parameter

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        outer = len(points) == 1 and not self._rings
        if callable(self.limiter):
            slopes = slopes_kernel(self.limiter)
            return limited.MUSCL(2, _parabola(points), Limiter.MC, 1, outer, slopes)
        return limited.MUSCL(self.order, _parabola(points), *self._limiter, outer)

    def _formula(self, scale: Scale) -> tuple[Formula, Array, bool] | None:
        return (Formula.MC_SLOPE, np.ones(1), False) if self.limiter == "mc" else None

    def _fallback(self, cautious: bool) -> ENO:
        return ENO(self.order)


@public
@dataclass(frozen=True)
class PPM(Reconstruction):
    """The piecewise parabolic reconstruction.

    With s the slopes of the MC limiter, the value between cells j and j + 1 is [1]_::

        (u[j] + u[j+1]) / 2 - (s[j+1] - s[j]) / 6

    Each cell takes the parabola with its average and its two face values, which are moved until it
    is monotone. It needs equal cells, and its name is "ppm".

    Parameters
    ----------
    steepen : bool, default True
        Where the third difference marks a jump of over 1% of the data's range, draw the face values
        toward the neighbours' lines.

    Notes
    -----
    It is of order 3, except that it flattens every extremum. A system's weaker characteristic
    fields have one in each cell, which leaves order 2. This is the paper's reconstruction alone,
    with Runge-Kutta steps in place of its tracing of characteristics.

    References
    ----------
    .. [1] Colella, P. and Woodward, P. R. (1984). The piecewise parabolic method (PPM) for
       gas-dynamical simulations. J. Comput. Phys. 54, 174-201.

    Examples
    --------
    Steepening puts more of a smeared jump inside its middle cell:

    >>> import eno
    >>> jump = [0, 0, 0, 1, 5, 9, 10, 10, 10]
    >>> for method in (eno.PPM(steepen=False), eno.PPM()):
    ...     print(eno.reconstruct(jump, method)[:, 4].round(2).tolist())
    [2.67, 7.33]
    [2.0, 8.0]
    """

    steepen: bool = True

    order = 3
    _oversteepens = True
    _radius = 2
    _safe_cfl = 0.4
    _needs_equal_cells = True

    def __post_init__(self) -> None:
        settle(self, steepen=boolean("steepen", self.steepen))

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        ranges, uses_units = scale.ranges() if self.steepen else (np.empty(0), False)
        return limited.PPM(_parabola(points), ((0.01 * ranges) ** 2).tolist(), uses_units)

    def _fallback(self, cautious: bool) -> ENO:
        return ENO(3)


@public
@dataclass(frozen=True)
class DeconvolutionENO(Reconstruction):
    """ENO reconstruction by deconvolution.

    The averages are samples of the function's sliding mean over a cell of width h, which is::

        mean(x) = u(x) + h^2 u''(x) / 24 + h^4 u''''(x) / 1920 + ...

    The method interpolates them by ENO, takes the minmod of the derivatives on the two sides of
    each centre, and solves this series for u [1]_. It needs equal cells, and is slower than `ENO`.
    Its names are "deconvolution2" to "deconvolution6".

    Parameters
    ----------
    order : int
        The order of accuracy, from 2 to 6. The stencil reaches that many cells each way.
    bias : float, default 2
        A difference that leads away from the centred stencil counts this many times, as for `ENO`.

    References
    ----------
    .. [1] Harten, A., Engquist, B., Osher, S. and Chakravarthy, S. R. (1987). Uniformly high order
       accurate essentially non-oscillatory schemes, III. J. Comput. Phys. 71, 231-303.

    Examples
    --------
    From the averages of 3 x^2 between x = 0, 1, 2 and so on, it finds the value at x = 5:

    >>> import eno
    >>> averages = [(k + 1) ** 3 - k**3 for k in range(9)]
    >>> round(float(eno.reconstruct(averages, eno.DeconvolutionENO(3), at=0.5)[4]), 9)
    75.0
    """

    order: int
    bias: float = 2.0

    _needs_equal_cells = True

    def __post_init__(self) -> None:
        settle(
            self,
            order=integer("DeconvolutionENO's order", self.order, 2, MAX_ENO_ORDER),
            bias=number("bias", self.bias, at_least=1),
        )

    @property
    def _radius(self) -> int:
        return self.order

    @property
    def _oversteepens(self) -> bool:
        return self.order > 3

    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        table = _deconvolution_table(self.order, points)
        return Deconvolution(self.order, len(points), table, self.bias)

    def _fallback(self, cautious: bool) -> ENO:
        return ENO(self.order, self.bias)


def _parabola(points: tuple[float, ...]) -> Array:
    return np.array([3 * x**2 - 0.25 + side * x for x in points for side in (-1, 1)])


@cache
def _deconvolution_table(order: int, points: tuple[float, ...]) -> Array:
    """The table of src_pyx/reconstruction/deconvolution.pyx."""
    polynomial = np.polynomial.polynomial
    table: list[Fraction | int] = []
    for below in range(order):
        nodes = [Fraction(k - below) for k in range(order + 1)]
        lagrange = []
        for node in nodes:
            basis = polynomial.polyfromroots(np.array([x for x in nodes if x != node]))
            lagrange.append(basis / polynomial.polyval(node, basis))
        for k in range(1, order):  # a difference counts for every node above it
            table += [factorial(k) * sum(x[k] for x in lagrange[m + 1 :]) for m in range(order)]
    for x in points:  # the sliding average of this Bernoulli polynomial is x^k
        table += [
            _bernoulli(k, Fraction(x) + Fraction(1, 2)) / factorial(k) for k in range(1, order)
        ]
    return frozen(np.array(table, dtype=float))


def _bernoulli(degree: int, x: Fraction) -> Fraction:
    terms = (
        Fraction((-1) ** k * comb(n, k), n + 1) * (x + k) ** degree
        for n in range(degree + 1)
        for k in range(n + 1)
    )
    return sum(terms, Fraction(0))
