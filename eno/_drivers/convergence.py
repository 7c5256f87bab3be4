"""Errors and orders of accuracy on a sequence of grids."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array, instance, one_of
from .._core.text_tables import Rows, as_html, as_text
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .._schemes.names import as_scheme, name_of
from .._solver.solution import NORMS, Solution
from .finer import distances, halves
from .solve import solve

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Convergence:
    """A table of errors, which prints with the order between each grid and the one before.

    Attributes
    ----------
    cells : tuple of tuple of int
        The shape of each grid.

    Examples
    --------
    >>> import eno
    >>> table = eno.convergence(eno.problems.sod, "fv-eno1", [20, 40])
    >>> table.cells
    ((20,), (40,))
    """

    cells: tuple[tuple[int, ...], ...]
    _errors: tuple[dict[str, float], ...]
    _scheme: str
    _is_from_finer: bool = False

    def errors(self, norm: str = "l1") -> Array:
        """Give the error on each grid.

        Parameters
        ----------
        norm : {"l1", "l2", "linf"}
            As for `Solution.error`.

        Returns
        -------
        ndarray
            An error for each grid.

        Examples
        --------
        >>> import eno
        >>> eno.convergence(eno.problems.sod, "fv-eno1", [20, 40]).errors().round(3).tolist()
        [0.03, 0.021]
        """
        norm = one_of("norm", norm, NORMS)
        return np.array([errors[norm] for errors in self._errors])

    def orders(self, norm: str = "l1") -> Array:
        r"""Give the observed order between each grid and the next.

        For errors :math:`e` on grids with :math:`n` cells along the axis that is refined most,
        it is :math:`\ln(e_k / e_{k+1}) / \ln(n_{k+1} / n_k)`.

        Parameters
        ----------
        norm : {"l1", "l2", "linf"}
            As for `Solution.error`.

        Returns
        -------
        ndarray
            One entry fewer than there are grids. An error of zero gives infinity.

        Examples
        --------
        >>> import eno
        >>> table = eno.convergence(eno.problems.advection_2d, "fv-upwind3", [12, 24])
        >>> round(float(table.orders()[0]))
        3
        """
        errors, sizes = self.errors(norm), np.array(self.cells)
        refinement = np.abs(np.log(sizes[1:] / sizes[:-1])).max(axis=1)
        direction = np.sign(np.diff(sizes.prod(axis=1)))
        with np.errstate(divide="ignore", invalid="ignore"):
            orders = np.log(errors[:-1] / errors[1:]) / (direction * refinement)
        return np.where(errors[1:] == 0, np.inf, orders)

    def plot(self, norm: str = "l1", ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the errors against the number of cells, on logarithmic axes.

        Parameters
        ----------
        norm : {"l1", "l2", "linf"}
            As for `Solution.error`.
        ax : matplotlib.axes.Axes, optional
            Those of an earlier table, to draw over it. The default is a new figure.
        **style
            Passed on to matplotlib's ``loglog``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> import eno
        >>> eno.convergence(eno.problems.sod, "fv-eno1", [20, 40]).plot().get_ylabel()
        'L1 error'
        """
        from .._plots.studies import plot_convergence

        label = self._label(self._scheme, norm)
        axis = int(np.ptp(np.log(self.cells), axis=0).round(9).argmax())
        cells, names = [shape[axis] for shape in self.cells], ("xyz"[axis], self._title(norm))
        return plot_convergence(cells, self.errors(norm), names, label, ax, style)

    def _label(self, scheme: str, norm: str) -> str:
        return scheme + "".join(f", order {x:.2f}" for x in self.orders(norm)[-1:])

    def _title(self, norm: str) -> str:
        return f"{norm.capitalize()} {'from finer run' if self._is_from_finer else 'error'}"

    def _rows(self) -> Rows:
        columns = [["cells", *(" x ".join(map(str, shape)) for shape in self.cells)]]
        for norm in ("l1", "linf"):
            columns.append([self._title(norm), *(f"{error:.3e}" for error in self.errors(norm))])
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
    r"""Solve a problem on several grids, and measure the order of accuracy.

    Each result is compared with the exact solution. If the problem has none, it is compared with
    the same scheme's result on twice as many cells along each axis.

    Parameters
    ----------
    make_problem : callable
        Takes an entry of `cells` and returns a `Problem`, as ``eno.problems.sod`` does.
    scheme : Scheme or str
        The scheme to measure, or None for the default.
    cells : sequence
        What to pass to `make_problem` for each grid.
    field : str, optional
        The field to measure. The default is the first: density, or u.
    pointwise : bool
        Compare values at the centres, not cell averages.
    **options
        Passed on to `solve`.

    Returns
    -------
    Convergence
        With `cells`, ``errors(norm)``, ``orders(norm)`` and ``plot()``. It prints as a table.

    Notes
    -----
    If the error is :math:`C h^p`, the distance from the finer run is :math:`(1 - 2^{-p}) C h^p`.
    So it falls at the true order :math:`p`, and is a half or more of the error if :math:`p \ge 1`.
    One finest run for all the grids would overstate the order of those nearest to it.

    Fine averages are merged by volume, and fine point values are interpolated at two orders above
    the scheme's. The finer grid must keep the nodes of the coarser, and cells that are partly solid
    on it are left out. If each grid has twice the cells of the last, it takes just one more run.

    Examples
    --------
    >>> import eno
    >>> eno.convergence(eno.problems.sod, "fv-eno1", [20, 40])
    cells   L1 error  order  Linf error  order
       20  2.979e-02          7.884e-02
       40  2.129e-02   0.48   7.616e-02   0.05

    Burgers' equation, before its wave breaks and with no exact solution given:

    >>> import numpy as np
    >>> def wave(cells):
    ...     grid = eno.Grid((0, 2 * np.pi), cells=cells)
    ...     return eno.Problem(eno.Burgers(), grid, lambda x: 2 + np.sin(x), eno.Periodic(), 0.3)
    >>> round(float(eno.convergence(wave, "fv-upwind3", [40, 80]).orders()[0]), 1)
    2.9
    """
    if not callable(make_problem):
        raise TypeError("make_problem must be a function of cells, such as eno.problems.sod")
    if not isinstance(cells, Iterable):
        raise TypeError(f"cells must list the grids, as in [20, 40, 80], not {cells!r}")
    sizes, scheme = list(cells), as_scheme(scheme)
    problems = [make_problem(size) for size in sizes]
    for problem in problems:
        instance("what make_problem returns", problem, Problem, "an eno.Problem")
        problem._field_name(field)
    shapes = tuple(problem.grid.shape for problem in problems)
    if not shapes or len(set(map(math.prod, shapes))) < len(shapes):
        raise ValueError(f"cells must give grids of different sizes, not {shapes}")

    def run(problem: Problem) -> Solution:
        return solve(problem, scheme, **options)

    if all(problem.exact is not None for problem in problems):
        errors = [run(problem)._norms(field, pointwise) for problem in problems]
        return Convergence(shapes, tuple(errors), name_of(scheme))
    if options.get("steps") is not None:
        raise ValueError("a finer run must end at the same time, so give t_end and not steps")
    pairs = [(x, _finer(make_problem, size, x)) for size, x in zip(sizes, problems, strict=True)]
    return Convergence(shapes, _from_finer(pairs, run, field, pointwise), name_of(scheme), True)


