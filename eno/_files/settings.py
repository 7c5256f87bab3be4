"""Equations, schemes and boundaries as plain JSON, and back. No function is ever stored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NoReturn

import numpy as np

import eno

from .._equations.scalar import BurgersAlongX


@dataclass(frozen=True)
class NotStored:
    """Stands in for a function or an array."""

    kind: str

    def __call__(self, *arguments: Any) -> NoReturn:
        raise ValueError(f"this problem comes from a file, which does not hold its {self.kind}s")


def describe(value: Any) -> Any:
    if is_dataclass(value) and type(value).__module__.startswith("eno.") and not callable(value):
        parts = {field.name: describe(getattr(value, field.name)) for field in fields(value)}
        return {"type": type(value).__name__} | parts
    if isinstance(value, Mapping):
        return {key: describe(part) for key, part in value.items()}
    if type(value) in (list, tuple):
        return [describe(part) for part in value]
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, NotStored):
        return {"type": value.kind}
    return {"type": "array" if isinstance(value, np.ndarray) else "function"}


def rebuild(value: Any) -> Any:
    """It calls nothing but the constructors listed here."""
    if isinstance(value, list):
        return tuple(map(rebuild, value))
    if not isinstance(value, dict):
        return value
    parts = {key: rebuild(part) for key, part in value.items() if key != "type"}
    if "type" not in value:
        return parts
    if value["type"] in ("function", "array"):
        return NotStored(value["type"])
    return _KINDS[value["type"]](**parts)


def differences(stored: Any, present: Any, place: str = "") -> Iterator[str]:
    if (
        isinstance(stored, dict)
        and isinstance(present, dict)
        and stored.get("type") == present.get("type")
    ):
        for key in stored | present:
            yield from differences(stored.get(key), present.get(key), f"{place} {key}")
    elif stored != present:
        old, new = (x.get("type", x) if isinstance(x, dict) else x for x in (stored, present))
        yield f"{place.strip()} is {old} in the file, but {new} here"


_KINDS = {
    kind.__name__: kind
    for kind in (
        *(eno.Advection, eno.BuckleyLeverett, eno.Burgers, BurgersAlongX, eno.Euler),
        *(eno.ConservationLaw, eno.LinearSystem, eno.ShallowWater),
        *(eno.Inflow, eno.Outflow, eno.Periodic, eno.Piecewise, eno.Wall),
        *(eno.ENO, eno.ESWENO, eno.MUSCL, eno.PPM, eno.WENO, eno.DeconvolutionENO, eno.Upwind),
        *(eno.FiniteDifference, eno.FiniteVolume, eno.Compression, eno.Subcell, eno.Osher, eno.Roe),
        *(getattr(eno.classic, name) for name in eno.classic.__all__),
    )
}
