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
    """Roe's linearised Riemann solver, with its options.

    It splits the jump into the eigenvectors r of the flux's Jacobian at a mean state, with
    amplitudes alpha and speeds a, and upwinds each wave [1]_::

        flux = (f(left) + f(right)) / 2 - sum(|a| alpha r) / 2

    For a scalar law, a is the speed of the jump. A `ConservationLaw` of several variables is
    linearised at the arithmetic mean. The name "roe" stands for ``Roe()``.

    Parameters
    ----------
    entropy_fix : {"harten", "smooth", "none"} or None, default "harten"
        "harten" widens a wave whose speed rises through zero ([2]_, equation 6.9a). "smooth"
        replaces abs(a) below 2 floor with a^2 / (4 floor) + floor; without a floor it uses a tenth
        of the face's fastest wave. With no fix, an expansion shock can stand for ever.
    floor : float, default 0
        The least speed given to a sound wave's dissipation, in the problem's units of velocity
        ([2]_, equation 6.9b). It widens slow shocks that lie along the grid.
    h_correction : bool, default False
        For a gas: damp every wave beside a sudden change of velocity [3]_. That stops the
        carbuncle, and leaves contacts and the order of accuracy alone. A gas's default solver has
        it.

    See Also
    --------
    FiniteVolume : Takes it as ``riemann``.
    riemann.flux : The flux between two states.

    References
    ----------
    .. [1] Roe, P. L. (1981). Approximate Riemann solvers, parameter vectors, and difference
       schemes. J. Comput. Phys. 43, 357-372.
    .. [2] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.
    .. [3] Sanders, R., Morano, E. and Druguet, M.-C. (1998). Multidimensional dissipation for
       upwind schemes: stability and applications to gas dynamics. J. Comput. Phys. 145, 511-537.

    Examples
    --------
    Burgers' equation should open a jump from -1 to 1 into a fan. Without a fix, the flux between
    the two states is that of each, so the jump stands:

    >>> import eno
    >>> for fix in (None, "harten"):
    ...     print(eno.riemann.flux(eno.Roe(fix), eno.Burgers(), left=-1, right=1).tolist())
    [0.5]
    [-0.5]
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
    """Osher and Solomon's Riemann solver, with its option.

    It joins the two states by a path of simple waves, and integrates the magnitude of the flux's
    Jacobian A along that [1]_::

        flux = (f(left) + f(right)) / 2 - integral(|A(q)| dq) / 2

    The flux is differentiable, and needs no entropy fix. It is for a gas, a `LinearSystem` or a
    scalar law, for which it is the Engquist-Osher flux [2]_. The name "osher" stands for
    ``Osher()``.

    Parameters
    ----------
    ordering : {"p", "o"}, default "p"
        The path starts along the slowest wave ("p", physical) or the fastest ("o", original).

    See Also
    --------
    FiniteVolume : Takes it as ``riemann``.
    riemann.flux : The flux between two states.

    References
    ----------
    .. [1] Osher, S. and Solomon, F. (1982). Upwind difference schemes for hyperbolic systems of
       conservation laws. Math. Comp. 38, 339-374.
    .. [2] Engquist, B. and Osher, S. (1981). One-sided difference approximations for nonlinear
       conservation laws. Math. Comp. 36, 321-351.

    Examples
    --------
    In the physical order it is exact for two rarefactions:

    >>> import eno
    >>> left, right = (1, -0.2, 1), (1, 0.6, 1)
    >>> for solver in (eno.Osher(), "exact"):
    ...     print(eno.riemann.flux(solver, eno.Euler(), left, right).round(3).tolist())
    [0.141, 0.641, 0.432]
    [0.141, 0.641, 0.432]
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
