"""What the named problems share. Their functions live at module level, so that they pickle."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, ParamSpec

import numpy as np

from .. import riemann
from .._core.checks import Array, Mask, integer, number, settle
from .._core.values import exported_from
from .._grids.cartesian import Grid
from .._physics.boundaries import Outflow
from .._physics.equations.base import Equation, RiemannSolution
from .._physics.problem import Problem, Recipe

Cells = int | Sequence[int]
P = ParamSpec("P")


def named(make: Callable[P, Problem]) -> Callable[P, Problem]:
    """Marks a function of `eno.problems`. Its problems remember the call, for their pickles."""

    @wraps(make)
    def remembering(*arguments: P.args, **options: P.kwargs) -> Problem:
        problem = make(*arguments, **options)
        call = partial(remembering, *arguments, **options)
        settle(problem, _recipe=Recipe(call, type(problem), problem._arguments()))
        return problem

    return exported_from("eno.problems")(remembering)


def box(*bounds: tuple[float, float], cells: Cells, solid: Any = None) -> Grid:
    """A grid on which one number of cells means that many along x, and square cells."""
    if np.ndim(cells) == 0:
        count, lengths = integer("cells", cells, 1), np.diff(bounds).ravel()
        cells = [max(round(count * length / lengths[0]), 1) for length in lengths]
    return Grid(*bounds, cells=cells, solid=solid)


def either(where: Mask, inside: Sequence[Any], outside: Sequence[Any]) -> list[Array]:
    return [np.where(where, a, b) for a, b in zip(inside, outside, strict=True)]


def wrapped(x: Array, period: float) -> Array:
    """x, moved by whole periods to within half a period of zero."""
    return x - period * np.round(x / period)


def density_wave(amplitude: float, wavenumber: float) -> tuple[float, float]:
    """The checked options of a sine wave on a density of 1."""
    amplitude = number("amplitude", amplitude)
    if abs(amplitude) >= 1:
        raise ValueError(
            f"amplitude must be between -1 and 1 for the density to be positive, not {amplitude:g}"
        )
    return amplitude, number("wavenumber", wavenumber, at_least=0)


def riemann_problem(
    equation: Equation, left: Any, right: Any, grid: Grid, jump: float, t_end: float
) -> Problem:
    exact = partial(self_similar, riemann.solve(equation, left, right), jump)
    return Problem(equation, grid, partial(exact, t=0.0), Outflow(), t_end, exact=exact)


def self_similar(solution: RiemannSolution, jump: float, x: Array, t: float) -> Any:
    if t == 0:
        return either(x < jump, solution.states[0].tolist(), solution.states[-1].tolist())
    return solution.sample((x - jump) / t)
