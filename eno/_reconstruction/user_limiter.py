"""A user's own limiter, psi(r)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, first_index
from .._tracing.pointwise import Pointwise, UserFunction

if TYPE_CHECKING:
    from .._compiled.callback import Callback

_STEEPEST = 2.0**100  # stands for an infinite ratio, and its first powers are still finite
_RATIOS = np.array([-_STEEPEST, *np.linspace(-6, 6, 49), _STEEPEST])


def sampled(limiter: Callable[..., Any]) -> Array:
    """psi at some rising ratios, from minus to plus infinity."""
    function = UserFunction("limiter", limiter, (), 1)
    with np.errstate(all="ignore"):
        values = function.gather(limiter(_RATIOS.copy()), (1, _RATIOS.size))
    if not np.isfinite(values).all():
        ratio = _RATIOS[first_index(~np.isfinite(values))]
        raise ValueError(f"the limiter must be finite for every ratio, but is not at r = {ratio:g}")
    return values


def slopes_kernel(limiter: Callable[..., Any]) -> Callback:
    sampled(limiter)
    differences = np.array([np.ones_like(_RATIOS[1:-1]), _RATIOS[1:-1]])
    slopes = Pointwise(UserFunction("limiter", partial(_slopes, limiter), (2,), 2), differences, [])
    slopes.start()
    return slopes.callback


def _slopes(limiter: Callable[..., Any], differences: Array) -> list[Any]:
    below, above = differences
    return [_limited(limiter, below, above), _limited(limiter, above, below)]


def _limited(limiter: Callable[..., Any], a: Array, b: Array) -> Any:
    """psi(b / a) a. As a vanishes that goes to 0, unless psi grows as fast as r."""
    is_plain = _STEEPEST * abs(a) > abs(b)
    psi = limiter(np.where(is_plain, b / a, _STEEPEST))
    return np.where(is_plain, psi * a, np.where(abs(psi) > _STEEPEST**0.5, psi / _STEEPEST * b, 0))
