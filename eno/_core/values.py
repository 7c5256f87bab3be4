"""What lets an object outlive the layout of this package, in a pickle or in a file."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

T = TypeVar("T")

KINDS: dict[str, type] = {}  # the classes that a file may name


class Setting:
    """A frozen dataclass that describes a run. Files and pickles hold its fields alone."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.startswith("eno."):
            KINDS[cls.__name__] = cls

    def __getstate__(self) -> dict[str, Any]:
        return without_caches(self)


def without_caches(value: object) -> dict[str, Any]:
    """An object's attributes, less those that it works out when asked."""
    return {
        name: attribute
        for name, attribute in vars(value).items()
        if not isinstance(getattr(type(value), name, None), cached_property)
    }


def exported_from(module: str) -> Callable[[T], T]:
    """Makes pickles and tracebacks use the public name of a class or a function."""

    def export(value: T) -> T:
        value.__module__ = module
        return value

    return export


public = exported_from("eno")
