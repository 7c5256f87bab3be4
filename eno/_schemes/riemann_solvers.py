"""The Riemann solvers' names and options."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._compiled.solver import EntropyFix
from .._core.checks import Array, accepts, boolean, number, one_of, settle
from .._core.values import Setting, public
from .._physics.equations.euler import GAS_SPLITTINGS, Euler
from .._physics.equations.solver_tables import SolverChoice
from .user_solver import OwnSolver

if TYPE_CHECKING:
    from .._compiled.law import Law
    from .._compiled.solver import RiemannSolver
    from .._physics.equations.base import Equation

_FIXES = {"harten": EntropyFix.HARTEN, "smooth": EntropyFix.SMOOTH, "none": EntropyFix.NO_FIX}
_ORDERINGS = {"p": 1, "o": -1}


@public
@dataclass(frozen=True)
class Roe(Setting):
    """Roe's (1981) linearised Riemann solver. For a scalar law it is the upwind flux.

    Parameters
    ----------
    entropy_fix : {"harten", "smooth", "none"} or None
        "harten" widens a wave whose speed rises through zero (Casper 1990, 6.9a). "smooth"
        replaces abs(a) below 2 floor with a^2 / (4 floor) + floor; without a floor it uses a tenth
        of the face's fastest wave. With no fix, an expansion shock can stand for ever.
    floor : float
        The least speed given to a sound wave's dissipation, in the problem's units of velocity
        (Casper 1990, 6.9b). It widens slow shocks that lie along the grid.
    h_correction : bool
        Damp every wave beside a sudden change of velocity (Sanders, Morano and Druguet 1998). That
        stops the carbuncle, and leaves contacts and the order of accuracy alone.
    """

    entropy_fix: str | None = "harten"
    floor: float = 0.0
    h_correction: bool = False

    def __post_init__(self) -> None:
        fix = "none" if self.entropy_fix is None else self.entropy_fix
        settle(
            self,
            entropy_fix=one_of("entropy_fix", fix, _FIXES),
            floor=number("floor", self.floor, at_least=0),
            h_correction=boolean("h_correction", self.h_correction),
        )

    @property
    def _choice(self) -> SolverChoice:
        return SolverChoice("roe", _FIXES[str(self.entropy_fix)], self.floor, self.h_correction)


@public
@dataclass(frozen=True)
class Osher(Setting):
    """Osher and Solomon's (1982) solver. For a scalar law it is the Engquist-Osher flux.

    Parameters
    ----------
    ordering : {"p", "o"}
        The path starts along the slowest wave ("p", physical) or the fastest ("o", original).
    """

    ordering: str = "p"

    def __post_init__(self) -> None:
        settle(self, ordering=one_of("ordering", self.ordering, _ORDERINGS))

    @property
    def _choice(self) -> SolverChoice:
        return SolverChoice("osher", first_wave=_ORDERINGS[self.ordering])


Solver = Roe | Osher | str | Callable[..., Any]

_WITH_OPTIONS: dict[str, Solver] = {"roe": Roe(), "osher": Osher()}
SOLVER_NAMES = tuple(Euler._solvers)  # a gas has them all


def as_solver(solver: object) -> Solver:
    if isinstance(solver, Roe | Osher):
        return solver
    if callable(solver) and not isinstance(solver, type):
        return accepts("a Riemann solver", solver, ["law", "left", "right"])
    name = one_of("Riemann solver", solver, SOLVER_NAMES)
    return _WITH_OPTIONS.get(name, name)


def solver_kernel(
    solver: Solver | None, equation: Equation, law: Law, states: Callable[[], Array] | None = None
) -> RiemannSolver:
    """A user's function is tried on `states`."""
    choice = equation._default_solver
    if solver is not None:
        solver = as_solver(solver)
        if callable(solver):
            if states is None:
                raise ValueError("only FiniteVolume takes a function as its Riemann solver")
            if equation._velocity_field is not None:
                raise ValueError(
                    "a velocity field is upwinded, and takes no function as its solver"
                )
            return equation._adapt(OwnSolver(solver, law, states()).kernel)
        choice = SolverChoice(solver) if isinstance(solver, str) else solver._choice
    if choice.name in equation._solvers:
        return equation._adapt(equation._solvers[choice.name](law, choice))
    if choice.name in GAS_SPLITTINGS:
        raise ValueError(f"{choice.name!r} splits the flux of a gas, so it is for Euler only")
    raise ValueError(
        f"{type(equation).__name__} has no {choice.name!r} solver; "
        f"choose from {', '.join(equation._solvers)}"
    )
