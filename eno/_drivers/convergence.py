"""Errors and orders of accuracy on a sequence of grids."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, one_of
from .._core.text_tables import Rows, as_html, as_text
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .._solver.solution import NORMS
from .solve import solve

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Convergence:
    """A table of errors, which prints with the order between each grid and the one before.

    Attributes
    ----------
    cells : tuple of shapes
    """

    cells: tuple[tuple[int, ...], ...]
    _errors: tuple[dict[str, float], ...]
    _scheme: str

    def errors(self, norm: str = "l1") -> Array:
        """The error on each grid."""
        norm = one_of("norm", norm, NORMS)
        return np.array([errors[norm] for errors in self._errors])

    def orders(self, norm: str = "l1") -> Array:
        """The observed order between each grid and the next. An error of zero gives infinity."""
        errors, sizes = self.errors(norm), np.array(self.cells)
        refinement = np.abs(np.log(sizes[1:] / sizes[:-1])).max(axis=1)
        direction = np.sign(np.diff(sizes.prod(axis=1)))
        with np.errstate(divide="ignore", invalid="ignore"):
            orders = np.log(errors[:-1] / errors[1:]) / (direction * refinement)
        return np.where(errors[1:] == 0, np.inf, orders)

    def plot(self, norm: str = "l1", ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the errors against the number of cells, and return the matplotlib axes."""
        from .._plots.studies import plot_convergence

        label = self._scheme + "".join(f", order {x:.2f}" for x in self.orders(norm)[-1:])
        cells = [shape[0] for shape in self.cells]
        return plot_convergence(cells, self.errors(norm), norm, label, ax, style)

    def _rows(self) -> Rows:
        columns = [["cells", *(" x ".join(map(str, shape)) for shape in self.cells)]]
        for norm, title in (("l1", "L1 error"), ("linf", "Linf error")):
            columns.append([title, *(f"{error:.3e}" for error in self.errors(norm))])
            columns.append(["order", "", *(f"{order:.2f}" for order in self.orders(norm))])
        return list(zip(*columns, strict=True))

    def __repr__(self) -> str:
        return as_text(self._rows())

    def _repr_html_(self) -> str:
        return as_html(self._rows())


@public
def convergence(
    make_problem: Callable[[Any], Problem],
    scheme: Scheme | str | None,
    cells: Iterable[Any],
    *,
    field: str | None = None,
    pointwise: bool = False,
    **options: Any,
) -> Convergence:
    """Solve a problem on several grids, and compare each result with the exact solution.

    Parameters
    ----------
    make_problem : function(cells)
        Such as ``eno.problems.advection_2d``.
    scheme : Scheme or str
    cells : sequence
        What to pass to `make_problem` for each grid.
    field, pointwise
        As for `Solution.error`.
    **options
        Passed on to `solve`.

    Returns
    -------
    Convergence
        With `cells`, ``errors(norm)``, ``orders(norm)`` and ``plot()``. It prints as a table.
    """
    if not callable(make_problem):
        raise TypeError("make_problem must be a function of cells, such as eno.problems.sod")
    if not isinstance(cells, Iterable):
        raise TypeError(f"cells must list the grids, as in [20, 40, 80], not {cells!r}")
    problems = [make_problem(size) for size in cells]
    shapes = tuple(problem.grid.shape for problem in problems)
    if not shapes or len(set(map(math.prod, shapes))) < len(shapes):
        raise ValueError(f"cells must give grids of different sizes, not {shapes}")
    for problem in problems:
        problem._exact_at(0.0)  # fail before the runs
    errors = (solve(problem, scheme, **options)._norms(field, pointwise) for problem in problems)
    return Convergence(shapes, tuple(errors), name_of(as_scheme(scheme)))
