"""The commands that show one part of a method: a Riemann problem, a limiter, a reconstruction."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np

from .. import riemann
from .._core.checks import instance, one_of
from .._core.text_tables import as_text
from .._physics.equations.base import Equation, RiemannSolution
from .._physics.equations.euler import Euler
from .._reconstruction.arrays import limiter_values, reconstruct
from .._reconstruction.base import ENO
from .._reconstruction.limited import MUSCL
from .._reconstruction.names import as_reconstruction
from .._reconstruction.weno import WENO
from . import drawing, values
from .cases import parameters_of

KINDS: dict[str, dict[str, Any]] = {
    "waves": {},
    "particles": {"particles": True},
    "characteristics": {"characteristics": True},
    "phase": {"kind": "phase"},
    "profiles": {"kind": "profiles"},
}
_RATIOS = np.array([-1, 0, 0.25, 0.5, 1, 2, 4])


def riemann_problem(options: Namespace) -> None:
    """Print and draw the exact solution of a Riemann problem, by default for an ideal gas."""
    equation, sides = _equation(options), (options.left, options.right)
    solution = riemann.solve(equation, *sides)
    solvers = {text: values.name_or_object(text) for text in options.solver}
    fluxes = {
        text: riemann.flux(solver, equation, *sides)
        for text, solver in ({"exact": "exact"} | solvers).items()
        if solvers
    }
    if options.kind and not options.plot:
        raise ValueError("--kind needs --plot")
    drawing.check(options.plot)
    if options.plot:
        _draw(solution, options.kind or "waves,phase,profiles", list(solvers.values()))
    print(" " * 12 + "".join(f"{name:>14}" for name in solution._names))
    for title, state in zip(solution._titles, solution.states, strict=True):
        print(f"{title:12}" + "".join(f"{value + 0:14.6g}" for value in state))
    print()
    for kind, (first, last) in solution.waves:
        speed = f"speed {first + 0:.6g}" if first == last else f"speeds {first:.6g} to {last:.6g}"
        print(f"{kind:14}{speed}")
    if fluxes:
        rows = [[text, *(f"{x + 0:.6g}" for x in np.ravel(flux))] for text, flux in fluxes.items()]
        print(f"\nfluxes at x = 0\n{as_text(rows, left=1)}")
    drawing.save(options.plot)


def _equation(options: Namespace) -> Equation:
    if options.equation is None:
        return Euler() if options.gamma is None else Euler(options.gamma)
    if options.gamma is not None:
        raise ValueError("--gamma is for the default gas, and does not go with --equation")
    equation: Any = values.name_or_object(options.equation)
    if isinstance(equation, str):
        kind = values.setting_class(equation, Equation, "equation")
        if needed := [x.name for x in parameters_of(kind).values() if x.default is x.empty]:
            call = f"{kind.__name__}({', '.join(needed)})"
            raise ValueError(f"{equation} needs values, as in --equation '{call}'")
        equation = kind()
    instance("--equation", equation, Equation, "an equation")
    return equation  # type: ignore[no-any-return]


def _draw(solution: RiemannSolution, kinds: str, solvers: list[Any]) -> None:
    """A panel for each kind, and among the profiles one for each primitive variable."""
    from .._plots.keywords import Keywords, panels

    calls: list[dict[str, Any]] = []
    for kind in (one_of("kind", name, KINDS) for name in kinds.split(",")):
        fields = solution._names if kind == "profiles" else [None]
        calls += [KINDS[kind] | {"field": field} for field in fields]
    with panels(None, len(calls), Keywords.of({})) as axes:
        for ax, call in zip(axes, calls, strict=True):
            solution.plot(ax, solver=solvers, **call)


def limiter(options: Namespace) -> None:
    """Print each limiter's psi(r) at some ratios r of neighbouring slopes."""
    methods = {}
    for text in options.limiters:
        method = values.name_or_object(text)
        methods[text] = method if isinstance(method, MUSCL) else MUSCL(method)
    drawing.check(options.plot)
    rows, ax = [["r", *(f"{r:g}" for r in _RATIOS)]], None
    for text, method in methods.items():
        rows.append([text, *(f"{psi + 0:.4g}" for psi in limiter_values(method, _RATIOS))])
        if options.plot:
            ax = method.plot(ax, label=text)
    print(as_text(rows, left=1))
    drawing.save(options.plot)


def reconstruction(options: Namespace) -> None:
    """Print the values at both faces of each cell, from the cells' averages."""
    method = as_reconstruction(values.name_or_object(options.method), for_values=True)
    faces = reconstruct(options.averages, method)
    if options.plot:
        if not isinstance(method, ENO | WENO):
            raise ValueError("--plot draws ENO and WENO; for a limiter, see `eno limiter`")
        drawing.check(options.plot)
        method.plot(options.averages)
    rows = [["cell", "average", "lower face", "upper face"]]
    for cell, numbers in enumerate(zip(options.averages, *faces, strict=True)):
        rows.append([str(cell), *(f"{x + 0:.6g}" for x in numbers)])
    print(as_text(rows))
    drawing.save(options.plot)
