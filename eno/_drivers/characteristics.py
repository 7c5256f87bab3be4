"""Exact solutions of a scalar law in 1D, along its characteristics."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.checks import Array, accepts, finite_array, instance, number, rising
from .._core.quadrature import gauss_rule
from .._core.values import public
from .._physics.equations.base import Equation
from .._physics.equations.convex_hull import bisect

_FEET = 8193


@public
def characteristics(
    equation: Equation, initial: Callable[..., Any], periodic: Any = None
) -> Callable[..., Array]:
    r"""The exact solution of a scalar law in 1D, as a function of (x, t) for `Problem`'s `exact`.

    It holds for any flux until characteristics cross, and for all time if the flux is convex, or
    concave, over the data.

    Parameters
    ----------
    equation : Equation
        A scalar law with a flux f(u): no diffusivity, coefficients or velocity field.
    initial : function(x)
        It may have jumps. It is sampled at 8,193 points, so it must have no finer detail.
    periodic : (lower, upper), optional
        Repeat the data of this interval. Otherwise `initial` holds on the whole line.

    Returns
    -------
    function(x, t)
        It gives u in the shape of x. It raises `ValueError` once a flux that is neither convex nor
        concave has formed a shock.

    Notes
    -----
    The state is constant along each characteristic, so :math:`u = u_0(y)` at
    :math:`x = y + t f'(u)`. Where several feet :math:`y` reach one point, Lax's principle picks,
    for a convex flux, the one with the least

    .. math:: \int^y u_0 \, dx + t \, (u f'(u) - f(u))

    References
    ----------
    P. D. Lax, Hyperbolic systems of conservation laws II, *Comm. Pure Appl. Math.* 10 (1957).

    Examples
    --------
    >>> import eno
    >>> ramp = eno.characteristics(eno.Burgers(), lambda x: x.clip(0, 1))
    >>> ramp([0.5, 1.0, 3.0], 1.0).round(6).tolist()
    [0.25, 0.5, 1.0]
    """
    instance("equation", equation, Equation, "a scalar equation such as eno.Burgers()")
    if len(equation._names(1)) > 1 or equation._velocity_field or equation._has_auxiliary:
        raise ValueError("characteristics are straight only for a scalar law with a flux f(u)")
    if equation._diffusivities:
        raise ValueError(
            f"{equation!r} has a diffusivity, so u is not constant along its characteristics"
        )
    accepts("initial", initial, "x")
    period = None if periodic is None else tuple(rising("periodic", periodic)[[0, -1]].tolist())
    return _Exact(equation, initial, period)


@dataclass(frozen=True)
class _Exact:
    equation: Equation
    initial: Callable[..., Any]
    period: tuple[float, ...] | None

    def __reduce__(self) -> tuple[Any, ...]:
        return characteristics, (self.equation, self.initial, self.period)

    def __call__(self, x: Any, t: float = 0.0) -> Array:
        x, t = finite_array("x", x), number("t", t, at_least=0)
        if t == 0 or x.size == 0:
            return self._data(x)
        typical = self._data(np.linspace(x.min(), x.max(), 257))
        law = self.equation._law_for(1, lambda: typical[None])

        def flux_and_speed(u: Array) -> Array:
            return law.evaluate(0, np.ascontiguousarray(u[None]))[:, 0]

        return self._solve(flux_and_speed, x.ravel(), t).reshape(x.shape)

    def _data(self, x: Array) -> Array:
        if self.period is not None:
            x = self.period[0] + (x - self.period[0]) % (self.period[1] - self.period[0])
        return finite_array(
            "initial", self.equation._stack("initial", self.initial(x), x.shape, 1)[0]
        )

    def _feet(self, evaluate: Callable[[Array], Array], x: Array, t: float) -> Array:
        """Points that span the foot of every characteristic that can reach x."""
        margin = self._first_margin(evaluate, x, t)
        for _ in range(40):
            feet = np.linspace(x.min() - margin, x.max() + margin, _FEET)
            data = self._data(feet)
            reach = t * np.abs(evaluate(np.linspace(data.min(), data.max(), 257))[1]).max()
            if reach < margin:
                return feet
            margin = max(1.1 * reach, 2 * margin)
        raise ValueError("the initial data grow so fast that waves come in from infinity")

    def _first_margin(self, evaluate: Callable[[Array], Array], x: Array, t: float) -> float:
        """The data near x may be still, while a fast wave comes from afar."""
        offsets = (np.ptp(x) or abs(x[0]) or t) * np.geomspace(1, 1e12, 2000)
        try:
            with np.errstate(all="ignore"):
                speeds = evaluate(self._data(np.r_[x.min() - offsets, x.max() + offsets]))[1]
                inward = np.maximum(speeds[: offsets.size], -speeds[offsets.size :])
        except (ValueError, ArithmeticError, IndexError):  # the data do not go on so far
            return float(offsets[0])
        arrives = t * inward > offsets
        return float(offsets[0] if arrives[-1] else offsets[arrives].max(initial=offsets[0]))

    def _solve(self, evaluate: Callable[[Array], Array], x: Array, t: float) -> Array:
        feet = self._feet(evaluate, x, t)
        data = self._data(feet)
        heads = feet + t * evaluate(data)[1]
        sense = _convexity(evaluate, data)
        turns = np.flatnonzero(np.diff(np.r_[0, np.diff(heads) > 0, 0])).reshape(-1, 2)
        if not sense and (np.diff(heads) <= 0).any():
            raise ValueError(
                f"by t = {t:g} a shock has formed, and the flux is not convex, so its "
                "characteristics no longer decide the solution"
            )
        integral = np.r_[0, np.cumsum(self._integral(feet[:-1], feet[1:]))]

        result, least = np.zeros_like(x), np.full_like(x, np.inf)
        for first, last in turns:  # each run of characteristics that have not crossed
            (points,) = np.nonzero((heads[first] <= x) & (x <= heads[last]))
            if not points.size:
                continue
            target = x[points]
            k = first + np.searchsorted(heads[first + 1 : last], target)
            foot, u = self._trace_back(evaluate, target, t, feet[k], feet[k + 1])
            speed = (target - foot) / t
            cost = sense * (
                integral[k] + self._integral(feet[k], foot) + t * (speed * u - evaluate(u)[0])
            )
            better = cost < least[points]
            result[points[better]], least[points[better]] = u[better], cost[better]
        return result

    def _trace_back(
        self, evaluate: Callable[[Array], Array], x: Array, t: float, lower: Array, upper: Array
    ) -> tuple[Array, Array]:
        """The foot of the characteristic through each x, between two bounds, and its state."""
        before, after = bisect(lambda y: y + t * evaluate(self._data(y))[1] < x, lower, upper)
        states = self._data(before), self._data(after)
        if not np.allclose(*states, rtol=0, atol=1e-13 * np.abs(states).max(initial=0)):
            states = bisect(lambda u: t * evaluate(u)[1] < x - before, *states)  # a jump's fan
        return before, (states[0] + states[1]) / 2

    def _integral(self, lower: Array, upper: Array) -> Array:
        """Of the data, over short intervals, each of which may hold one jump."""
        jump = (lower + upper) / 2
        start, middle, end = map(self._data, (lower, jump, upper))
        rough = np.abs(start + end - 2 * middle) > np.abs(end - start) / 2
        if rough.any():
            level, sign = ((start + end) / 2)[rough], np.sign(end - start)[rough]
            jump[rough] = bisect(
                lambda y: sign * (self._data(y) - level) < 0, lower[rough], upper[rough]
            )[0]
        nodes, weights = (np.array(part) for part in gauss_rule(2))
        parts = [
            (b - a) * (weights @ self._data((a + b) / 2 + np.outer(nodes, b - a)))
            for a, b in ((lower, jump), (jump, upper))
        ]
        return np.asarray(parts[0] + parts[1])


def _convexity(evaluate: Callable[[Array], Array], data: Array) -> int:
    """1 if the wave speed rises over the data, -1 if it falls, and otherwise 0."""
    speeds = evaluate(np.linspace(data.min(), data.max(), 257))[1]
    steps, noise = np.diff(speeds), 1e-9 * np.abs(speeds).max()
    return 1 if (steps >= -noise).all() else -1 if (steps <= noise).all() else 0
