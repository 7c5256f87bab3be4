"""The Rankine-Hugoniot relations of an ideal gas."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._core.checks import Array

State = tuple[float, ...]


class ObliqueShock(NamedTuple):
    """A steady shock that turns a stream."""

    angle: float
    """From the oncoming stream to the shock, in degrees, with the sign of the deflection."""
    behind: State
    """The primitive state."""


def behind_shock(gamma: float, ahead: Array, mach: float, normal: Array) -> State:
    """The shock runs along the unit `normal` into the gas ahead, at `mach` relative to it."""
    density, velocity, pressure = ahead[0], ahead[1:-1], ahead[-1]
    compression = (gamma + 1) * mach**2 / ((gamma - 1) * mach**2 + 2)
    push = mach * (gamma * pressure / density) ** 0.5 * (1 - 1 / compression)
    pressure *= 1 + 2 * gamma / (gamma + 1) * (mach**2 - 1)
    return tuple(map(float, (compression * density, *(velocity + push * normal), pressure)))


def oblique_shock(gamma: float, ahead: Array, deflection: float, strong: bool) -> ObliqueShock:
    from scipy.optimize import brentq  # slow to import

    stream = complex(ahead[1], ahead[2])
    mach = abs(stream) / math.sqrt(gamma * ahead[-1] / ahead[0])
    if mach <= 1:
        raise ValueError(f"an oblique shock needs a supersonic stream, not Mach {mach:.4g}")

    def turn(angle: float) -> float:
        rise = 2 * ((mach * math.sin(angle)) ** 2 - 1) / math.tan(angle)
        return math.degrees(math.atan(rise / (mach**2 * (gamma + math.cos(2 * angle)) + 2)))

    root = math.sqrt((gamma + 1) * ((gamma + 1) * mach**4 + 8 * (gamma - 1) * mach**2 + 16))
    critical = math.asin(math.sqrt(((gamma + 1) * mach**2 - 4 + root) / (4 * gamma * mach**2)))
    if abs(deflection) > turn(critical):
        raise ValueError(
            f"at Mach {mach:.4g} the shock detaches: it can turn the stream by at most "
            f"{turn(critical):.4g} degrees, not {abs(deflection):g}"
        )
    angle = math.pi / 2 if strong else math.asin(1 / mach)
    if turn(angle) < abs(deflection):
        angle = brentq(lambda x: turn(x) - abs(deflection), angle, critical, xtol=1e-15)
    side = math.copysign(1, deflection)
    normal = 1j * side * np.exp(1j * side * angle) * stream / abs(stream)
    behind = behind_shock(
        gamma, ahead, mach * math.sin(angle), np.array([normal.real, normal.imag])
    )
    return ObliqueShock(side * math.degrees(angle), behind)
