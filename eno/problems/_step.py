"""The Mach 3 wind tunnel with a step."""

from collections.abc import Callable

import numpy as np

from .._core.checks import Array, Mask, boolean, first_index
from .._physics.boundaries import Inflow, Outflow, Wall
from .._physics.equations.euler import Euler
from .._physics.problem import Problem
from ._parts import Cells, box, named


@named
def step(cells: Cells = (240, 80), corner_treatment: bool = False) -> Problem:
    """Mach 3 flow over a step in a wind tunnel (Woodward and Colella 1984).

    The tunnel is [0, 3] x [0, 1], and the step is 0.2 high from x = 0.6 on. The run ends at t = 4
    ([1]_; [2]_, section 6.3).

    Parameters
    ----------
    cells : int or tuple of int, default (240, 80)
        The cells along each axis. One number is that along x, and makes square cells.
    corner_treatment : bool, default False
        Reset the entropy and the total enthalpy of six cells behind the corner after every step.
        That thins the false boundary layer there, but is not conservative.

    Returns
    -------
    Problem
        The problem, which has no exact solution.

    References
    ----------
    .. [1] Woodward, P. and Colella, P. (1984). The numerical simulation of two-dimensional fluid
       flow with strong shocks. J. Comput. Phys. 54, 115-173.
    .. [2] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    >>> import eno
    >>> problem = eno.problems.step((30, 10))
    >>> int(problem.grid.solid.sum())  # the cells of the step
    48
    """
    stream = (1.4, 3.0, 0.0, 1.0)
    grid = box((0, 3), (0, 1), cells=cells, solid=_inside_step)
    if not grid.solid.any() or grid.solid[0].any():
        raise ValueError(f"too few cells: a grid of {grid.shape} does not resolve the step")
    kind = _TreatedStep if boolean("corner_treatment", corner_treatment) else Problem
    return kind(
        Euler(), grid, stream, {"xmin": Inflow(stream), "xmax": Outflow(), "y": Wall()}, 4.0
    )


def _inside_step(x: Array, y: Array) -> Mask:
    return (x > 0.6) & (y < 0.2)


class _TreatedStep(Problem):
    @property
    def _corrections(self) -> list[Callable[[Array], None]]:
        return [self._reset_corner]

    def _reset_corner(self, state: Array) -> None:
        assert isinstance(self.equation, Euler)
        gamma, solid = self.equation.gamma, self.grid.solid
        (i,) = first_index(solid[:, 0])
        (j,) = first_index(~solid[i])
        density, u, v, pressure = self.equation.to_primitive(state[:, i - 1, j - 1])
        entropy = pressure / density**gamma
        enthalpy = gamma / (gamma - 1) * pressure / density + (u**2 + v**2) / 2
        for cells in (state[:, i : i + 4, j], state[:, i : i + 2, j + 1]):
            _, u, v, pressure = self.equation.to_primitive(cells)
            density = (pressure / entropy) ** (1 / gamma)
            speed = np.sqrt(2 * np.maximum(enthalpy - gamma / (gamma - 1) * pressure / density, 0))
            scale = speed / np.where(u**2 + v**2 > 0, np.hypot(u, v), np.inf)
            cells[...] = self.equation.to_conserved((density, scale * u, scale * v, pressure))
