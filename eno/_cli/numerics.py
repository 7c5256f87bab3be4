"""The schemes and the stepping that the options ask for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .values import name_or_object

SCHEME_OPTIONS = ("riemann", "splitting", "sharpen", "variables")


def schemes(options: Namespace, names: Sequence[str], default: object) -> dict[str, Scheme]:
    """By label: each scheme, with each value of every option that applies to it."""
    bases = [as_scheme(x) for x in [*map(name_or_object, names)] or [default]]
    given = {name: texts for name in SCHEME_OPTIONS if (texts := getattr(options, name))}
    for name in given:
        if not any(hasattr(scheme, name) for scheme in bases):
            kinds = " or ".join(dict.fromkeys(type(scheme).__name__ for scheme in bases))
            raise ValueError(f"--{name} does not apply to {kinds} schemes")
    found = {}
    for scheme in bases:
        choices = [[(name, x) for x in given[name]] for name in given if hasattr(scheme, name)]
        for chosen in product(*choices):
            label = ", ".join([name_of(scheme), *(text for _, text in chosen)])
            changes = {name: name_or_object(text) for name, text in chosen}
            changes |= {"safeguard": False} if options.no_safeguard else {}
            found[label] = replace(scheme, **changes)  # type: ignore[type-var]
    return found


def stepping(options: Namespace) -> dict[str, Any]:
    """The keywords for `solve`."""
    if options.steps is not None and options.t_end is not None:
        raise ValueError("--steps and --t-end both say when to stop; give one")
    return {name: getattr(options, name) for name in ("stepper", "cfl", "dt", "steps", "threads")}
