"""Schemes by name."""

from ._checks import one_of
from ._finite_difference import FiniteDifference
from ._finite_volume import FiniteVolume
from ._reconstruction_names import RECONSTRUCTIONS
from ._scheme import Scheme

DEFAULT_SCHEME = "fv-eno3"
SCHEMES: dict[str, Scheme] = {
    **{f"fv-{name}": FiniteVolume(r) for name, r in RECONSTRUCTIONS.items() if r._gives_values},
    **{f"fd-{name}": FiniteDifference(r) for name, r in RECONSTRUCTIONS.items()},
}


def as_scheme(scheme: object) -> Scheme:
    if isinstance(scheme, Scheme):
        return scheme
    return SCHEMES[one_of("scheme", DEFAULT_SCHEME if scheme is None else scheme, SCHEMES)]
