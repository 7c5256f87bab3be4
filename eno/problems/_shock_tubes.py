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
    """A shock tube between any two states of a gas (Riemann 1860).

    The tube is [0, 1], with open ends and the jump in the middle. It has an exact solution.

    Parameters
    ----------
    left, right : sequence of float
        The density, velocity and pressure on each side.
    cells : int
        The number of cells.
    gamma : float
        The ratio of specific heats.
    t_end : float, optional
        The end time. By default the fastest wave goes four fifths of the way to its end.

    Returns
    -------
    Problem
        With the exact solution.

    References
    ----------
    Toro, E. F. (2009). Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.

    Examples
    --------
    >>> import eno
    >>> tube = eno.problems.shock_tube((1, 0, 1), (0.125, 0, 0.1), 50)
    >>> round(tube.t_end, 3)
    0.228
    >>> round(eno.solve(tube).error("l1", "density"), 2)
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
    """A rarefaction, a contact and a shock (Sod 1978)."""
    return riemann_problem(Euler(), (1, 0, 1), (0.125, 0, 0.1), Grid((0, 1), cells=cells), 0.5, 0.2)


@named
def lax(cells: int = 200) -> Problem:
    """A shock tube with a tall, narrow peak of density (Lax 1954)."""
    left, right = (0.445, 0.698, 3.528), (0.5, 0, 0.571)
    return riemann_problem(Euler(), left, right, Grid((0, 1), cells=cells), 0.5, 0.13)


@named
def double_rarefaction(cells: int = 200) -> Problem:
    """Two streams that part and leave a near vacuum (Einfeldt, Munz, Roe and Sjogreen 1991)."""
    return riemann_problem(Euler(), (1, -2, 0.4), (1, 2, 0.4), Grid((0, 1), cells=cells), 0.5, 0.15)


@named
def blast_waves(cells: int = 400) -> Problem:
    """Two strong blast waves that collide between walls (Woodward and Colella 1984)."""
    return Problem(Euler(), Grid((0, 1), cells=cells), _two_blasts, Wall(), 0.038)


def _two_blasts(x: Array) -> Any:
    return 1, 0, np.select([x < 0.1, x > 0.9], [1000, 100], 0.01)


@named
def shu_osher(cells: int = 400, *, amplitude: float = 0.2, wavenumber: float = 5.0) -> Problem:
    """A Mach 3 shock that runs into a sine wave of density (Shu and Osher 1989, example 8)."""
    boundary = {"xmin": Inflow(_BEHIND_MACH_3), "xmax": Outflow()}
    initial = partial(_shock_and_sine, wave=density_wave(amplitude, wavenumber))
    return Problem(Euler(), Grid((-5, 5), cells=cells), initial, boundary, 1.8)


def _shock_and_sine(x: Array, wave: tuple[float, float] = (0.2, 5.0)) -> Any:
    amplitude, wavenumber = wave  # which a pickle of the first release lacks
    return either(x < -4, _BEHIND_MACH_3, (1 + amplitude * np.sin(wavenumber * x), 0, 1))


@named
def marked_tube(cells: int = 200) -> Problem:
    """Shock tube with a tracer for the gas of each side (Sod 1978).

    Parameters
    ----------
    cells : int

    Examples
    --------
    >>> eno.solve(marked_tube()).error("l1", "driver") < 0.01
    True
    """
    gas, left, right = Euler(tracers=("driver", "driven")), (1, 0, 1, 1, 0), (0.125, 0, 0.1, 0, 1)
    return riemann_problem(gas, left, right, Grid((0, 1), cells=cells), 0.5, 0.2)
