"""A conservation law from a user's flux."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import interface
from ..._compiled.law import MOST_VARIABLES
from ..._core.checks import Array, Mask, accepts, first_index, number, settle, spread_over
from ..._core.errors import StateError
from ..._core.values import public
from ..._tracing.pointwise import UserFunction, as_rows
from .base import Derivative, Locate, RiemannSolution, near
from .convex_hull import solve_scalar
from .critical_points import CriticalPointTable
from .matrix_law import MatrixLaw, variable_names, vector_row
from .solver_tables import (
    FOR_ANY_LAW,
    FOR_SCALARS,
    FOR_SYSTEMS,
    SolverChoice,
    SolverTable,
)
from .user_functions import LawBuilder, check_function, is_compiled

if TYPE_CHECKING:
    from ..._compiled.law import Law
    from ..._compiled.solver import RiemannSolver

_PER_AXIS = ("flux", "wave_speeds", "eigenvectors", "left_eigenvectors")


@public
@dataclass(frozen=True, repr=False)
class ConservationLaw(MatrixLaw):
    """Your own conservation law, from its fluxes.

    With one flux for each axis of the grid, it is::

        q_t + f(q)_x + g(q)_y + h(q)_z = diffusivity laplacian(q)

    The flux is enough, and what you leave out is derived from it. Each function takes conserved
    states shaped (variables, points), and returns an array or nested lists of arrays and numbers.
    In 2D or 3D, give the flux, the speeds and the eigenvectors as lists, with one function for each
    axis.

    Parameters
    ----------
    flux : function(q) or sequence of them
        The flux of each variable, shaped (variables, points).
    variables : int or sequence of str
        How many conserved variables there are, up to 16, or their names.
    wave_speeds : function(q) or sequence of them, optional
        The eigenvalues of the flux's Jacobian, shaped (waves, points).
    eigenvectors : function(q) or sequence of them, optional
        The right eigenvectors as columns, shaped (variables, waves, points), slowest wave first.
    left_eigenvectors : function(q) or sequence of them, optional
        The inverse of that matrix, which saves computing it.
    primitives : (names, to_primitive, to_conserved), optional
        The variables in which you give and read states, if those are not the conserved ones.
    admissible : function(q), optional
        True for each state that is physical. The safeguards keep a run within those.
    vector : str, optional
        The conserved variable that is the x component of what a wall reflects, such as a momentum;
        y and z follow it. A system needs it for walls and curvilinear grids.
    coefficients : function(*x), optional
        Returns one or more arrays that describe a medium, which may jump. Each function above then
        takes (q, a), with `a` shaped (coefficients, points).
    diffusivity : float or sequence of float, default 0
        The coefficient of the Laplacian, for all conserved variables or for each.

    See Also
    --------
    LinearSystem : For a flux that is a constant matrix times q.

    Notes
    -----
    A function must work on each point alone. It also gets states whose results are never used, and
    some of those are not physical: it should return NaN for them, and not raise.

    Functions in NumPy are traced, and run as vector code on threads. Once the law is in a problem,
    its repr names any that cannot be, and why. A ``scipy.LowLevelCallable`` may stand for any of
    them but the primitives'.

    The default Riemann solver is "exact" for a scalar law without coefficients, and otherwise
    "hll".

    Examples
    --------
    A dam breaks in shallow water, and the exact depth between its two waves is 1.454:

    >>> import eno
    >>> def flux(q):
    ...     h, hu = q
    ...     return hu, hu**2 / h + h**2 / 2
    >>> water, grid = eno.ConservationLaw(flux, ["h", "hu"]), eno.Grid((-1, 1), cells=40)
    >>> dam = eno.Problem(water, grid, lambda x: (1 + (x < 0), 0), eno.Outflow(), t_end=0.4)
    >>> round(float(eno.solve(dam)["h"][20]), 2)
    1.45

    A scalar law has an exact Riemann solution, even if its flux is not convex:

    >>> cubic = eno.ConservationLaw(lambda q: q**3, 1)
    >>> [wave.kind for wave in eno.riemann.solve(cubic, left=1, right=-1).waves]
    ['shock', 'rarefaction']

    Traffic on a road whose speed limit halves at x = 0:

    >>> road = eno.ConservationLaw(
    ...     lambda q, a: a * q * (1 - q), 1, coefficients=lambda x: 2 - (x > 0)
    ... )
    """

    flux: Any
    variables: Any
    _: KW_ONLY
    wave_speeds: Any = None
    eigenvectors: Any = None
    left_eigenvectors: Any = None
    primitives: Any = None
    admissible: Any = None
    vector: str | None = None
    coefficients: Any = None
    diffusivity: Any = 0.0

    _is_repairable = True

    def __post_init__(self) -> None:
        settle(self, variables=variable_names("variables", self.variables))
        if self.coefficients is not None and not callable(self.coefficients):
            raise TypeError(
                f"coefficients must be a function of the coordinates, not {self.coefficients!r}"
            )
        for name in _PER_AXIS:
            given = getattr(self, name)
            if given is None and name != "flux":
                continue
            listed = isinstance(given, Sequence) and not is_compiled(given)
            functions = tuple(given) if listed else (given,)
            for function in functions:
                check_function(name, function, self._has_auxiliary)
            settle(self, **{name: functions})
            if not 1 <= len(functions) == len(self.flux) <= 3:
                raise ValueError(
                    f"{name} needs one function for each of 1 to 3 axes, as many as the flux has, "
                    f"not {len(functions)}"
                )
        if self.left_eigenvectors and not self.eigenvectors:
            raise ValueError("left_eigenvectors need the eigenvectors that they are the inverse of")
        if self.admissible is not None:
            check_function("admissible", self.admissible, self._has_auxiliary)
        if self.primitives is not None:
            self._settle_primitives()
        vector_row(self.vector, self.variables, len(self.flux))
        self._settle_diffusivity()

    def _settle_diffusivity(self) -> None:
        is_listed = np.ndim(self.diffusivity) > 0
        given = self.diffusivity if is_listed else [self.diffusivity]
        values = tuple(number("diffusivity", x, at_least=0) for x in given)
        if is_listed and len(values) != len(self.variables):
            raise ValueError(
                f"diffusivity needs one number, or one for each of {self.variables}, not {values}"
            )
        settle(self, diffusivity=values if is_listed else values[0])

    @property
    def _diffusivities(self) -> tuple[float, ...]:
        values = np.broadcast_to(self.diffusivity, len(self.variables))
        return tuple(values.tolist()) if values.any() else ()

    def _settle_primitives(self) -> None:
        parts = tuple(self.primitives) if isinstance(self.primitives, Sequence) else ()
        if len(parts) != 3 or not all(map(callable, parts[1:])):
            raise TypeError("primitives must be (names, to_primitive, to_conserved)")
        names = variable_names("primitives", parts[0])
        if len(names) != len(self.variables):
            raise ValueError(
                f"{len(self.variables)} variables need as many primitives, not {names}"
            )
        for name, function in zip(("to_primitive", "to_conserved"), parts[1:], strict=True):
            if self._has_auxiliary:
                check_function(name, function, True)
        settle(self, primitives=(names, *parts[1:]))

    @property
    def _has_primitives(self) -> bool:
        return self.primitives is not None

    @property
    def _has_auxiliary(self) -> bool:
        return self.coefficients is not None

    def _auxiliary_at(self, points: Sequence[Array]) -> Array:
        if self.coefficients is None:
            return super()._auxiliary_at(points)
        function, shape = (
            accepts("coefficients", self.coefficients, "xyz"[: len(points)]),
            points[0].shape,
        )
        with np.errstate(all="ignore"):  # it may have no value in a solid, or past a side
            value = function(*map(np.array, points))
        listed = isinstance(value, list | tuple) or np.ndim(value) > len(shape)
        rows = [spread_over("a coefficient", row, shape) for row in (value if listed else [value])]
        if not 0 < len(rows) <= MOST_VARIABLES - len(self.variables):
            raise ValueError(
                f"coefficients must return from 1 to {MOST_VARIABLES - len(self.variables)} arrays "
                f"for this law, not {len(rows)}"
            )
        return np.array(rows)

    def _with_coefficients(self, states: Array) -> Array:
        """Shaped (rows, points)."""
        parts = [states]
        if self.coefficients is not None:
            if self._auxiliary is None:
                raise ValueError("this law's primitives depend on its coefficients at a place")
            parts.append(self._auxiliary())
        return np.vstack([part.reshape(len(part), -1) for part in parts])

    def _adapt(self, solver: RiemannSolver) -> RiemannSolver:
        return solver if self.coefficients is None else interface.Interface(solver)

    def _still_rows(self, law: Law, states: Array) -> list[int]:
        tried = np.hstack([states, near(states)])
        fluxes = np.hstack([law.evaluate(axis, tried)[0] for axis in range(law.dims)])
        return np.flatnonzero(~np.nan_to_num(fluxes).any(axis=1)).tolist() * (law.variables > 1)

    @property
    def _is_plain_scalar(self) -> bool:
        return len(self.variables) == 1 and self.coefficients is None

    @property
    def _default_solver(self) -> SolverChoice:  # type: ignore[override]
        return SolverChoice("exact" if self._is_plain_scalar else "hll")

    @property
    def _solvers(self) -> SolverTable:  # type: ignore[override]
        if len(self.variables) > 1:
            return FOR_SYSTEMS
        return FOR_SCALARS if self._is_plain_scalar else FOR_ANY_LAW

    def _names(self, dims: int) -> tuple[str, ...]:
        if dims != len(self.flux):
            raise ValueError(
                f"the grid is {dims}D, so the law needs one flux for each of {dims} axes, "
                f"but it has {len(self.flux)}"
            )
        return tuple(self.primitives[0] if self.primitives else self.variables)

    def _dims_of(self, state: Any) -> int:
        return len(self.flux)

    def _primitive(self, conserved: Array) -> Array:
        return self._convert("to_primitive", 1, conserved)

    def _conserved(self, primitive: Array) -> Array:
        return self._convert("to_conserved", 2, primitive)

    def _convert(self, name: str, part: int, states: Array) -> Array:
        if self.primitives is not None:
            function = UserFunction(name, self.primitives[part], (len(states),), len(states))
            points = self._with_coefficients(states)
            states[...] = function.gather(function.call(points), points.shape).reshape(states.shape)
        return states

    def _convert_traced(self, name: str, states: Any, auxiliary: Any) -> Any:
        if self.primitives is None:
            return states
        function = self.primitives[1 if name == "to_primitive" else 2]
        value = function(states, auxiliary) if len(auxiliary) else function(states)
        return as_rows(states.tracer, value, len(states))

    def _fields(self, dims: int) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._names(dims) + self.variables))

    def _field(self, name: str, state: Array, derivative: Derivative) -> Array:
        if name in self._names(len(self.flux)):
            return super()._field(name, state, derivative)
        return np.array(state[self.variables.index(name)])

    def _law(self, dims: int) -> Law:
        return self._law_for(dims, lambda: np.ones((len(self.variables), 1)))

    def _law_for(self, dims: int, states: Callable[[], Array], traces: bool = True) -> Law:
        typical = states()
        builder = LawBuilder(typical, *_natural_sizes(typical[: len(self.variables)]), traces)
        for axis in range(dims):
            given = {_title(name, axis, dims): getattr(self, name) for name in _PER_AXIS}
            builder.add_axis({title: each and each[axis] for title, each in given.items()})
        law = builder.law(self.admissible, vector_row(self.vector, self.variables, dims))
        if traces:
            self._route[:] = [str(builder.watch)]
        return law

    @cached_property
    def _route(self) -> list[str]:
        """How its functions ran when it was last given data."""
        return []

    def _critical_points(self, law: Law) -> CriticalPointTable | None:
        return CriticalPointTable(law) if law.rows == 1 else None

    def _check(
        self,
        what: str,
        primitive: Array,
        dims: int,
        where: Mask | None = None,
        locate: Locate = tuple,
    ) -> None:
        super()._check(what, primitive, dims, where, locate)
        if self.admissible is None and self.primitives is None:
            return
        states = self._with_coefficients(self._conserved(primitive.copy()))
        law = self._law_for(dims, lambda: np.ones((len(states), 1)), traces=False)
        faulty = law.faults(states).reshape(primitive.shape[1:]) != 0
        faulty &= True if where is None else where
        if faulty.any():
            index = first_index(faulty)
            place = f" at index {locate(index)}" if index else ""
            state = _listed(self._names(dims), np.moveaxis(primitive, 0, -1)[index])
            raise StateError(f"{what}: the state{place} is not admissible: {state}", locate(index))

    def _fault(self, law: Law, states: Array) -> tuple[int, str] | None:
        for axis in range(law.dims):
            flux, speeds = law.evaluate(axis, states)
            tests = [(flux, "flux", "is not finite")]
            if self.wave_speeds:
                tests.append((speeds, "wave_speeds", "are not finite"))
            elif law.variables == 1:
                tests.append((speeds, "flux", "has no derivative (give wave_speeds)"))
            else:
                tests.append((speeds, "flux", _NOT_HYPERBOLIC))
            for values, name, fault in tests:
                if (broken := ~np.isfinite(values).all(axis=0)).any():
                    (point,) = first_index(broken)
                    state = _listed(self.variables, states[: law.variables, point])
                    return point, f"the {_title(name, axis, law.dims)} {fault} at {state}"
        return None

    def _examine(self, states: Array, place: Callable[[int], str]) -> None:
        law = self._law_for(len(self.flux), lambda: states)
        if found := self._fault(law, states) or self._mismatch(law, states):
            raise ValueError(f"{place(found[0])}: {found[1]}")

    def _mismatch(self, law: Law, states: Array) -> tuple[int, str] | None:
        """Compare the given eigenvectors with the flux: L f' must be the speeds times L."""
        if not self.eigenvectors or law.variables == 1:
            return None
        size = law.variables
        sizes, floors = _natural_sizes(states[:size])
        steps = 1e-6 * np.maximum(np.abs(states[:size]), floors[:, None])
        for axis in range(law.dims):
            left, speeds = law.left_eigenvectors(axis, states), law.evaluate(axis, states)[1]
            columns = [
                (law.evaluate(axis, states + step)[0] - law.evaluate(axis, states - step)[0])
                / (2 * steps[k])
                for k, step in enumerate(np.eye(size, law.rows)[:, :, None] * steps[:, None])
            ]
            product = np.einsum("kjn,cjn->kcn", left, columns)
            miss = np.abs(product - speeds[:, None] * left) * sizes[:, None]
            bound = (np.abs(left) * sizes[:, None]).max(axis=1) * np.abs(speeds).max(axis=0)
            wrong = ~np.isfinite(left).all(axis=(0, 1)) | (miss.max(axis=1) > 0.01 * bound).any(0)
            wrong |= (np.diff(speeds, axis=0) < -1e-6 * np.abs(speeds).max(axis=0)).any(axis=0)
            if wrong.mean() > 0.5:  # a few may sit on a kink, or where eigenvectors merge
                (point,) = first_index(wrong)
                return point, (
                    f"the {_title('eigenvectors', axis, law.dims)} and wave speeds are not those "
                    "of the flux, slowest first, at "
                    + _listed(self.variables, states[:size, point])
                )
        return None

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        if len(self.variables) > 1 or self.primitives:
            raise ValueError(
                "a ConservationLaw has an exact Riemann solution only if it is scalar, and has no "
                "separate primitive"
            )
        states = np.linspace(left, right, 33).T.copy()
        evaluate = _AlongX(self, states)
        if found := self._fault(evaluate.law, states):
            raise ValueError(found[1])
        return solve_scalar(evaluate, left.item(), right.item(), np.abs(states).max() or 1.0)

    def __repr__(self) -> str:
        return f"ConservationLaw(<{len(self.flux)}D flux{''.join(self._route)}>, {self.variables})"


