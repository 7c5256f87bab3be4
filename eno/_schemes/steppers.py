"""Runge-Kutta time steppers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from .._core.checks import Array, number, one_of, settle
from .._core.values import Setting, public
from .base import Scheme

Table = Sequence[Sequence[float]]


@public
@dataclass(frozen=True)
class RungeKutta(Setting):
    """An explicit Runge-Kutta method, in the form of Shu and Osher.

    From u[0] at the start of a step, with L the scheme's rate of change, each stage is [1]_::

        u[k+1] = sum over m <= k of alpha[k][m] u[m] + beta[k][m] dt L(u[m])

    and the last one ends the step. Where beta is negative, L is the adjoint operator, which takes
    its information from downwind. Give it to `solve` or `Simulation` as `stepper`.

    Parameters
    ----------
    alpha : sequence of sequence of float
        The weights of the earlier stages. Row k has k + 1 entries, which add up to 1. A square
        table may fill the rest with zeros.
    beta : sequence of sequence of float
        The weights of their rates of change, in the same shape.

    Notes
    -----
    If no alpha is negative, each stage is a mean of forward Euler steps. The method then keeps
    Euler's bounds for steps that are longer by the SSP factor, which is the least ``alpha /
    abs(beta)``. The default `cfl` is in proportion to it. These methods have names:

    ===============  =====  ======  ==========  ==============================
    Name             Order  Stages  SSP factor  Source
    ===============  =====  ======  ==========  ==============================
    "euler"          1      1       1
    "rk2"            2      2       1           [1]_
    "rk3"            3      3       1           [1]_
    "ssprk54"        4      5       1.508       [2]_
    "ssprk104"       4      10      6           [3]_
    "rk4"            4      4       none        The classical method
    "rk4-casper"     4      4       0.87        Casper (1990), 4.34c
    "rk4-shu-osher"  4      4       2/3         Shu and Osher (1989), table I
    "rk5"            5      6       0.23
    ===============  =====  ======  ==========  ==============================

    The last three use the adjoint operator. A scheme of order 1, 2 or 3 takes the first, second or
    third by default, and a higher one "ssprk54".

    References
    ----------
    .. [1] Shu, C.-W. and Osher, S. (1988). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes. J. Comput. Phys. 77, 439-471.
    .. [2] Spiteri, R. J. and Ruuth, S. J. (2002). A new class of optimal high-order
       strong-stability-preserving time discretization methods. SIAM J. Numer. Anal. 40, 469-491.
    .. [3] Ketcheson, D. I. (2008). Highly efficient strong stability-preserving Runge-Kutta methods
       with low-storage implementations. SIAM J. Sci. Comput. 30, 2113-2136.

    Examples
    --------
    Heun's method is the one named "rk2":

    >>> import eno
    >>> heun = eno.RungeKutta(alpha=[[1], [1 / 2, 1 / 2]], beta=[[1], [0, 1 / 2]])
    >>> tube = eno.problems.sod(cells=20)
    >>> own, named = (eno.solve(tube, stepper=stepper).state for stepper in (heun, "rk2"))
    >>> bool((own == named).all())
    True
    """

    alpha: Table
    beta: Table

    def __post_init__(self) -> None:
        settle(self, alpha=_triangle("alpha", self.alpha), beta=_triangle("beta", self.beta))
        if len(self.alpha) != len(self.beta):
            raise ValueError(f"alpha has {len(self.alpha)} rows, but beta has {len(self.beta)}")
        for k, row in enumerate(self.alpha):
            if abs(sum(row) - 1) > 1e-9:
                raise ValueError(
                    f"each row of alpha must add up to 1, but row {k} gives {sum(row)}"
                )
        if abs(self._times[-1] - 1) > 1e-9:
            raise ValueError(f"the table advances time by {self._times[-1]:g} dt, not by dt")

    @cached_property
    def _times(self) -> list[float]:
        """The time of each u[k], as a fraction of the step."""
        times = [0.0]
        for alpha, beta in zip(self.alpha, self.beta, strict=True):
            times.append(math.fsum([*beta, *(a * t for a, t in zip(alpha, times, strict=True))]))
        return times

    @cached_property
    def _series(self) -> Array:
        """For a linear problem, each u[k]'s coefficients of dt^j d^j u / dt^j, up to j = 4."""
        series = np.eye(1, 5)
        for alpha, beta in zip(self.alpha, self.beta, strict=True):
            row = np.dot(alpha, series) + np.append(0, np.dot(beta, series)[:-1])
            series = np.vstack([series, row])
        return series

    @property
    def _is_of_fourth_order(self) -> bool:
        return bool(np.allclose(self._series[-1], [1, 1, 1 / 2, 1 / 6, 1 / 24]))

    @cached_property
    def _ssp_factor(self) -> float:
        """By how much the step may exceed forward Euler's and keep its bounds (Casper 4.33b)."""
        pairs = zip(np.concatenate(self.alpha), np.concatenate(self.beta), strict=True)
        return float(max(min(a / abs(b) for a, b in pairs if b), 0))

    @cached_property
    def _stability_limit(self) -> float:
        """The largest stable Courant number with first-order upwind differences."""
        symbol = np.exp(1j * np.linspace(0, np.pi, 49)) - 1
        courant = np.arange(1, 100 * len(self.alpha) + 2)[:, None] / 100
        stages = [np.ones_like(courant * symbol)]
        for alpha, beta in zip(self.alpha, self.beta, strict=True):
            terms = zip(alpha, beta, stages, strict=True)
            stages.append(
                np.sum([(a + b * courant * symbol) * u for a, b, u in terms if a or b], 0)
            )
        return float(np.argmax(np.abs(stages[-1]).max(axis=1) > 1 + 1e-9)) / 100


