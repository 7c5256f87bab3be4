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
    """Subcell resolution (Shu and Osher 1989, algorithm 3.1), for ENO in 1D.

    It locates a jump inside its cell, and lets it through the next face only when it arrives.
    It needs a Courant number of at most 0.5.

    Parameters
    ----------
    theta : {"linear", "quadratic"}
        The formula for the jump's place: between constant states, or sloping ones.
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
    """Yang's artificial compression (Shu and Osher 1989, algorithm 3.2), in any dimension.

    With ``ENO(order, bias=1)`` it is as published. Other stencils can feed on the steepened slope,
    so with those it stops at the bound that makes no new extremum.

    Parameters
    ----------
    alpha : float
    beta : int
        The strength is alpha (|b - a| / (|a| + |b|))^beta, with a and b the jumps across a cell's
        faces (their 3.3). With beta 0 it is constant, and alpha from 2 to 5 is usual.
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
