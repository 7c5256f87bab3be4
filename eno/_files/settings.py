"""Equations, schemes and boundaries as plain JSON, and back. No function is ever stored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from typing import Any, NoReturn

import numpy as np

from .._core.values import KINDS


@dataclass(frozen=True)
class NotStored:
    """Stands in for a function or an array."""

    kind: str

    def __call__(self, *arguments: Any) -> NoReturn:
        raise ValueError(f"this problem comes from a file, which does not hold its {self.kind}s")


def describe(value: Any) -> Any:
    if is_dataclass(value) and type(value) is KINDS.get(type(value).__name__):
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
    """It calls nothing but the constructors of eno's own settings."""
    if isinstance(value, list):
        return tuple(map(rebuild, value))
    if not isinstance(value, dict):
        return value
    parts = {key: rebuild(part) for key, part in value.items() if key != "type"}
    if "type" not in value:
        return parts
    if value["type"] in ("function", "array"):
        return NotStored(value["type"])
    return KINDS[value["type"]](**parts)


def differences(stored: Any, present: Any, place: str = "") -> Iterator[str]:
    """A field that the file lacks came with a later release, and so had its default."""
    if (
        isinstance(stored, dict)
        and isinstance(present, dict)
        and stored.get("type") == present.get("type")
    ):
        stored = _defaults(stored.get("type")) | stored
        for key in stored | present:
            yield from differences(stored.get(key), present.get(key), f"{place} {key}")
    elif stored != present:
        old, new = (x.get("type", x) if isinstance(x, dict) else x for x in (stored, present))
        yield f"{place.strip()} is {old} in the file, but {new} here"


def _defaults(name: Any) -> dict[str, Any]:
    kind = KINDS.get(name) if isinstance(name, str) else None
    known = fields(kind) if is_dataclass(kind) else ()
    return {field.name: describe(field.default) for field in known if field.default is not MISSING}
