"""Schemes by name."""

from ._checks import one_of
from ._finite_volume import FiniteVolume
from ._reconstruction import RECONSTRUCTIONS
from ._scheme import Scheme

DEFAULT_SCHEME = "fv-eno3"
SCHEMES: dict[str, Scheme] = {
    f"fv-{name}": FiniteVolume(method) for name, method in RECONSTRUCTIONS.items()
}


def as_scheme(scheme: object) -> Scheme:
    if isinstance(scheme, Scheme):
        return scheme
    return SCHEMES[one_of("scheme", DEFAULT_SCHEME if scheme is None else scheme, SCHEMES)]
