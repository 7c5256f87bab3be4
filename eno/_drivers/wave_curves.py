"""The curves of a Riemann problem: paths in the x-t plane, and wave curves among the states."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .._core.checks import Array
from .._physics.equations.base import Equation, RiemannSolution
from .._physics.equations.euler import Euler
from .._physics.equations.fluid import Fluid

Curve = tuple[str, Array, bool]  # a kind, its primitive states, and whether the solution uses it

_POINTS = 100  # of a fan, or of a part of a wave curve
_STEPS = 400  # of a path
_PATHS = 12  # on each side of the jump, as far as the picture goes


def rays(solutions: list[RiemannSolution], extent: float) -> Array:
    """Values of x / t that resolve every fan, with one close on either side of every edge."""
    parts = [np.array([-extent, extent])]
    for _, (first, last) in (wave for solution in solutions for wave in solution.waves):
        parts.append(np.add.outer([first, last], [-1e-9 * extent, 1e-9 * extent]).ravel())
        parts.append(np.linspace(first, last, _POINTS * (last > first))[1:-1])
    return np.unique(np.concatenate(parts))


def flux_and_speeds(equation: Equation, primitive: Array) -> Array:
    """Along x, shaped (2, variables, points), less any tracers. A vacuum's speeds are NaN."""
    states = np.ascontiguousarray(equation._conserved(primitive.copy()))
    law = equation._law_for(equation._dims_of(primitive[:, 0]), lambda: states)
    found = law.evaluate(0, states)
    if isinstance(equation, Fluid):
        found[1][:, primitive[0] <= 0] = np.nan
    return found


def family_speeds(equation: Equation, primitive: Array) -> Array:
    """A row for each family of characteristics. A fluid's shear waves go with its contact."""
    speeds: Array = flux_and_speeds(equation, primitive)[1]
    return speeds[[0, 1, -1]] if isinstance(equation, Fluid) and len(speeds) > 3 else speeds


def paths(solution: RiemannSolution, at: Array, speeds: Array, extent: float) -> list[Array]:
    """The curves dx/dt = speed(x / t) from t = 0 to 1, each shaped (points, 2).

    `speeds` are given on the rays `at`. A curve ends at a jump that it runs into from both sides.
    """
    known = np.isfinite(speeds)
    speeds = np.where(known, speeds, at)  # so that a path keeps to the edge of a vacuum
    reach = extent + np.abs(speeds).max()
    starts = np.arange(0.5, min(_PATHS * reach / extent, 100 * _PATHS)) * extent / _PATHS
    x = [np.concatenate([-starts[::-1]] * int(known[0]) + [starts] * int(known[-1]) + [[]])]
    t = np.linspace(0, 1, _STEPS + 1)
    for middle in (t[1:] + t[:-1]) / 2:  # the midpoint rule
        half = x[-1] + np.interp(x[-1] / middle, at, speeds) / (2 * _STEPS)
        x.append(x[-1] + np.interp(half / middle, at, speeds) / _STEPS)
    lines = np.stack(np.broadcast_arrays(np.transpose(x), t), axis=-1)

    ends, slack = np.full(len(lines), t.size), 1e-6 * extent
    for _, (speed, last) in solution.waves:
        before, after = np.interp([speed - slack, speed + slack], at, speeds)
        if (
            speed == last
            and before - after > 100 * slack
            and after - 9 * slack < speed < before + 9 * slack
        ):
            gaps = np.sign(lines[:, :1, 0]) * (lines[..., 0] - speed * t)
            hits = gaps < (before - after) / _STEPS
            ends = np.minimum(ends, np.where(hits.any(axis=1), hits.argmax(axis=1) + 1, t.size))
    return [line[:end] for line, end in zip(lines, ends, strict=True)]


def wave_curves(equation: Equation, solution: RiemannSolution) -> list[Curve]:
    """Of an exact solution."""
    if isinstance(equation, Fluid):
        return _fluid_curves(equation, solution)
    curves = []
    for wave, (before, after) in zip(solution.waves, pairwise(solution.states), strict=True):
        count = _POINTS if wave.kind == "rarefaction" else 2
        curves.append((wave.kind, np.linspace(before, after, count).T, True))
        if before.size > 1:  # the line of a linear system's eigenvector
            curves.append(
                (
                    wave.kind,
                    np.column_stack([9 * before - 8 * after, 9 * after - 8 * before]),
                    False,
                )
            )
    return curves


def states_around(equation: Equation, states: Array) -> Array:
    """Of a scalar law: from one outer state to the other, and a little beyond if the law allows."""
    margin = 0.3 * (np.ptp(states) or np.abs(states).max() or 1)
    between, wide = (
        np.linspace(states.min() - x, states.max() + x, 2 * _POINTS)[None] for x in (0, margin)
    )
    law = equation._law_for(equation._dims_of(states[:, 0]), lambda: between)
    return between if equation._fault(law, wide) else wide


def load_row(equation: Fluid, state: Array) -> int:
    """That of the pressure, or of the depth."""
    return len(equation._flow(state)) - 1 if isinstance(equation, Euler) else 0


def _fluid_curves(equation: Fluid, solution: RiemannSolution) -> list[Curve]:
    """All that one wave can join to the left state, and to the right one.

    Those are the states on a piston, so the exact solver finds them: a piston is a mirror.
    """
    states, curves = np.transpose(solution.states), []
    load = load_row(equation, states[:, 0])
    sound = np.nanmax(np.abs(family_speeds(equation, states) - states[1]), initial=0)
    for outer, star, sense in ((0, 1, 1), (-1, -2, -1)):
        state, used = states[:, outer], states[1, star] - states[1, outer]
        if state[0] == 0:
            continue
        for kind, direction in (("shock", -sense), ("rarefaction", sense)):
            reach = direction * (2 * np.ptp(states[1]) + sound)
            parts = [(0.0, reach, False)]
            if used * direction > 0:
                parts = [(0.0, used, True), (used, reach, False)]
            for first, last, is_used in parts:
                pistons = state[1] + np.linspace(first, last, _POINTS // 2)
                found = np.transpose([_on_piston(equation, state, u, sense) for u in pistons])
                curves.append((kind, found, is_used))
    if len(solution.waves) == 3 and states[load, 1] > 0:
        curves.append(("contact", states[:, 1:3], True))
    return curves


def _on_piston(equation: Fluid, state: Array, velocity: float, sense: int) -> Array:
    """`sense` is 1 if the fluid is on the piston's left."""
    image = state.copy()
    image[1] = 2 * velocity - state[1]
    return equation._solve_riemann(*(state, image)[::sense]).states[::sense][1]
