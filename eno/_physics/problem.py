"""The physics of a run."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._compiled.tiling import Mark
from .._core.checks import Array, accepts, frozen, instance, number, one_of, settle
from .._core.memory import check_fits
from .._core.quadrature import Index, gauss_rule
from .._core.values import public, without_caches
from .._grids.base import AXES, BaseGrid, side_name, slabs
from .boundaries import WALL_MARKS, Boundary, Faces, Outflow, Periodic, Sides, pieces_of, sides_of
from .equations.base import Equation, spread_indices
from .equations.critical_points import inflections_between
from .terms import Term, UserSource

# Gauss points along each axis of a cell: even, so that a jump through the centre counts half.
_POINTS = 4
_POINTS_1D = 32  # cheap there, and it resolves a jump inside a cell to a few per cent


class Typical(NamedTuple):
    """Stands for the initial data wherever a scale is needed, and is the same on every rank."""

    states: Array  # (variables, points): an even spread, and each variable's extremes
    cells: NDArray[np.int_]  # their flat indices
    steady_speeds: list[float]  # the largest along each axis


@dataclass(frozen=True, eq=False)
class Recipe:
    """The call that made a named problem, and what that gave. It unpickles as the problem."""

    call: Callable[[], Problem]
    kind: type
    arguments: Mapping[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.call, ()


@public
@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """An equation, a grid, and the initial and boundary conditions.

    Parameters
    ----------
    equation : Equation
    grid : Grid or CurvilinearGrid
    initial : primitive state, function(*x), or array shaped (variables, *grid.shape)
        Finite volumes average a function's conserved form over each cell, and finite
        differences sample it at the centres.
    boundary : Boundary, or dict of them
        One for all sides, or keyed "x", "xmin", "ymax" and so on.
    t_end : float
    source : function(state, *x, t), optional
        The right-hand side of the law, from conserved values at points.
    exact : function(*x, t), optional
        The primitive solution, for errors and plots.
    """

    equation: Equation
    grid: BaseGrid
    initial: Any
    boundary: Boundary | Mapping[str, Boundary]
    t_end: float
    source: Callable[..., Any] | None = None
    exact: Callable[..., Any] | None = None
    _recipe: Recipe | None = field(default=None, kw_only=True)

    _parent: ClassVar[Problem | None] = None
    _owned: ClassVar[tuple[slice, ...]] = ()

    def __post_init__(self) -> None:
        instance("equation", self.equation, Equation, "an equation such as eno.Euler()")
        instance("grid", self.grid, BaseGrid, "an eno.Grid or an eno.CurvilinearGrid")
        self._check_fits()
        settle(self, t_end=number("t_end", self.t_end, at_least=0))
        self._settle_boundary()
        self._settle_initial()
        self._examine_law()
        self._terms  # noqa: B018, which checks their functions
        if self.exact is not None:
            accepts("exact", self.exact, [*self._axes, "t"])

    def _check_fits(self, ranks: int | None = None) -> None:
        check_fits(self.grid.shape, self._variables, self.grid._metric_size, ranks)

    def _freeze_boundary(self) -> None:
        if isinstance(self.boundary, Mapping):
            settle(self, boundary=_FrozenDict(self.boundary))

    def _settle_boundary(self) -> None:
        self._freeze_boundary()
        for axis, periodic in enumerate(self._periodic):
            if periodic:
                self.grid._check_periodic(axis)
        self._first_inflows()

    def _pieces(self) -> Iterator[tuple[Faces, Boundary]]:
        """Each plain boundary, after its faces."""
        for axis, pair in enumerate(self._sides):
            for end, side in enumerate(pair):
                yield from pieces_of(side, self.grid, axis, end)

    def _first_inflows(self) -> list[Array]:
        """The conserved states at the centres of each inflow's faces, at the start."""
        centers = [((0.0,) * (self.grid._dims - 1), 0.0)]
        return [
            outside.at(0.0)[0][:, faces.where]
            for faces, piece in self._pieces()
            if (outside := piece._outside(self.equation, faces, centers))
        ]

    @property
    def _terms(self) -> list[Term]:
        if self.source is None:
            return []
        return [UserSource(self.source, self.equation, self.grid._dims)]

    @property
    def _corrections(self) -> list[Callable[[Array], None]]:
        """What a named problem does to each step's result, in place."""
        return []

    def _inflections(self) -> list[float]:
        """Those of a scalar law's flux, between the states that the run starts with."""
        if self._variables > 1:
            return []
        states = np.hstack([self._typical.states, *self._first_inflows()])
        law = self.equation._law_for(self.grid._dims, lambda: self._typical.states)
        return inflections_between(law, states.min(), states.max())

    def _has_walls(self, marks: Sequence[Mark] = WALL_MARKS) -> bool:
        """Whether it has solid cells, or a side of these kinds."""
        walls = (piece._mark() in marks for _, piece in self._pieces())
        return self.grid._fluid is not None or any(walls)

    def _settle_initial(self) -> None:
        if callable(self.initial):
            return
        try:
            constant = np.ndim(self.initial) == 0 or np.shape(self.initial) == (self._variables,)
        except ValueError:  # numbers mixed with arrays
            constant = False
        if constant:
            state = self.equation._stack("initial", self.initial, (), self.grid._dims)
            self.equation._check("initial", state, self.grid._dims)
            settle(self, initial=tuple(state.tolist()) if state.size > 1 else state.item())
        else:
            settle(self, initial=frozen(self._primitives("initial", self.initial)))

    def _examine_law(self) -> None:
        typical, law = self._typical, self.equation._law(self.grid._dims)

        def place(point: int) -> str:
            cell = np.unravel_index(typical.cells[point], self.grid.shape)
            return f"initial, in cell {tuple(map(int, cell))}"

        self.equation._examine(typical.states, place)
        if law.variables > 1 and law.momentum < 0 and self._has_walls():
            raise ValueError(
                "a wall or a solid must know what to reflect: give the equation vector=, the name "
                "of the x component of its momentum or velocity"
            )

    @cached_property
    def _typical(self) -> Typical:
        if self._whole is not self:
            return self._whole._typical
        columns, cells, speeds = [], [], np.zeros(self.grid._dims)
        for index in slabs(self.grid.shape):
            part = self._part(index)
            speeds = np.maximum(speeds, list(map(np.max, self.equation._steady_speeds(part.grid))))
            states = part._initial_state(averaged=False).reshape(self._variables, -1)
            if (fluid := np.flatnonzero(~part.grid.solid)).size:
                states = states[:, fluid]
                extremes = (states.argmin(axis=1), states.argmax(axis=1))
                chosen = np.unique(np.concatenate([spread_indices(fluid.size), *extremes]))
                columns.append(states[:, chosen])
                cells.append(fluid[chosen] + index[0].start * math.prod(self.grid.shape[1:]))
        return Typical(np.ascontiguousarray(np.hstack(columns)), np.hstack(cells), speeds.tolist())

    @classmethod
    def _unchecked(cls, **values: Any) -> Problem:
        problem = cls.__new__(cls)
        settle(problem, **values)
        return problem

    def _part(self, index: Sequence[range], owned: tuple[slice, ...] = ()) -> Problem:
        """On some of the cells, of which only those `owned` are to be advanced. A cut is open."""
        grid = self.grid._part(index)
        if grid is self.grid:
            return self
        initial, boundary = self.initial, {}
        if isinstance(initial, np.ndarray):
            initial = initial[np.ix_(np.arange(len(initial)), *grid._wrapped_index)]
        for axis, (cells, size) in enumerate(zip(index, self.grid.shape, strict=True)):
            for end, side in enumerate(self._sides[axis]):
                is_outermost = cells.stop == size if end else cells.start == 0
                kept = is_outermost and not self._periodic[axis]
                boundary[side_name(axis, end)] = side if kept or cells == range(size) else Outflow()
        changes = {"grid": grid, "initial": initial, "boundary": _FrozenDict(boundary)}
        return Problem._unchecked(**self._arguments() | changes, _parent=self, _owned=owned)

    @property
    def _whole(self) -> Problem:
        return self._parent or self

    @property
    def _axes(self) -> str:
        return AXES[: self.grid._dims]

    @property
    def _variables(self) -> int:
        return len(self.equation._names(self.grid._dims))

    @property
    def _sides(self) -> Sides:
        return sides_of(self.boundary, self.grid._dims)

    @property
    def _periodic(self) -> tuple[bool, ...]:
        return tuple(isinstance(lower, Periodic) for lower, _ in self._sides)

    def _field_name(self, name: str | None) -> str:
        names = self.equation._fields(self.grid._dims)
        by_case = {known.lower(): known for known in names}
        return names[0] if name is None else by_case[one_of("field", name, by_case)]

    def _primitives(self, what: str, value: Any, check: bool = True) -> Array:
        """A state for every cell. Where a solid cell's is of no use, it gets ones."""
        grid = self.grid
        primitive = self.equation._stack(what, value, grid.shape, grid._dims)
        if check:
            self.equation._check(what, primitive, grid._dims, grid._fluid, grid._locate)
        if grid._fluid is not None:
            names, equation = self.equation._names(grid._dims), self.equation
            positive = [name in equation._positive + equation._non_negative for name in names]
            usable = np.isfinite(primitive).all(axis=0) & (primitive[positive] > 0).all(axis=0)
            primitive[:, grid.solid & ~usable] = 1.0
        return primitive

    def _discretise(
        self, what: str, function: Callable[..., Any], averaged: bool, check: bool = True
    ) -> Array:
        """The conserved form of a primitive function: cell averages, or values at the centres."""
        if len(parts := self.grid._slabs()) > 1:
            states = (
                self._whole._part(index)._discretise(what, function, averaged, check)
                for index in parts
            )
            return np.concatenate(list(states), axis=1)
        dims = self.grid._dims
        count = (_POINTS_1D if dims == 1 else _POINTS) if averaged else 1
        nodes = gauss_rule(count)[0]

        def conserved(index: Index) -> Array:
            points = self.grid._points([nodes[node] for node in index])
            return self.equation._conserved(self._primitives(what, function(*points), check))

        return self.grid._average(conserved, count)

    def _initial_state(self, averaged: bool) -> Array:
        if callable(self.initial):
            function = accepts("initial", self.initial, self._axes)
            return self._discretise("initial", function, averaged)
        return self.equation._conserved(self._primitives("initial", self.initial))

    def _exact_at(self, t: float) -> Callable[..., Any]:
        if self.exact is None:
            raise ValueError("the problem has no exact solution; give Problem one as exact=")
        exact = accepts("exact", self.exact, [*self._axes, "t"])
        return lambda *x: exact(*x, t)

    def _arguments(self) -> dict[str, Any]:
        return {x.name: getattr(self, x.name) for x in fields(self) if x.name != "_recipe"}

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A named problem is pickled as a call, since its own functions have no public names."""
        if self._recipe is None or self._recipe.kind is not type(self):
            return super().__reduce_ex__(protocol)
        made = self._recipe.arguments
        changes = {k: x for k, x in self._arguments().items() if not _are_equal(x, made[k])}
        return partial(replace, **changes), (self._recipe,)

    def __copy__(self) -> Problem:
        return self._unchecked(**vars(self))

    def __getstate__(self) -> dict[str, Any]:
        state = {k: x for k, x in without_caches(self).items() if k != "_recipe"}
        if isinstance(self.boundary, Mapping):
            state["boundary"] = dict(self.boundary)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._freeze_boundary()

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        assert isinstance(other, Problem)
        return all(map(_are_equal, self._arguments().values(), other._arguments().values()))

    def __hash__(self) -> int:
        return hash((self.equation, self.grid, self.t_end))

    def __repr__(self) -> str:
        values = self._arguments().items()
        listed = ", ".join(f"{name}={_brief(value)}" for name, value in values if value is not None)
        return f"Problem({listed})"


class _FrozenDict(Mapping[str, Boundary]):
    """Unlike a MappingProxyType, this pickles."""

    def __init__(self, items: Mapping[str, Boundary]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> Boundary:
        return self._items[key]

    def __iter__(self) -> Any:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


def _are_equal(a: Any, b: Any) -> bool:
    return a is b or bool(np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b)


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {value.shape}>"
    if callable(value):
        function = getattr(value, "func", value)
        return f"<function {getattr(function, '__name__', type(function).__name__).strip('<>_')}>"
    return repr(value)
