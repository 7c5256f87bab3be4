"""Reconstructions by name."""

from .._core.checks import one_of
from .base import ENO, MAX_ENO_ORDER, Reconstruction
from .limited import LIMITERS, MUSCL, PPM, DeconvolutionENO
from .weno import ESWENO, WENO, Upwind

RECONSTRUCTIONS: dict[str, Reconstruction] = {
    **{f"eno{order}": ENO(order) for order in range(1, MAX_ENO_ORDER + 1)},
    **{f"weno{order}": WENO(order) for order in (3, 5, 7, 9)},
    **{f"weno{order}-z": WENO(order, "z") for order in (3, 5, 7, 9)},
    **{f"esweno{order}": ESWENO(order) for order in (3, 5)},
    **{f"upwind{order}": Upwind(order) for order in range(1, 6)},
    **{limiter: MUSCL(limiter) for limiter in LIMITERS},
    "ppm": PPM(),
    **{f"deconvolution{k}": DeconvolutionENO(k) for k in range(2, MAX_ENO_ORDER + 1)},
}


def as_reconstruction(method: object, for_values: bool) -> Reconstruction:
    """`for_values` if it must give point values of a function, and not just fluxes."""
    if not isinstance(method, Reconstruction):
        method = RECONSTRUCTIONS[one_of("reconstruction", method, RECONSTRUCTIONS)]
    if for_values and not method._gives_values:
        raise ValueError(f"{method} corrects a flux, so it works only in FiniteDifference")
    return method