def _finer(make_problem: Callable[[Any], Problem], size: Any, problem: Problem) -> Problem:
    grid, finer = problem.grid, None
    if isinstance(size, numbers.Integral):
        finer = make_problem(2 * size)
        # One number may stand for a shape that was rounded, as 25 x 8 and then 50 x 17 are.
        if size == grid.shape[0] and any(n % 2 for n in finer.grid.shape[1:]):
            finer = finer if halves(finer.grid, grid) else make_problem(_doubled(grid.shape))
    elif np.ndim(size) == 1:
        finer = make_problem(_doubled(size))
    if finer is None or not halves(finer.grid, grid):
        raise ValueError(
            f"the problem has no exact solution, and no finer run can stand in for one: twice "
            f"cells={size!r} must give a grid that cuts each cell in two and keeps its nodes"
        )
    if finer.t_end != problem.t_end:
        raise ValueError(f"the finer run ends at t = {finer.t_end:g}, not at {problem.t_end:g}")
    return finer


def _doubled(size: Iterable[int]) -> tuple[int, ...]:
    return tuple(2 * cells for cells in size)


def _from_finer(
    pairs: Sequence[tuple[Problem, Problem]],
    run: Callable[[Problem], Solution],
    field: str | None,
    pointwise: bool,
) -> tuple[dict[str, float], ...]:
    solved: dict[tuple[int, ...], Solution] = {}

    def measure(pair: tuple[Problem, Problem]) -> dict[str, float]:
        for problem in pair:
            if problem.grid.shape not in solved:
                solved[problem.grid.shape] = run(problem)
        runs = [solved[problem.grid.shape] for problem in pair]
        coarse, fine = (solution.gather() or solution for solution in runs)
        return runs[0]._communicator.on_root(lambda: distances(coarse, fine, field, pointwise))

    return tuple(map(measure, pairs))