def _triangle(name: str, table: Table) -> tuple[tuple[float, ...], ...]:
    try:
        rows = [[number(name, entry) for entry in row] for row in table]
    except TypeError:
        raise TypeError(f"{name} must be rows of numbers, not {table!r}") from None
    if not rows:
        raise ValueError(f"{name} has no rows")
    for k, row in enumerate(rows):
        if len(row) <= k or any(row[k + 1 :]):
            raise ValueError(f"row {k} of {name} must have {k + 1} entries, not {row}")
    return tuple(tuple(row[: k + 1]) for k, row in enumerate(rows))


def _parse(alpha: str, beta: str) -> RungeKutta:
    return RungeKutta(
        *(
            [[float(Fraction(entry)) for entry in row.split()] for row in table.split(";")]
            for table in (alpha, beta)
        )
    )


def _ssprk104() -> RungeKutta:
    alpha, beta = np.eye(10), np.eye(10) / 6
    alpha[4, [0, 4]], beta[4, 4] = (3 / 5, 2 / 5), 1 / 15
    alpha[9, [0, 4, 9]], beta[9, [4, 9]] = (1 / 25, 9 / 25, 3 / 5), (3 / 50, 1 / 10)
    return RungeKutta(alpha.tolist(), beta.tolist())


STEPPERS = {
    "euler": _parse("1", "1"),
    "rk2": _parse("1; 1/2 1/2", "1; 0 1/2"),
    "rk3": _parse("1; 3/4 1/4; 1/3 0 2/3", "1; 0 1/4; 0 0 2/3"),
    # Casper (1990), 4.34c
    "rk4-casper": _parse(
        "1; 2/5 3/5; 831/20000 4669/20000 29/40; 1/3 1/3 0 1/3",
        "1/2; -2/5 3/5; -1769/40000 -161/600 5/6; 0 1/3 0 1/6",
    ),
    # Shu and Osher (1989), table I
    "rk4-shu-osher": _parse(
        "1; 1/2 1/2; 1/9 2/9 2/3; 0 1/3 1/3 1/3", "1/2; -1/4 1/2; -1/9 -1/3 1; 0 1/6 0 1/6"
    ),
    "rk5": _parse(
        "1; 3/4 1/4; 3/8 1/8 1/2; 1/4 1/8 1/8 1/2;"
        "89537/2880000 407023/2880000 1511/12000 87/200 4/15; 4/9 1/15 0 8/45 0 14/45",
        "1/2; 1/16 1/16; -5/32 -1/32 1/2; -11/128 -25/128 1/8 9/16;"
        "1958909/40320000 824623/1344000 1511/2800 -261/140 8/7; 0 -8/45 0 2/3 0 7/90",
    ),
    "rk4": _parse("1; 1 0; 1 0 0; -1/3 1/3 2/3 1/3", "1/2; 0 1/2; 0 0 1; 0 0 0 1/6"),
    # Spiteri and Ruuth (2002)
    "ssprk54": _parse(
        "1; 0.444370493651235 0.555629506348765; 0.620101851488403 0 0.379898148511597;"
        "0.178079954393132 0 0 0.821920045606868;"
        "0 0 0.517231671970585 0.096059710526147 0.386708617503269",
        "0.391752226571890; 0 0.368410593050371; 0 0 0.251891774271694; 0 0 0 0.544974750228521;"
        "0 0 0 0.063692468666290 0.226007483236906",
    ),
    # Ketcheson (2008)
    "ssprk104": _ssprk104(),
}


def as_stepper(stepper: object, scheme: Scheme) -> RungeKutta:
    if scheme._is_one_step and stepper is not None:
        raise ValueError(
            f"{type(scheme).__name__} has its own method in time, and takes no stepper"
        )
    if isinstance(stepper, RungeKutta):
        return stepper
    if stepper is None:
        by_order = {1: "euler", 2: "rk2", 3: "rk3"}.get(scheme.order, "ssprk54")
        stepper = "euler" if scheme._is_one_step else scheme._default_stepper or by_order
    return STEPPERS[one_of("stepper", stepper, STEPPERS)]


def default_cfl(stepper: RungeKutta, scheme: Scheme) -> float:
    """A share of the step that keeps the stepper's bounds; one that has none gets Euler's."""
    if scheme._is_one_step:
        return scheme._safe_cfl
    share = min(0.9 if scheme.order == 1 else 0.6, scheme._safe_cfl)
    return min(share * (stepper._ssp_factor or 1.0), 0.8 * scheme._max_cfl)


def cfl_limit(stepper: RungeKutta, scheme: Scheme) -> float:
    """Past this Courant number a run is unstable. Third order and up reach a little further."""
    return min(stepper._stability_limit * (1.3 if scheme.order > 2 else 1.0), scheme._max_cfl)
