"""What every reconstruction provides, and ENO."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from .._compiled import adaptive, uniform_strips
from .._compiled.method import Formula, Places
from .._core import conveniences
from .._core.checks import Array, integer, number, settle
from .._core.quadrature import gauss_rule
from .._core.values import Setting, public
from .stencil_tables import FACES, eno_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._compiled.method import Reconstruction as Kernel

MAX_ENO_ORDER = 6
_ENO_FORMULAS = {2: Formula.ENO2, 3: Formula.ENO3, 4: Formula.ENO4}


class Scale(NamedTuple):
    """How large the data are along one axis, for a method that must tell small from large."""

    cells: int
    fields: int
    # Gives each field's range, and whether that is relative to the unit that a sweep supplies.
    ranges: Callable[[], tuple[Array, bool]]
    followers: list[Callable[[], None]] | None = None  # to be called when the ranges change

    def eps(self, given: float | None, factor: float) -> tuple[Array, bool]:
        """An array that stays up to date."""
        if given is not None:
            return np.full(self.fields, given), False
        eps = np.empty(self.fields)

        def update() -> None:
            eps[:] = factor * (self.ranges()[0] / self.cells) ** 2

        update()
        if self.followers is not None:
            self.followers.append(update)
        return eps, self.ranges()[1]

    def share(self, share: float) -> tuple[Array, bool]:
        """As `eps`: the square of this share of the range, however many cells there are."""
        return self.eps(None, (share * self.cells) ** 2)


UNIT_SCALE = Scale(1, 1, lambda: (np.ones(1), False))


class Reconstruction(Setting, ABC):
    order: int
    _gives_values: ClassVar[bool] = True

    @property
    def _safe_cfl(self) -> float:
        """Up to which forward Euler keeps the method's own bounds, if it has any."""
        return math.inf

    @property
    def _rings(self) -> bool:
        """Whether it is not limited at all."""
        return False

    @property
    def _oversteepens(self) -> bool:
        """As for a scheme."""
        return self._rings

    @property
    def _is_smooth(self) -> bool:
        """Whether the rest of a scheme should avoid switches too, so that a flow can settle."""
        return False

    @property
    def _needs_equal_cells(self) -> bool:
        return False

    @property
    @abstractmethod
    def _radius(self) -> int:
        """How many cells the stencil may use on each side."""

    @abstractmethod
    def _kernel(self, points: tuple[float, ...], widths: Array | None, scale: Scale) -> Kernel:
        """For values at these offsets. `widths` is None on a uniform grid."""

    def _formula(self, scale: Scale) -> tuple[Formula, Array, bool] | None:
        """If it has one with known coefficients: that, its parameters, and if they have units."""
        return None

    def _quickest_kernel(
        self, points: tuple[float, ...], widths: Array | None, scale: Scale
    ) -> Kernel | None:
        """That of `_formula`, if it serves these points. It cannot keep a stencil within limits."""
        places = {(0.5,): Places.UPPER_FACE, FACES: Places.BOTH_FACES}
        if self.order > 2:
            places[gauss_rule((self.order + 1) // 2)[0]] = Places.GAUSS_POINTS
        if widths is not None or points not in places or not (found := self._formula(scale)):
            return None
        return uniform_strips.Uniform(found[0], places[points], *found[1:])

    def _best_kernel(self, points: tuple[float, ...], scale: Scale) -> Kernel:
        """For one or two points, on a uniform grid."""
        return self._quickest_kernel(points, None, scale) or self._kernel(points, None, scale)

    @abstractmethod
    def _fallback(self, cautious: bool) -> ENO:
        """What to use beside a boundary, and to lower the order with."""


@public
@dataclass(frozen=True)
class ENO(Reconstruction):
    """Essentially non-oscillatory reconstruction, on the smoothest stencil.

    Each cell gets the polynomial of degree ``order - 1`` that has the right average over `order`
    neighbouring cells [1]_. That stencil starts as the cell itself and grows one cell at a time,
    toward the side with the smaller divided difference, so it avoids a jump wherever it can. At
    order 2, on equal cells, the value at the upper face is::

        u[j] + m(u[j] - u[j-1], u[j+1] - u[j]) / 2

    where m is the argument of smaller magnitude. Its names are "eno1" to "eno6".

    Parameters
    ----------
    order : int
        The order of accuracy, from 1 to 6. Order 1 is the cell's average, as in Godunov's scheme.
    bias : float, default 2
        A difference that leads away from the centred stencil counts this many times [2]_. 1 is the
        original algorithm, which loses its order on some smooth flows.

    See Also
    --------
    WENO : Blends the stencils instead of choosing one.
    reconstruct : Applies a reconstruction to an array.

    References
    ----------
    .. [1] Harten, A., Engquist, B., Osher, S. and Chakravarthy, S. R. (1987). Uniformly high order
       accurate essentially non-oscillatory schemes, III. J. Comput. Phys. 71, 231-303.
    .. [2] Shu, C.-W. (1990). Numerical experiments on the accuracy of ENO and modified ENO schemes.
       J. Sci. Comput. 5, 127-149.

    Examples
    --------
    The line on each side of a jump is found exactly:

    >>> import eno
    >>> eno.reconstruct([1, 2, 3, 10, 11, 12], eno.ENO(3), at=0.5).round(9).tolist()
    [1.5, 2.5, 3.5, 10.5, 11.5, 12.5]

    The scheme as it was first published:

    >>> scheme = eno.FiniteVolume(eno.ENO(3, bias=1))
    """

    order: int
    bias: float = 2.0

    def __post_init__(self) -> None:
        settle(
            self,
            order=integer("ENO's order", self.order, 1, MAX_ENO_ORDER),
            bias=number("bias", self.bias, at_least=1),
        )

    def plot(self, averages: Any) -> Figure:
        """Draw each cell's polynomial, and below it the stencil that was chosen.

        Parameters
        ----------
        averages : array_like
            Those of one row of equal cells.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, in the manner of Casper's (1990) figure 6.

        Examples
        --------
        >>> import eno
        >>> figure = eno.ENO(3).plot([0, 1, 3, 4, 9, 9, 8, 6])
        """
        return conveniences.methods.plot_stencils(self, averages)

    @property
    def _radius(self) -> int:
        return self.order - 1

    def _kernel(
        self,
        points: tuple[float, ...],
        widths: Array | None,
        scale: Scale,
        test_overshoot: bool = False,
    ) -> Kernel:
        table = eno_table(self.order, points, widths)
        return adaptive.ENO(self.order, len(points), table, self.bias, test_overshoot)

    def _formula(self, scale: Scale) -> tuple[Formula, Array, bool] | None:
        formula = _ENO_FORMULAS.get(self.order)
        return None if formula is None else (formula, np.array([self.bias]), False)

    def _fallback(self, cautious: bool) -> ENO:
        return self
