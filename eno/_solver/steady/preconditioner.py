"""Incomplete factors of the Jacobian of a first-order scheme.

Differences give that Jacobian for any law, term and boundary. Cells that share no neighbour are
perturbed together (Curtis, Powell and Reid 1974), so it takes few evaluations.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._compiled import block_matrix
from ..._core.checks import Array
from ..._core.communicator import Communicator
from ..._schemes.domain import Domain
from .residual import Residual

Indices = NDArray[np.intp]

_NUDGE = 2.0**-26  # of a variable's size


class Preconditioner:
    """Each rank factors the block of its own cells."""

    def __init__(self, residual: Residual, communicator: Communicator, variables: int) -> None:
        self._residual = residual
        rows, columns, shape = _neighbours(residual.operator.domain, communicator.owned)
        cells = int(np.prod(shape))
        colours = block_matrix.colour(_starts(rows, cells), columns)
        (count,) = communicator.largest(lambda: [float(colours.max() + 1)])
        self._groups = [(colours == k).reshape(shape) for k in range(int(count))]
        stencil = rows * cells + columns
        keys = np.union1d(stencil, _fill(rows, columns, cells))
        rows, columns = np.divmod(keys, cells)
        self._matrix = block_matrix.BlockMatrix(
            variables, _starts(rows, cells), columns, np.flatnonzero(rows == columns),
            np.where(np.isin(keys, stencil), colours[columns], -1),
        )  # fmt: skip
        self.factor, self.solve = self._matrix.factor, self._matrix.solve

    def linearise(self, state: Array, sizes: Array) -> tuple[Array, Array]:
        """Return the rates, and the mean of the eigenvalues of each cell's own block."""
        self._residual.adapt(state)
        base, trace = self._residual(state), np.zeros(state.shape[1:])
        for variable, nudge in enumerate(_NUDGE * sizes.ravel()):
            moved = state.copy()
            for colour, group in enumerate(self._groups):
                moved[variable] = state[variable] + nudge * group
                slopes = self._residual(moved, with_halo=False)
                slopes -= base
                slopes /= nudge
                self._matrix.set_columns(colour, variable, slopes)
                trace += group * slopes[variable]
        return base, trace / len(state)


def _neighbours(
    domain: Domain, owned: tuple[slice, ...]
) -> tuple[Indices, Indices, tuple[int, ...]]:
    """Each own cell with itself and with those across its faces, in order; and the cells' shape."""
    numbers, halo = np.full(domain.problem.grid.shape, -1, dtype=np.intp), domain.tiling.halo
    own = numbers[owned]
    own[...] = np.arange(own.size).reshape(own.shape)
    padded = domain.geometry.padded(numbers.astype(float)).astype(np.intp)
    inner, pairs = (slice(halo, -halo),) * own.ndim, [own * own.size + own]
    for axis in range(own.ndim):
        for way in (-1, 1):
            others = np.roll(padded, way, axis)[inner][owned]
            pairs.append((own * own.size + others)[others >= 0])
    return *np.divmod(np.unique(np.concatenate(pairs, axis=None)), own.size), own.shape


def _starts(rows: Indices, cells: int) -> Indices:
    return np.searchsorted(rows, np.arange(cells + 1))


def _fill(rows: Indices, columns: Indices, cells: int) -> Indices:
    """The places, as row * cells + column, that one round of elimination fills."""
    lower, upper = columns < rows, columns > rows
    starts, pivots = _starts(rows[upper], cells), columns[lower]
    counts = np.diff(starts)[pivots]
    return np.concatenate(
        [
            rows[lower][counts > k] * cells + columns[upper][starts[pivots[counts > k]] + k]
            for k in range(counts.max(initial=0))
        ]
        or [rows[:0]]
    )
