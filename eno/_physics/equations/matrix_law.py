"""What the laws share whose eigenvectors are plain matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import auxiliary_waves, conserved, eigenvectors
from ..._compiled.law import MOST_VARIABLES
from ..._core.checks import Array, integer
from .base import Equation, some_of
from .solver_tables import (
    FOR_SYSTEMS,
    SolverChoice,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law, Variables


class MatrixLaw(Equation):
    _default_solver = SolverChoice("hll")
    _solvers = FOR_SYSTEMS

    def _variables(self, kind: str, law: Law) -> Variables:
        if kind == "primitive" and self._has_primitives:
            raise ValueError(
                f"{type(self).__name__} is reconstructed in characteristic or conserved "
                "variables, not in primitive ones"
            )
        is_plain = kind != "characteristic" or law.variables == 1
        own = super()._variables(kind, law) if is_plain else eigenvectors.Eigenvectors(law)
        return self._carrier(law, own, conserved.Conserved(law.auxiliary)) if law.auxiliary else own

    @property
    def _carrier(self) -> type[auxiliary_waves.WithAuxiliary]:
        return auxiliary_waves.WithAuxiliary

    @property
    def _has_primitives(self) -> bool:
        return False

    def _ranges(
        self, kind: str, states: Array, extremes: Array, law: Law, axis: int
    ) -> tuple[Array, bool]:
        ranges = np.ptp(extremes, axis=1)
        if kind != "characteristic" or law.variables == 1:
            return ranges, False
        amplitudes = np.einsum(
            "kjn,j->kn", np.abs(law.left_eigenvectors(axis, some_of(states))), ranges
        )
        return np.median(amplitudes, axis=1), False


def variable_names(what: str, given: Any) -> tuple[str, ...]:
    """From a count, one name or several."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    if not isinstance(given, Sequence):
        count = integer(what, given, 1, MOST_VARIABLES)
        return ("u",) if count == 1 else tuple(f"q{k}" for k in range(count))
    integer(f"the number of {what}", len(given), 1, MOST_VARIABLES)
    if not all(isinstance(name, str) and name.strip() for name in given):
        raise TypeError(f"{what} must be a count or a list of names, not {given!r}")
    if len({name.lower() for name in given}) < len(given):
        raise ValueError(f"{what} must differ in more than their case: {given!r}")
    return tuple(given)


def vector_row(vector: str | None, names: tuple[str, ...], dims: int) -> int:
    if vector is None:
        return -1
    if len(names) == 1 or vector not in names[: max(len(names) - dims + 1, 0)]:
        raise ValueError(
            f"vector must name the first of {dims} components among a system's variables, "
            f"{', '.join(names)}; it is {vector!r}"
        )
    return names.index(vector)
