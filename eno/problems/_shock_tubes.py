"""The Euler equations in one dimension."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import riemann
from .._core.checks import Array, finite_array
from .._grids.cartesian import Grid
from .._physics.boundaries import Inflow, Outflow, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import density_wave, either, named, riemann_problem

_BEHIND_MACH_3 = (3.857143, 2.629369, 10.33333)


@named
def shock_tube(
    left: Sequence[float],
    right: Sequence[float],
    cells: int = 200,
    *,
    gamma: float = 1.4,
    t_end: float | None = None,
) -> Problem:
    """A shock tube between any two states of a gas.

    The tube is [0, 1], with open ends and the jump in the middle. The exact solution is that of the
    Riemann problem ([1]_, chapter 4).

    Parameters
    ----------
    left : sequence of float
        The density, velocity and pressure on the left.
    right : sequence of float
        The density, velocity and pressure on the right.
    cells : int, default 200
        The number of cells.
    gamma : float, default 1.4
        The ratio of specific heats.
    t_end : float, optional
        The end time. By default the fastest wave goes four fifths of the way to its end.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Toro, E. F. (2009). Riemann Solvers and Numerical Methods for Fluid Dynamics, 3rd
       edition. Springer.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.shock_tube((1, 0, 1), (0.125, 0, 0.1), 50)
    >>> round(problem.t_end, 3)
    0.228
    >>> round(eno.solve(problem).error("l1", "density"), 2)
    0.01
    """
    gas = Euler(gamma)
    states = [_gas_state(gas, *side) for side in (("left", left), ("right", right))]
    if t_end is None:
        waves = riemann.solve(gas, *states).waves
        t_end = 0.4 / max(abs(speed) for wave in waves for speed in wave.speeds)
    return riemann_problem(gas, states[0], states[1], Grid((0, 1), cells=cells), 0.5, t_end)


def _gas_state(gas: Euler, name: str, state: Sequence[float]) -> Array:
    values = finite_array(name, state)
    if values.shape != (3,):
        raise ValueError(f"{name} needs a density, a velocity and a pressure, not {state!r}")
    gas._check(name, values, 1)
    return values


@named
def sod(cells: int = 200) -> Problem:
    """A shock tube with a rarefaction, a contact and a shock (Sod 1978).

    The density, velocity and pressure jump from (1, 0, 1) to (0.125, 0, 0.1) in the middle of
    [0, 1], and the run ends at t = 0.2 [1]_. It is the usual first test of a scheme.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Sod, G. A. (1978). A survey of several finite difference methods for systems of nonlinear
       hyperbolic conservation laws. J. Comput. Phys. 27, 1-31.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(100))
    >>> round(float(solution["pressure"][70]), 3)  # between the waves
    0.303
    """
    return riemann_problem(Euler(), (1, 0, 1), (0.125, 0, 0.1), Grid((0, 1), cells=cells), 0.5, 0.2)


@named
def lax(cells: int = 200) -> Problem:
    """A shock tube with a tall, narrow peak of density (Lax 1954).

    The density, velocity and pressure jump from (0.445, 0.698, 3.528) to (0.5, 0, 0.571) in the
    middle of [0, 1], and the run ends at t = 0.13 [1]_. A scheme that oscillates shows it on the
    peak.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Lax, P. D. (1954). Weak solutions of nonlinear hyperbolic equations and their numerical
       computation. Comm. Pure Appl. Math. 7, 159-193.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.lax(200))
    >>> round(float(solution["density"].max()), 2)  # the exact peak is 1.304
    1.3
    """
    left, right = (0.445, 0.698, 3.528), (0.5, 0, 0.571)
    return riemann_problem(Euler(), left, right, Grid((0, 1), cells=cells), 0.5, 0.13)


@named
def double_rarefaction(cells: int = 200) -> Problem:
    """Two streams that part and leave a near vacuum (Einfeldt et al. 1991).

    Gas of density 1 and pressure 0.4 leaves the middle of [0, 1] at a speed of 2 each way, until
    t = 0.15 [1]_. Roe's solver alone gives a negative pressure there.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Einfeldt, B., Munz, C. D., Roe, P. L. and Sjögreen, B. (1991). On Godunov-type methods
       near low densities. J. Comput. Phys. 92, 273-295.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.double_rarefaction(100))
    >>> round(solution.error("l1", "density"), 2)
    0.01
    """
    return riemann_problem(Euler(), (1, -2, 0.4), (1, 2, 0.4), Grid((0, 1), cells=cells), 0.5, 0.15)


@named
def blast_waves(cells: int = 400) -> Problem:
    """Two strong blast waves that collide between walls (Woodward and Colella 1984).

    Still gas of density 1 has a pressure of 1000 in the first tenth of [0, 1], 100 in the last, and
    0.01 between [1]_. At t = 0.038 the density has two narrow peaks, which take many cells to
    resolve.

    Parameters
    ----------
    cells : int, default 400
        The number of cells.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Woodward, P. and Colella, P. (1984). The numerical simulation of two-dimensional fluid
       flow with strong shocks. J. Comput. Phys. 54, 115-173.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.blast_waves(200))
    >>> round(float(solution["density"].max()), 1)
    5.1
    """
    return Problem(Euler(), Grid((0, 1), cells=cells), _two_blasts, Wall(), 0.038)


def _two_blasts(x: Array) -> Any:
    return 1, 0, np.select([x < 0.1, x > 0.9], [1000, 100], 0.01)


@named
def shu_osher(cells: int = 400, *, amplitude: float = 0.2, wavenumber: float = 5.0) -> Problem:
    """A Mach 3 shock that runs into a sine wave of density (Shu and Osher 1989).

    On [-5, 5] the shock starts at x = -4, and the density ahead of it is 1 + amplitude
    sin(wavenumber x). The run ends at t = 1.8 ([1]_, example 8). A scheme of low order flattens the
    short waves behind the shock.

    Parameters
    ----------
    cells : int, default 400
        The number of cells.
    amplitude : float, default 0.2
        That of the wave of density, between -1 and 1.
    wavenumber : float, default 5
        That of the wave of density: 2 pi over its length.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Shu, C.-W. and Osher, S. (1989). Efficient implementation of essentially non-oscillatory
       shock-capturing schemes, II. J. Comput. Phys. 83, 32-78.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.shu_osher(200, amplitude=0.1))
    >>> round(float(solution["density"].max()), 1)
    4.0
    """
    boundary = {"xmin": Inflow(_BEHIND_MACH_3), "xmax": Outflow()}
    initial = partial(_shock_and_sine, wave=density_wave(amplitude, wavenumber))
    return Problem(Euler(), Grid((-5, 5), cells=cells), initial, boundary, 1.8)


def _shock_and_sine(x: Array, wave: tuple[float, float] = (0.2, 5.0)) -> Any:
    amplitude, wavenumber = wave  # which a pickle of the first release lacks
    return either(x < -4, _BEHIND_MACH_3, (1 + amplitude * np.sin(wavenumber * x), 0, 1))


@named
def marked_tube(cells: int = 200) -> Problem:
    """A shock tube with a tracer for the gas of each side (Sod 1978).

    The flow is that of `sod` [1]_. The tracers "driver" and "driven" mark the gas that starts on
    the left and on the right.

    Parameters
    ----------
    cells : int, default 200
        The number of cells.

    Returns
    -------
    Problem
        The problem, with its exact solution.

    References
    ----------
    .. [1] Sod, G. A. (1978). A survey of several finite difference methods for systems of nonlinear
       hyperbolic conservation laws. J. Comput. Phys. 27, 1-31.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.marked_tube(100))
    >>> round(solution.error("l1", "driver"), 3)
    0.007
    """
    gas, left, right = Euler(tracers=("driver", "driven")), (1, 0, 1, 1, 0), (0.125, 0, 0.1, 0, 1)
    return riemann_problem(gas, left, right, Grid((0, 1), cells=cells), 0.5, 0.2)
