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
from .._core.checks import (
    Array,
    accepts,
    are_equal,
    first_index,
    frozen,
    instance,
    number,
    on_arrays,
    one_of,
    settle,
)
from .._core.memory import check_fits
from .._core.tiles import Cut
from .._core.values import public, without_caches
from .._grids.base import AXES, BaseGrid, side_name, slabs
from .._grids.cuts import make_cut
from .averages import in_cells, level_cells, level_shores, with_wet_parts
from .boundaries import (
    WALL_MARKS,
    Boundary,
    Faces,
    Joined,
    NoSlip,
    Outflow,
    Periodic,
    Sides,
    Wall,
    pieces_of,
    sides_of,
)
from .equations.base import Equation, spread_indices
from .equations.critical_points import inflections_between
from .equations.navier_stokes import NavierStokes
from .terms import UserSource


class Typical(NamedTuple):
    """Stands for the initial data wherever a scale is needed, and is the same on every rank."""

    states: Array  # (the compiled law's rows, points): an even spread, and each row's extremes
    cells: NDArray[np.int_]  # their flat indices
    steady_speeds: list[float]  # the largest along each axis
    tracers: Array = np.empty((0, 0))  # their fractions; the first release's pickles have none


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
    """An equation on a grid, with its initial and boundary conditions.

    It is the physics of a run, and holds nothing of the numerics::

        q_t + div F(q) = source(q, x, t) + stiff_source(q, x, t),    0 <= t <= t_end

    It is immutable, and `dataclasses.replace` makes a changed copy. Its functions get arrays of
    coordinates, and may return a mix of numbers and arrays. They may be called on part of the grid,
    so each point's value must depend on that point alone.

    Parameters
    ----------
    equation : Euler, ShallowWater, ConservationLaw or another equation
        The conservation law, which takes its dimension from the grid.
    grid : Grid or CurvilinearGrid
        The cells.
    initial : sequence of float, function(*x) or array_like
        The primitive state at t = 0: one for all cells, a function that returns it, or an array
        shaped ``(variables, *grid.shape)``. Finite volumes average a function's conserved form over
        each cell, and finite differences sample it at the centres.
    boundary : Wall, Outflow or another boundary, or dict
        One for all sides, or a dict keyed "x", "xmin", "ymax" and so on, in which a side's own key
        overrides its axis's. The key "solid" is for the walls of solid cells: they are a `Wall` by
        default, but a `NoSlip` for `NavierStokes`.
    t_end : float
        The time to which `solve` runs.
    source : function(state, *x, t), optional
        The rate of change of each conserved variable, from the conserved values at points. It is
        stepped explicitly.
    exact : function(*x, t), optional
        The primitive solution, for errors and plots.
    stiff_source : function(state, *x, t), optional
        As `source`, but solved implicitly at each point, so that it never limits the step.

    Raises
    ------
    ValueError
        If the parts do not fit each other, or the initial state is not physical. The message names
        the variable and the cell.

    See Also
    --------
    solve : Runs a problem.
    problems : Test problems from the literature.

    Examples
    --------
    A burst of pressure in a closed tube, which keeps its mass:

    >>> import eno
    >>> tube = eno.Problem(
    ...     eno.Euler(),
    ...     eno.Grid((0, 1), cells=50),
    ...     initial=lambda x: (1, 0, 1 + (x < 0.2)),  # density, velocity, pressure
    ...     boundary=eno.Wall(),
    ...     t_end=0.5,
    ... )
    >>> round(float(eno.solve(tube)["density"].mean()), 9)
    1.0

    The same tube, open at one end:

    >>> from dataclasses import replace
    >>> opened = replace(tube, boundary={"xmin": eno.Wall(), "xmax": eno.Outflow()})

    A fast relaxation toward u = 0.5, in steps as long as those of the waves:

    >>> decay = eno.Problem(
    ...     eno.Burgers(), eno.Grid((0, 1), cells=20), 1.0, eno.Periodic(), t_end=0.2,
    ...     stiff_source=lambda u, x, t: -1e6 * (u - 0.5),
    ... )
    >>> round(float(eno.solve(decay)["u"].max()), 9)
    0.5
    """

    equation: Equation
    grid: BaseGrid
    initial: Any
    boundary: Boundary | Mapping[str, Boundary]
    t_end: float
    source: Callable[..., Any] | None = None
    exact: Callable[..., Any] | None = None
    stiff_source: Callable[..., Any] | None = field(default=None, kw_only=True)
    _recipe: Recipe | None = field(default=None, kw_only=True)

    _parent: ClassVar[Problem | None] = None
    _joins_cuts: ClassVar[bool] = True
    _owned: ClassVar[tuple[slice, ...]] = ()

    def __post_init__(self) -> None:
        instance("equation", self.equation, Equation, "an equation such as eno.Euler()")
        instance("grid", self.grid, BaseGrid, "an eno.Grid or an eno.CurvilinearGrid")
        self._check_fits()
        settle(self, t_end=number("t_end", self.t_end, at_least=0))
        self._settle_boundary()
        self._check_bed()
        self._settle_initial()
        self._examine_law()
        self._first_inflows()
        self._source_term, self._stiff_term  # noqa: B018, which checks their functions
        if potential := getattr(self.equation, "potential", None):
            accepts("potential", potential, self._axes)
        if self.exact is not None:
            accepts("exact", self.exact, [*self._axes, "t"])

    def _check_fits(self, ranks: tuple[int, int] | None = None, frames: int = 0) -> None:
        check_fits(self.grid.shape, self._variables, self.grid._metric_size, ranks, frames)

    def _freeze_boundary(self) -> None:
        if isinstance(self.boundary, Mapping):
            settle(self, boundary=_FrozenDict(self.boundary))

    def _settle_boundary(self) -> None:
        self._freeze_boundary()
        for axis, periodic in enumerate(self._periodic):
            if periodic:
                self.grid._check_periodic(axis)
        for faces, piece in self._pieces():
            piece._rule(self.equation, faces)
        if isinstance(self._on_solids, NoSlip):
            self._on_solids._energy_at(self.equation, [x.flat[:0] for x in self.grid.centers])
        lacked = {
            "gravity": getattr(self.equation, "potential", None),
            "a bed or coefficients": self.equation._has_auxiliary,
            "a geometry": self.grid._section,
        }
        for name in (k for k, given in lacked.items() if self._cuts and given):
            raise ValueError(f"a WakeCut does not work with {name}")

    @property
    def _on_solids(self) -> Boundary:
        sides = self._whole.boundary
        default = NoSlip() if isinstance(self.equation, NavierStokes) else Wall()
        given = {k.lower(): x for k, x in sides.items()} if isinstance(sides, Mapping) else {}
        return given.get("solid", default)

    @cached_property
    def _cuts(self) -> list[Cut]:
        pieces, cuts = list(self._pieces()), []
        for faces in (faces for faces, piece in pieces if isinstance(piece, Joined)):
            is_open = np.zeros_like(faces.where)
            for other, piece in pieces:
                if other[1:3] == faces[1:3] and piece._mark() == Mark.OUTFLOW:
                    is_open |= other.where
            cuts.append(make_cut(*faces, is_open))
        return cuts

    def _uncut(self) -> Problem:
        """With open sides for its wake cuts, so that values near them are found from one side."""
        return Problem._unchecked(**self._arguments(), _parent=self._whole, _joins_cuts=False)

    @property
    def _bed(self) -> Any:
        return getattr(self.equation, "bed", None)

    def _check_bed(self) -> None:
        if np.ndim(self._bed) and self._bed.shape != self.grid.shape:
            raise ValueError(
                f"the bed must have the grid's shape, {self.grid.shape}, not {self._bed.shape}"
            )

    def _pieces(self) -> Iterator[tuple[Faces, Boundary]]:
        """Each plain boundary, after its faces."""
        for axis, pair in enumerate(self._sides):
            for end, side in enumerate(pair):
                for faces, piece in pieces_of(side, self.grid, axis, end):
                    is_open = isinstance(piece, Joined) and not (
                        self._joins_cuts and faces.where.size == self._whole.grid.shape[1 - axis]
                    )
                    yield faces, Outflow() if is_open else piece

    def _first_inflows(self) -> list[Array]:
        """The conserved states at the centres of each inflow's faces, at the start."""
        centers = [((0.0,) * (self.grid._dims - 1), 0.0)]
        found = []
        for faces, piece in self._pieces():
            if outside := piece._outside(self.equation, faces, centers):
                inside = self._beside(faces.axis, faces.end) if outside.read_inside else None
                found.append(outside.at(0.0, inside)[0][:, faces.where])
        return found

    def _beside(self, axis: int, end: int) -> Array:
        """The initial states in the cells along a side, shaped (1, variables, *faces)."""
        index = [r[-end:][:1] if k == axis else r for k, r in enumerate(self.grid._index)]
        return np.moveaxis(self._whole._part(index)._initial_state(False), axis + 1, 0)

    @property
    def _source_term(self) -> UserSource | None:
        if self.source is None:
            return None
        return UserSource(self.source, self.equation, self.grid._dims)

    @property
    def _stiff_term(self) -> UserSource | None:
        if self.stiff_source is None:
            return None
        return UserSource(self.stiff_source, self.equation, self.grid._dims, "stiff_source")

    @property
    def _spare_halo(self) -> int:
        """Cells beyond a stencil on which its coefficients depend."""
        for_terms = 5 if self.equation._diffusivities else 2 * self.equation._has_auxiliary
        return self.grid._spare_halo + for_terms

    @property
    def _corrections(self) -> list[Callable[[Array], None]]:
        """What a named problem does to each step's result, in place."""
        return []

    def _inflections(self) -> list[float]:
        """Those of a scalar law's flux, between the states that the run starts with."""
        if len(self._typical.states) > 1:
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
            if not self.equation._has_auxiliary:  # or else in each cell, with its own
                self.equation._check("initial", state, self.grid._dims)
            settle(self, initial=tuple(state.tolist()) if state.size > 1 else state.item())
        else:
            settle(self, initial=frozen(self._primitives("initial", self.initial)))

    def _examine_law(self) -> None:
        typical = self._typical
        law = self.equation._law_for(self.grid._dims, lambda: typical.states)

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
        count = len(self.equation._tracers)
        for index in slabs(self.grid.shape):
            part = self._part(index)
            speeds = np.maximum(speeds, list(map(np.max, self.equation._steady_speeds(part.grid))))
            state = part._initial_state(averaged=False)
            amounts = state[len(state) - count :]
            fractions = np.divide(amounts, state[0], out=np.nan * amounts, where=state[0] > 0)
            states = np.concatenate([part._for_law(state, part._auxiliary(False)), fractions])
            states = states.reshape(len(states), -1)
            if (fluid := np.flatnonzero(~part.grid.solid)).size:
                states = states[:, fluid]
                extremes = [np.fmin(sign * states, np.inf).argmin(axis=1) for sign in (1, -1)]
                chosen = np.unique(np.concatenate([spread_indices(fluid.size), *extremes]))
                columns.append(states[:, chosen])
                cells.append(fluid[chosen] + index[0].start * math.prod(self.grid.shape[1:]))
        states, tracers = np.split(np.hstack(columns), [len(columns[0]) - count])
        return Typical(np.ascontiguousarray(states), np.hstack(cells), speeds.tolist(), tracers)

    def _for_law(self, states: Array, auxiliary: Array) -> Array:
        """Conserved states as the compiled law takes them."""
        own = states[: self._variables - len(self.equation._tracers)]
        return np.concatenate([own, auxiliary]) if len(auxiliary) else own

    @cached_property
    def _auxiliaries(self) -> dict[bool, Array]:
        return {}

    def _auxiliary(self, averaged: bool) -> Array:
        """The bed or the coefficients in each cell, shaped (rows, *cells)."""
        grid, equation = self.grid, self.equation
        if not equation._has_auxiliary:
            return np.empty((0, *grid.shape))
        if np.ndim(self._bed):
            return np.asarray(self._bed[np.ix_(*grid._wrapped_index)][None])
        averaged = averaged and not self._whole._is_level_at_centres
        if averaged not in self._auxiliaries:
            self._auxiliaries[averaged] = frozen(self._sample_auxiliary(averaged))
        return self._auxiliaries[averaged]

    def _sample_auxiliary(self, averaged: bool) -> Array:
        grid = self.grid
        with np.errstate(invalid="ignore"):
            values = in_cells(grid, self.equation._auxiliary_at, averaged)
        if (broken := ~np.isfinite(values).all(axis=0) & ~grid.solid).any():
            name = "a coefficient" if self._bed is None else "the bed"
            raise ValueError(f"{name} is not finite in cell {grid._locate(first_index(broken))}")
        return np.where(np.isfinite(values), values, 1.0)

    @cached_property
    def _is_level_at_centres(self) -> bool:
        """Whether an array of depths is a lake over the bed's values at the centres."""
        if self._bed is None or not isinstance(self.initial, np.ndarray):
            return False
        depth = np.where(self.grid.solid, 0, self.initial[0])
        counts = [level_cells(depth, self._sample_auxiliary(mean)[0]) for mean in (False, True)]
        return counts[0] > counts[1]

    def _equation_in_cells(self, averaged: bool) -> Equation:
        return self.equation._given(lambda: self._auxiliary(averaged))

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

    def _primitives(
        self, what: str, value: Any, check: bool = True, placed: Equation | None = None
    ) -> Array:
        """A state for every cell. Where a solid cell's is of no use, it gets ones."""
        grid = self.grid
        primitive = self.equation._stack(what, value, grid.shape, grid._dims)
        if check:
            placed = placed or self._equation_in_cells(False)
            placed._check(what, primitive, grid._dims, grid._fluid, grid._locate)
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
            slabs = [
                self._whole._part(index)._discretise(what, function, averaged, check)
                for index in parts
            ]
            return np.concatenate(slabs, axis=1)
        has_shores = averaged and callable(self._bed)

        def conserved(points: Sequence[Array]) -> Array:
            placed = self.equation._at(points)
            value = on_arrays(what, function, *points)
            states = placed._conserved(self._primitives(what, value, check, placed))
            if has_shores:
                return with_wet_parts(states, np.nan_to_num(placed._auxiliary_at(points)[0]))
            return states

        states = in_cells(self.grid, conserved, averaged)
        return level_shores(states) if has_shores else states

    def _initial_state(self, averaged: bool) -> Array:
        if callable(self.initial):
            function = accepts("initial", self.initial, self._axes)
            return self._discretise("initial", function, averaged)
        primitive = self._primitives("initial", self.initial)
        return self._equation_in_cells(False)._conserved(primitive)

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
        changes = {k: x for k, x in self._arguments().items() if not are_equal(x, made[k])}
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
        vars(self).pop("_typical", None)
        self._freeze_boundary()

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        assert isinstance(other, Problem)
        return all(map(are_equal, self._arguments().values(), other._arguments().values()))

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


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {value.shape}>"
    if callable(value):
        function = getattr(value, "func", value)
        return f"<function {getattr(function, '__name__', type(function).__name__).strip('<>_')}>"
    return repr(value)
