"""Linear hyperbolic systems."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._compiled import linear_system
from ..._compiled.solver import EntropyFix
from ..._core.checks import Array, finite_array, settle
from ..._core.values import public
from .base import RiemannSolution, Wave
from .matrix_law import MatrixLaw, variable_names, vector_row
from .solver_tables import (
    FOR_SYSTEMS,
    SolverChoice,
    SolverTable,
    linearised_solver,
)

if TYPE_CHECKING:
    from ..._compiled.law import Law
    from ..._compiled.solver import RiemannSolver


def _exact_solver(law: Law, choice: SolverChoice) -> RiemannSolver:
    return linearised_solver(law, SolverChoice("roe", EntropyFix.NO_FIX))


_SOLVERS: SolverTable = {**dict.fromkeys(("exact", "osher", "hllc"), _exact_solver), **FOR_SYSTEMS}


@public
@dataclass(frozen=True, init=False)
class LinearSystem(MatrixLaw):
    """A linear hyperbolic system with constant coefficients.

    With one matrix for each axis of the grid, it is::

        q_t + A q_x + B q_y + C q_z = 0

    Its waves are the eigenvectors of the matrices, and move at the eigenvalues. The Riemann solvers
    "exact", "roe", "osher" and "hllc" all give the upwind flux.

    Parameters
    ----------
    *given : array_like
        The square matrices A, B and C, of up to 16 rows. Each has real eigenvalues and a full set
        of eigenvectors.
    variables : sequence of str, optional
        The names of the variables; by default q0, q1 and so on.
    vector : str, optional
        The variable that is the x component of what a wall reflects, such as a velocity; y and z
        follow it. A system needs it for walls and curvilinear grids.
    matrices : sequence of array_like, optional
        The matrices as one keyword, which is how `dataclasses.replace` passes them.

    Raises
    ------
    ValueError
        If a matrix is not hyperbolic.

    See Also
    --------
    ConservationLaw : For coefficients that vary in space, or a flux that is not linear.

    Examples
    --------
    Sound in a medium of bulk modulus 4 and density 1:

    >>> import eno
    >>> sound = eno.LinearSystem([[0, 4], [1, 0]], variables=["p", "u"], vector="u")
    >>> jump = eno.riemann.solve(sound, left=(1, 0), right=(0, 0))
    >>> [round(wave.speeds[0], 6) for wave in jump.waves]
    [-2.0, 2.0]
    >>> jump.states[1].round(6).tolist()
    [0.5, 0.25]
    """

    matrices: tuple[tuple[tuple[float, ...], ...], ...]
    variables: tuple[str, ...]
    vector: str | None

    _default_solver = SolverChoice("exact")
    _solvers = _SOLVERS
    _has_contacts = True

    def __init__(
        self, *given: Any, variables: Any = None, vector: str | None = None, matrices: Any = ()
    ) -> None:
        arrays = [finite_array("each matrix", matrix) for matrix in given or matrices]
        shapes = [array.shape for array in arrays]
        if not 1 <= len(arrays) <= 3 or set(shapes) != {(shapes[0] + (0,))[:1] * 2}:
            raise ValueError(f"give 1 to 3 square matrices of one size, not the shapes {shapes}")
        names = variable_names("variables", len(arrays[0]) if variables is None else variables)
        if len(names) != len(arrays[0]):
            raise ValueError(f"matrices of size {len(arrays[0])} need as many names, not {names}")
        vector_row(vector, names, len(arrays))
        rows = tuple(tuple(map(tuple, array.tolist())) for array in arrays)
        settle(self, matrices=rows, variables=names, vector=vector)
        self._waves  # noqa: B018, which refuses a matrix that is not hyperbolic

    @cached_property
    def _waves(self) -> list[tuple[Array, Array, Array]]:
        return [_decompose(np.array(m), "ABC"[axis]) for axis, m in enumerate(self.matrices)]

    def _names(self, dims: int) -> tuple[str, ...]:
        if dims != len(self.matrices):
            raise ValueError(f"a {dims}D grid needs {dims} matrices, not {len(self.matrices)}")
        return self.variables

    def _dims_of(self, state: Any) -> int:
        return len(self.matrices)

    def _law(self, dims: int) -> Law:
        return linear_system.LinearSystem(
            np.array(self.matrices),
            np.array([speeds for speeds, _, _ in self._waves]),
            np.array([[0.0, *right.flat, *left.flat] for _, right, left in self._waves]),
            vector_row(self.vector, self.variables, dims),
        )

    def _solve_riemann(self, left: Array, right: Array) -> RiemannSolution:
        speeds, vectors, inverse = self._waves[0]
        passed = left + np.cumsum((vectors * (inverse @ (right - left))).T, axis=0)
        waves = tuple(Wave("contact", (speed, speed)) for speed in speeds.tolist())
        return Jumps(waves, (left, *passed[:-1], right))


class Jumps(RiemannSolution):
    def _sample(self, speeds: Array) -> Array:
        passed = np.searchsorted([wave.speeds[0] for wave in self.waves], speeds)
        return np.array(self.states).T[:, passed]


def _decompose(matrix: Array, name: str) -> tuple[Array, Array, Array]:
    """The speeds in rising order, and the right and left eigenvectors."""
    from scipy.linalg import matrix_balance  # slow to import

    balanced, units = matrix_balance(matrix, permute=False)  # so that units do not matter
    speeds, vectors = np.linalg.eig(balanced)
    if np.abs(speeds.imag).max() > 1e-7 * np.abs(balanced).max():
        raise ValueError(f"the matrix {name} is not hyperbolic: its eigenvalues are {speeds}")
    vectors = np.where(speeds.imag < 0, vectors.imag, vectors.real)  # a double root, split
    if np.linalg.cond(vectors) > 1e6:
        raise ValueError(f"the matrix {name} is not hyperbolic: it lacks an eigenvector")
    order = np.argsort(speeds.real)
    right = units @ vectors[:, order]
    return speeds.real[order], right, np.linalg.inv(right)
