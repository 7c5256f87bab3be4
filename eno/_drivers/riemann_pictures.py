"""Passes a Riemann problem's solution to the plots."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, boolean, integer, one_of
from .._physics.equations.base import Equation, RiemannSolution
from .._physics.equations.fluid import Fluid
from .._plots import sliders, waves
from .._plots.keywords import Keywords, Style, as_returned, field_names, panels
from .._schemes.names import _brief
from .._schemes.riemann_solvers import Roe
from . import wave_curves as curves
from .riemann_problems import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = ("waves", "phase", "profiles")
_PATHS = ("particles", "characteristics")


def plot(
    solution: RiemannSolution,
    ax: Any,
    kind: str,
    field: str | Sequence[str] | None,
    solver: Any,
    paths: dict[str, Any],
    style: Style,
) -> Any:
    kind, keywords = one_of("kind", kind, _KINDS), Keywords.of(style)
    paths = {name: x for name, x in paths.items() if x is not False and x is not None}
    if paths and kind != "waves":
        raise ValueError(f"{' and '.join(paths)} are drawn among the waves, not with kind={kind!r}")
    if field is not None and kind == "waves":
        raise ValueError("the waves take no field; choose kind='profiles' or kind='phase'")
    solvers = solver if isinstance(solver, list | tuple) else [] if solver is None else [solver]
    others = {_label(one): _solved_by(solution, one) for one in solvers}
    fans = {name: other.waves for name, other in others.items()}
    extent = waves.extent_of(solution.waves, fans)

    if kind == "profiles":
        everything = solution._names if len(solution._names) > 1 else solution._names[0]
        names = field_names(everything if field is None else field, partial(_checked, solution))
        listed = [names] if isinstance(names, str) else names
        solutions = {_label(solution._solver): solution} | others
        rays = curves.rays(list(solutions.values()), extent)
        states = {label: one.sample(rays) for label, one in solutions.items()}
        with panels(ax, len(listed), keywords) as axes:
            for one, name in zip(axes, listed, strict=True):
                values = {label: _field(solution, name, x) for label, x in states.items()}
                waves.draw_profile(one, name, rays, values, keywords)
                keywords = keywords.for_next_panel()
        return as_returned(axes, not isinstance(names, str))
    with panels(ax, 1, keywords) as (ax,):
        if kind == "phase":
            waves.draw_phase(ax, _phase(solution, field, others), keywords)
        else:
            waves.draw_waves(ax, solution.waves, fans, _paths(solution, extent, **paths), keywords)
    return ax


def interact(solution: RiemannSolution, options: Style) -> Any:
    sliders.check_sliders(options)
    equation = _equation_of(solution)

    def draw(left: list[float], right: list[float]) -> Figure:
        moved = solve(equation, left, right, solver=solution._solver)
        axes = moved.plot(**options) if "kind" in options else _overview(moved, dict(options))
        figure: Figure = np.ravel(axes)[0].figure
        return figure

    return sliders.state_sliders(_sliders(solution), draw)


def _overview(solution: RiemannSolution, options: Style) -> Any:
    """The waves, the phase plane and profiles, side by side."""
    field = field_names(options.pop("field", solution._names[0]), partial(_checked, solution))
    paths = {name: options.pop(name) for name in _PATHS if name in options}
    figure = Keywords.of({name: options.pop(name, None) for name in ("figsize", "dpi")})
    with panels(None, 2 + np.size(field), figure) as axes:
        solution.plot(axes[0], **paths, **options)
        solution.plot(axes[1], kind="phase", **options)
        solution.plot(axes[2:], kind="profiles", field=field, **options)
    return axes


def _sliders(solution: RiemannSolution) -> dict[str, dict[str, sliders.Slider]]:
    """Their ranges follow the states, so that any units will do."""
    equation, outer = _equation_of(solution), np.array([solution.states[0], solution.states[-1]])
    sides: dict[str, dict[str, sliders.Slider]] = {"left": {}, "right": {}}
    for name, values in zip(solution._names, outer.T, strict=True):
        size = 2 * np.abs(values).max()
        if isinstance(equation, Fluid) and name.startswith("velocity"):
            size = 3 * np.nanmax(np.abs(curves.family_speeds(equation, outer.T)), initial=0)
        size = size or np.abs(outer).max() or 1.0
        step = 10.0 ** math.floor(math.log10(size / 100))
        highest = step * math.ceil(size / step)
        lowest = (
            step
            if name in equation._positive
            else 0
            if name in equation._non_negative
            else -highest
        )
        if name in equation._tracers:
            lowest, highest, step = 0, 1, 0.01
        for side, value in zip(sides.values(), values.tolist(), strict=True):
            side[name] = sliders.Slider(value, min(lowest, value), max(highest, value), step)
    return sides


def _paths(
    solution: RiemannSolution, extent: float, particles: Any = False, characteristics: Any = None
) -> dict[str, list[Array]]:
    if not boolean("particles", particles) and characteristics is None:
        return {}
    equation, rays = _equation_of(solution), curves.rays([solution], extent)
    states, speeds = solution.sample(rays), {}
    if particles:
        if not isinstance(equation, Fluid):
            raise ValueError("only a gas or water has particles; draw characteristics=True instead")
        speeds["particles"] = np.where(states[0] > 0, states[1], np.nan)
    if characteristics is not None:
        families = curves.family_speeds(equation, states)
        wanted = range(1, len(families) + 1) if characteristics is True else characteristics
        for family in wanted if np.ndim(wanted) else [wanted]:
            k = integer("a family of characteristics", family, 1, len(families))
            speeds[f"{k}-" * (len(families) > 1) + "characteristics"] = families[k - 1]
    return {name: curves.paths(solution, rays, x, extent) for name, x in speeds.items()}


def _phase(
    solution: RiemannSolution, field: Any, others: dict[str, RiemannSolution]
) -> waves.Phase:
    equation, names = _equation_of(solution), solution._names
    if field is not None:
        labels = field_names(field, partial(_checked, solution))
        if isinstance(labels, str) or len(labels) != 2:
            raise ValueError(f"the phase plane needs a field for each of two axes, not {field!r}")
    elif isinstance(equation, Fluid):
        labels = [names[1], names[curves.load_row(equation, solution.states[0])]]
    else:
        labels = [*names, "flux"][:2]
    is_graph = field is None and len(names) == 1

    def points(states: Array) -> Array:
        if is_graph:
            return np.vstack([states, curves.flux_and_speeds(equation, states)[0]])
        return np.array([_field(solution, name, states) for name in labels])

    states = np.transpose(solution.states)
    is_exact = solution._solver == "exact"
    found = curves.wave_curves(equation, solution) if is_exact else [("jump", states, True)]
    approximate = {name: points(np.transpose(other.states)) for name, other in others.items()}
    view = [points(states), *approximate.values()]
    if is_graph:
        view.append(points(np.linspace(states[:, 0], states[:, -1]).T))
        found.append(("flux", curves.states_around(equation, states), False))
    drawn = [(kind, points(x), is_used) for kind, x, is_used in found]
    drawn = [curve for curve in drawn if (curve[1] != curve[1][:, :1]).any()]  # not just a point
    view += [x for _, x, is_used in drawn if is_used]
    return waves.Phase(labels, drawn, view[0], solution._titles, approximate, np.hstack(view))


def _solved_by(solution: RiemannSolution, solver: Any) -> RiemannSolution:
    return solve(_equation_of(solution), solution.states[0], solution.states[-1], solver=solver)


def _label(solver: Any) -> str:
    return solver if isinstance(solver, str) else "roe" if solver == Roe() else _brief(solver)


def _equation_of(solution: RiemannSolution) -> Equation:
    if not isinstance(solution._equation, Equation):
        raise ValueError("this solution is from an old pickle, without its equation: solve again")
    return solution._equation


def _checked(solution: RiemannSolution, name: object) -> str:
    equation = _equation_of(solution)
    fields = equation._fields(equation._dims_of(solution.states[0]))
    by_case = {x.lower(): x for x in fields if x != "vorticity" or x in solution._names}
    return by_case[one_of("field", name, by_case)]


def _field(solution: RiemannSolution, name: str, primitive: Array) -> Array:
    if name in solution._names:
        return np.asarray(primitive[solution._names.index(name)])
    equation = _equation_of(solution)
    shape = (len(primitive), -1, *[1] * (equation._dims_of(solution.states[0]) - 1))
    with np.errstate(divide="ignore", invalid="ignore"):  # it may have a vacuum
        states = equation._conserved(primitive.reshape(shape).copy())
        return equation._field(name, states, lambda values, axis: values * np.nan).ravel()
