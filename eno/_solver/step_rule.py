"""How long a step is, and when no length will do."""

import math

from .._core.checks import number
from .._core.errors import StateError
from .._schemes.base import Scheme
from .._schemes.domain import Speeds
from .._schemes.steppers import RungeKutta, cfl_limit, default_cfl

_MANY_STEPS = 1e8  # too many, if the step has also collapsed
_MAX_STEPS = 1e11  # more than any run can take
MOST_KNOWN_STEPS = 10**9  # where their number is known from the start
_COLLAPSE = 1e-6  # of the longest step so far
_SLIVER = 1e-6  # a step grows by this share rather than leave a remainder of round-off


class StepRule:
    def __init__(
        self, stepper: RungeKutta, scheme: Scheme, cfl: float | None, dt: float | None
    ) -> None:
        if cfl is not None and dt is not None:
            raise ValueError("give cfl or dt, not both")
        self.limit = cfl_limit(stepper, scheme) if scheme.safeguard else math.inf
        self.dt = None if dt is None else number("dt", dt, above=0)
        self.cfl = default_cfl(stepper, scheme) if cfl is None else number("cfl", cfl, above=0)
        if cfl is not None and self.cfl > self.limit:
            raise ValueError(f"cfl={self.cfl:g} is unstable; {self._advice}")
        self.safe_count = _MAX_STEPS if self.dt else _MANY_STEPS  # of steps to go
        self._longest = 0.0

    def stable(self, speeds: Speeds) -> float:
        return self.cfl / speeds.rate if speeds.rate else math.inf

    def check_count(self, duration: float) -> None:
        """Refuse a fixed step that would take too long to cover this time."""
        if self.dt and MOST_KNOWN_STEPS * self.dt < duration < math.inf:
            raise StateError(
                f"dt={self.dt:g} is too small ever to finish: it needs {duration / self.dt:.3g} "
                f"steps, and the most is {MOST_KNOWN_STEPS:.0e}"
            )

    def toward(
        self, target: float, t: float, steps: int, dt: float, fixed: bool, speeds: Speeds
    ) -> float:
        """`dt`, or what is left to the target. Raises if it is unstable or would never finish."""
        remaining = target - t
        if math.isinf(min(dt, remaining)):
            raise ValueError("nothing moves, so any step is stable: give dt")
        self._longest = max(self._longest, min(dt, remaining), t / max(steps, 1))
        collapsed = not fixed and dt < _COLLAPSE * self._longest
        if t + dt == t or (_MANY_STEPS if collapsed else _MAX_STEPS) * dt < remaining < math.inf:
            cause = "" if fixed else f", because waves reach a speed of {max(speeds.along):.3g}"
            raise StateError(f"the step of {dt:.3g} is too small ever to finish{cause}")
        if remaining <= dt * (1 + _SLIVER) and t + dt != target:
            dt = remaining
        if fixed and dt * speeds.rate > self.limit * (1 + 2 * _SLIVER):
            raise StateError(
                f"dt={dt:g} is too large: its Courant number is {dt * speeds.rate:.3g}; "
                + self._advice
            )
        return dt

    @property
    def _advice(self) -> str:
        return f"this scheme and stepper allow up to {self.limit:.3g} (or set safeguard=False)"
