"""What every equation provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..._compiled import conserved
from ..._core.checks import Array, Mask, first_index, real_array, settle
from ..._core.errors import StateError
from ..._core.values import Setting
from ..._grids.auxiliary import VelocityField
from .riemann_solution import RiemannSolution as RiemannSolution
from .riemann_solution import Wave as Wave  # released pickles look for it here
from .solver_tables import SolverChoice, SolverTable

if TYPE_CHECKING:
    from ..._compiled.law import Law, Variables
    from ..._compiled.solver import RiemannSolver
    from ..._grids.base import BaseGrid
    from .critical_points import CriticalPointTable

Locate = Callable[[tuple[int, ...]], tuple[int, ...]]  # from an array's index to the grid's
Derivative = Callable[[Array, int], Array]


class Equation(Setting, ABC):
    _default_solver: ClassVar[SolverChoice]
    _solvers: ClassVar[SolverTable]
    _positive: ClassVar[tuple[str, ...]] = ()  # the primitives that must be
    _non_negative: ClassVar[tuple[str, ...]] = ()
    _has_contacts: ClassVar[bool] = False
    _has_carbuncles: ClassVar[bool] = False  # whether shocks along the grid need extra damping
    _is_repairable: ClassVar[bool] = False  # whether first order may mend an inadmissible state
    _auxiliary: ClassVar[Any] = None  # a function that returns them: see `_given`

    def to_conserved(self, primitive: Any) -> Array:
        """Convert primitive states to conserved ones.

        Parameters
        ----------
        primitive : array_like
            One state, or many shaped (variables, ...). Numbers and arrays may be mixed. For a
            fluid, the number of variables tells the dimension.

        Returns
        -------
        ndarray
            The conserved variables, shaped (variables, ...).

        Examples
        --------
        >>> import eno
        >>> eno.Euler(gamma=1.5).to_conserved((2, 3, 1)).tolist()  # density, velocity, pressure
        [2.0, 6.0, 11.0]
        """
        return self._conserved(self._stack("primitive", primitive))

    def to_primitive(self, conserved: Any) -> Array:
        """Convert conserved states to primitive ones.

        Parameters
        ----------
        conserved : array_like
            One state, or many shaped (variables, ...), such as a solution's `state`.

        Returns
        -------
        ndarray
            The primitive variables, shaped (variables, ...).

        Examples
        --------
        >>> import eno
        >>> eno.Euler(gamma=1.5).to_primitive((2, 6, 11)).tolist()  # density, momentum, energy
        [2.0, 3.0, 1.0]
        """
        return self._primitive(self._stack("conserved", conserved))

    def _conserved(self, primitive: Array) -> Array:
        """Convert in place, which keeps large grids small."""
        return primitive

    def _primitive(self, conserved: Array) -> Array:
        """Convert in place."""
        return conserved

    def _convert_traced(self, name: str, states: Any, auxiliary: Any) -> Any:
        """The conversion of this name, on stand-ins shaped (rows, points)."""
        return (self._primitive if name == "to_primitive" else self._conserved)(states)

    @property
    def _tracers(self) -> tuple[str, ...]:
        """The last of the variables, which the compiled law knows nothing of."""
        return ()

    @property
    def _diffusivities(self) -> tuple[float, ...]:
        """Of each variable, or a gas's viscosity. It is empty if nothing diffuses."""
        return ()

    def _without_tracers(self) -> Equation:
        return self

    @property
    def _has_auxiliary(self) -> bool:
        """Whether the compiled law's states have further rows: a bed, or coefficients."""
        return False

    def _auxiliary_at(self, points: Sequence[Array]) -> Array:
        return np.empty((0, *np.shape(points[0])))

    def _given(self, auxiliary: Callable[[], Array]) -> Equation:
        """A copy that converts states at places whose auxiliary rows it can ask for."""
        if not self._has_auxiliary:
            return self
        placed = copy(self)
        settle(placed, _auxiliary=auxiliary)
        return placed

    def _at(self, points: Sequence[Array]) -> Equation:
        return self._given(lambda: self._auxiliary_at(points))

    def _adapt(self, solver: RiemannSolver) -> RiemannSolver:
        """A Riemann solver that copes with a jump in the auxiliary rows."""
        return solver

    def _still_rows(self, law: Law, states: Array) -> list[int]:
        """The variables that have no flux, if the law's default solver would spread them."""
        return []

    @abstractmethod
    def _names(self, dims: int) -> tuple[str, ...]:
        """The primitive variables. Raises if the equation does not suit the dimension."""

    @abstractmethod
    def _dims_of(self, state: Any) -> int:
        """The dimension that a state implies where there is no grid."""

    def _fields(self, dims: int) -> tuple[str, ...]:
        return self._names(dims)

    def _stored_fields(self, dims: int) -> tuple[str, ...]:
        """Those that a result file holds for each frame."""
        return self._names(dims)

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        row = self._names(state.ndim - 1).index(name)
        return np.array(self._primitive(state.copy())[row])

    def _entropy(self, states: Array) -> Array | None:
        """A convex function of the state that only shocks destroy, if one is known."""
        return states[0] ** 2 / 2 if len(states) == 1 else None

    @abstractmethod
    def _law(self, dims: int) -> Law: ...

    def _law_for(self, dims: int, states: Callable[[], Array]) -> Law:
        """`_law`, for one that must learn its scales from the states that it will meet."""
        return self._law(dims)

    def _critical_points(self, law: Law) -> CriticalPointTable | None:
        return None

    def _examine(self, states: Array, place: Callable[[int], str]) -> None:
        """Raises if the law's own functions do not work on these initial states."""

    def _fault(self, law: Law, states: Array) -> tuple[int, str] | None:
        """The first of these states at which those functions fail, and how."""
        return None

    @property
    def _velocity_field(self) -> VelocityField | None:
        """A velocity of advection that varies in space."""
        return None

    def _on_curves(self, law: Law, states: Callable[[], Array]) -> tuple[Law, VelocityField | None]:
        """For a curvilinear grid: a law that is the same in every frame, and the velocity field,
        if any, that multiplies its flux."""
        if not _is_isotropic(law, some_of(states())):
            needs = (
                "the same flux along x and y"
                if law.variables == 1
                else "a vector= that turns with the frame"
            )
            raise ValueError(
                f"on a curvilinear grid a law must be the same in every direction, with {needs}; "
                f"{self} is not"
            )
        return law, VelocityField(lambda x, y: (1.0, 1.0)) if law.variables == 1 else None

    def _steady_speeds(self, grid: BaseGrid) -> list[Any]:
        """Along each axis, a speed that the step must allow for whatever the state."""
        return [0.0] * grid._dims

    def _ranges(
        self, kind: str, states: Array, extremes: Array, law: Law, axis: int
    ) -> tuple[Array, bool]:
        """Each field's range, and whether that is in the field's local unit.

        `extremes` holds each conserved variable's own, and `states` some whole ones.
        """
        return np.ptp(
            self._primitive(states.copy()) if kind == "primitive" else extremes, axis=1
        ), False

    def _variables(self, kind: str, law: Law) -> Variables:
        return conserved.Conserved(law.variables)

    @abstractmethod
    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution: ...

    def _stack(
        self, what: str, value: Any, shape: tuple[int, ...] | None = None, dims: int | None = None
    ) -> Array:
        """A new array shaped (variables, *shape), from any mix of numbers and arrays."""
        names = self._names(dims or self._dims_of(value))
        parts = [real_array(what, part) for part in _split(what, value, names, shape)]
        shapes = [part.shape for part in parts]
        if shape is None:
            shape = max(shapes, key=lambda found: (len(found), np.prod(found)))
        result = np.empty((len(names), *shape))
        for row, part in enumerate(parts):
            # NumPy would spread a row over a 2D grid along the axis that happens to fit.
            if part.size != 1 and not (
                part.ndim == len(shape)
                and all(n in (1, m) for n, m in zip(part.shape, shape, strict=True))
            ):
                raise ValueError(f"{what}: {names[row]} must have shape {shape}, not {part.shape}")
            result[row] = part.item() if part.size == 1 else part
        return result

    def _check_side(self, what: str, primitive: Array, dims: int, where: Mask | None) -> None:
        """Of a Riemann problem."""
        self._check(what, primitive, dims, where)

    def _check(
        self,
        what: str,
        primitive: Array,
        dims: int,
        where: Mask | None = None,
        locate: Locate = tuple,
    ) -> None:
        """Refuse NaN, infinity and what must be positive but is not."""
        for name, values in zip(self._names(dims), primitive, strict=True):
            good = np.isfinite(values)
            if name in self._positive:
                good &= values > 0
            if name in self._non_negative:
                good &= values >= 0
            if where is not None:
                good |= ~where
            if not good.all():
                first = first_index(~good)
                index = locate(first)
                needed = "positive and finite" if name in self._positive else "finite"
                needed = "finite and not negative" if name in self._non_negative else needed
                place = f" at index {index}" if index else ""
                raise StateError(
                    f"{what}: {name} must be {needed}, but is {values[first]:g}{place}", index
                )


