"""The Riemann solvers that each kind of law has, by name."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..._compiled import central, eigenvectors, linearised, scalar_upwind
from ..._compiled.law import Law
from ..._compiled.solver import EntropyFix, RiemannSolver


class SolverChoice(NamedTuple):
    """A solver's name, with the options of Roe's and of Osher's."""

    name: str
    fix: EntropyFix = EntropyFix.HARTEN
    floor: float = 0.0
    h_correction: bool = False
    first_wave: int = 1  # of Osher's path: 1 for the slowest, -1 for the fastest


SolverTable = Mapping[str, Callable[[Law, SolverChoice], RiemannSolver]]


def linearised_solver(law: Law, choice: SolverChoice) -> RiemannSolver:
    return linearised.Linearised(law, eigenvectors.Eigenvectors(law), choice.fix, choice.floor)


FOR_ANY_LAW: SolverTable = {
    "hll": lambda law, _: central.HLL(law),
    "rusanov": lambda law, _: central.Rusanov(law),
    "lax-friedrichs": lambda law, _: central.LaxFriedrichs(law),
}
FOR_SYSTEMS: SolverTable = {"roe": linearised_solver, **FOR_ANY_LAW}
FOR_SCALARS: SolverTable = {
    "exact": lambda law, _: scalar_upwind.Godunov(law),
    "roe": lambda law, choice: scalar_upwind.Roe(law, choice.fix, choice.floor),
    "osher": lambda law, _: scalar_upwind.EngquistOsher(law),
    "hllc": FOR_ANY_LAW["hll"],  # there is no contact to restore
    **FOR_ANY_LAW,
}