class _AlongX:
    """A scalar law's flux and speed at some states. Unlike its kernel, it pickles."""

    def __init__(self, equation: ConservationLaw, typical: Array) -> None:
        self._arguments = (equation, typical)
        self.law = equation._law_for(len(equation.flux), lambda: typical)

    def __call__(self, u: Array) -> Array:
        return self.law.evaluate(0, np.ascontiguousarray(u[None]))[:, 0]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments


_NOT_HYPERBOLIC = "is not hyperbolic (its Jacobian has complex eigenvalues, or is not finite)"


def _title(name: str, axis: int, dims: int) -> str:
    return name if dims == 1 else f"{name} along {'xyz'[axis]}"


def _listed(names: Sequence[str], state: Array) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in zip(names, state, strict=True))


def _natural_sizes(states: Array) -> tuple[Array, Array]:
    """Each variable's unit, and the least size by which to scale a difference of it.

    One that keeps its sign, like a density, is measured against itself. One that starts at zero,
    like a momentum, borrows the geometric mean of those.
    """
    sizes = np.abs(states).max(axis=1)
    signed = (states.min(axis=1) > 0) | (states.max(axis=1) < 0)
    known = sizes[signed] if signed.any() else sizes[sizes == sizes.max()]
    borrowed = np.exp(np.log(known).mean()) if known.all() else 1.0
    sizes = np.where(signed | (sizes > 1e-4 * borrowed), sizes, borrowed)
    return sizes, np.where(signed, 1e-3 * sizes, sizes)
