"""The kernels behind eno.cython_api, keyed by the numbers of its enumerations."""

from collections.abc import Iterator
from contextlib import suppress

from .._compiled.method import Reconstruction as Kernel
from .._compiled.solver import RiemannSolver
from .._physics.equations.euler import Euler
from .._physics.equations.scalar import Advection, BuckleyLeverett, Burgers
from .._physics.equations.shallow_water import ShallowWater
from .._reconstruction.base import ENO, UNIT_SCALE, Reconstruction
from .._reconstruction.names import RECONSTRUCTIONS
from .._reconstruction.stencil_tables import FACES
from .._reconstruction.weno import WENO, Upwind
from .riemann_solvers import solver_kernel

_EQUATIONS = (Advection(1), Burgers(), BuckleyLeverett(), Euler(), ShallowWater())
_SOLVERS = ("exact", "roe", "osher", "hll", "hllc", "rusanov", "lax-friedrichs")


def reconstructions() -> Iterator[tuple[tuple[int, int], Kernel]]:
    """WENO's eps is 1, in a unit that each call supplies."""
    for order in {method.order for method in RECONSTRUCTIONS.values()}:
        for number in range(4):
            with suppress(ValueError):  # an order that the method lacks
                yield (number, order), _method(number, order)._best_kernel(FACES, UNIT_SCALE)


def _method(number: int, order: int) -> Reconstruction:
    if number in (1, 2):
        return WENO(order, "js" if number == 1 else "z", eps=1)
    return Upwind(order) if number else ENO(order)


def solvers() -> Iterator[tuple[tuple[int, int, int], RiemannSolver]]:
    for number, equation in enumerate(_EQUATIONS):
        for dims in (1, 2) if isinstance(equation, ShallowWater) else (1, 2, 3):
            law = equation._law(dims)
            for index, name in enumerate(_SOLVERS):
                with suppress(ValueError):  # a solver that the equation lacks
                    yield (number, dims, index), solver_kernel(name, equation, law)