def spread_indices(count: int) -> NDArray[np.int_]:
    """At most a thousand, evenly spread."""
    return np.linspace(0, count - 1, min(count, 1000)).astype(int)


def some_of(states: Array) -> Array:
    return np.ascontiguousarray(states[:, spread_indices(states.shape[1])])


def near(states: Array) -> Array:
    """States at which to try a law. A fluid at rest would pass any test too easily."""
    noise = np.random.default_rng(0).uniform(0, 0.01, states.shape)
    return states + noise * np.where(states == 0, np.abs(states).max() or 1.0, states)


def _is_isotropic(law: Law, states: Array) -> bool:
    states = near(states)
    along_x, along_y = (law.evaluate(axis, states)[0] for axis in (0, 1))
    if law.variables == 1:
        found, expected = along_x, along_y
    elif law.momentum < 0:
        return False
    else:
        turn, vector = np.eye(law.rows), slice(law.momentum, law.momentum + 2)
        turn[vector, vector] = [[0.6, 0.8], [-0.8, 0.6]]
        found = turn[: law.variables, : law.variables].T @ law.evaluate(0, turn @ states)[0]
        expected = 0.6 * along_x + 0.8 * along_y
    sizes = np.nan_to_num(np.abs(along_x) + np.abs(along_y)).max(axis=1, keepdims=True)
    return not (np.abs(found - expected) > 1e-9 * sizes).any()


def _split(what: str, value: Any, names: tuple[str, ...], shape: tuple[int, ...] | None) -> Any:
    """One entry for each variable. A scalar law's values need no outer list."""
    listed = isinstance(value, list | tuple) or np.ndim(value) > 0
    if len(names) == 1:
        is_bare = isinstance(value, np.ndarray) and value.shape == shape
        if listed and len(value) == 1 and not is_bare:
            return value
        if shape is not None and isinstance(value, tuple) and len(value) not in shape[:1]:
            raise ValueError(f"{what} needs one value, {names[0]}, but has {len(value)}")
        return [value]
    if not listed or len(value) != len(names):
        found = f"has {len(value)}" if listed else f"is {value!r}"
        raise ValueError(f"{what} needs {len(names)} values ({', '.join(names)}), but {found}")
    return value
