"""Schemes by name."""

from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from functools import partial

from .._core.checks import one_of
from .._core.values import KINDS
from .._reconstruction.names import RECONSTRUCTIONS
from .base import Scheme
from .finite_difference import FiniteDifference
from .finite_volume import FiniteVolume

DEFAULT_SCHEME = "fv-eno3"
CLASSIC = {
    "lax-friedrichs": "LaxFriedrichs",
    "lax-wendroff": "LaxWendroff",
    "maccormack": "MacCormack",
    "davis": "Davis",
    "modified-flux": "ModifiedFlux",
    "flux-limited": "FluxLimited",
    "fct": "FCT",
    "hancock": "Hancock",
    "central4": "Central4",
    "glimm": "Glimm",
}


def _classic(name: str, *arguments: object) -> Scheme:
    from .classic import central, glimm, taylor, upwind  # noqa: F401, since few runs need them

    scheme: Scheme = KINDS[name](*arguments)
    return scheme


SCHEMES: dict[str, Callable[[], Scheme]] = {
    **{f"fv-{k}": partial(FiniteVolume, r) for k, r in RECONSTRUCTIONS.items() if r._gives_values},
    **{f"fd-{k}": partial(FiniteDifference, r) for k, r in RECONSTRUCTIONS.items()},
    **{k: partial(_classic, name) for k, name in CLASSIC.items()},
    **{f"taylor-eno{order}": partial(_classic, "TaylorENO", order) for order in (2, 3, 4)},
}


def as_scheme(scheme: object) -> Scheme:
    if isinstance(scheme, Scheme):
        return scheme
    return SCHEMES[one_of("scheme", DEFAULT_SCHEME if scheme is None else scheme, SCHEMES)]()


def name_of(scheme: Scheme) -> str:
    """Its name if it has one, and otherwise how to build it, without the defaults."""
    for name, build in SCHEMES.items():
        if build() == scheme:
            return name
    return _brief(scheme)


def _brief(value: object) -> str:
    if not is_dataclass(value):
        return repr(value)
    parts = [
        ("" if field.default is MISSING else f"{field.name}=") + _brief(getattr(value, field.name))
        for field in fields(value)
        if getattr(value, field.name) != field.default
    ]
    return f"{type(value).__name__}({', '.join(parts)})"
