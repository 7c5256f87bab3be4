"""Incomplete factors of the Jacobian of a first-order scheme.

Differences give that Jacobian for any law, term and boundary. Cells that share no neighbour are
perturbed together (Curtis, Powell and Reid 1974), so it takes few evaluations.
"""

from __future__ import annotations

import math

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
        domain, owned = residual.operator.domain, communicator.owned
        numbers = _numbers(domain, owned)
        cells, near = numbers.size, np.array([numbers, *_beside(domain, owned, numbers)])
        stencil = np.unique((numbers * cells + near)[near >= 0])  # as row * cells + column
        rows, columns = np.divmod(stencil, cells)
        colours = block_matrix.colour(_starts(rows, cells), columns)
        (count,) = communicator.largest(lambda: [float(colours.max() + 1)])
        self._groups = [colours[numbers] == k for k in range(int(count))]
        keys = np.union1d(stencil, _fill(rows, columns, cells))
        rows, columns = np.divmod(keys, cells)
        self._matrix = block_matrix.BlockMatrix(
            variables, _starts(rows, cells), columns, np.flatnonzero(rows == columns),
            np.where(np.isin(keys, stencil), colours[columns], -1), np.argsort(numbers, axis=None),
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


def _numbers(domain: Domain, owned: tuple[slice, ...]) -> Indices:
    """The order in which the own cells are eliminated. A line of thin cells that runs through a
    cut is factored exactly only if both its halves are taken toward the cut."""
    shape = domain.problem.grid.solid[owned].shape
    numbers = np.arange(math.prod(shape)).reshape(shape)
    for axis in range(len(shape)):
        below = _beside(domain, owned, numbers)[2 * axis].take(0, axis)
        if not domain.periodic[axis] and ((below >= 0) & (below != numbers.take(0, axis))).any():
            numbers = np.flip(numbers, axis)
    return numbers


def _beside(domain: Domain, owned: tuple[slice, ...], numbers: Indices) -> list[Indices]:
    """Those of the cells below and above along each axis: -1 on another rank, and a cell's own
    beyond a side."""
    with_halo, halo = np.full(domain.problem.grid.shape, -1.0), domain.tiling.halo
    with_halo[owned] = numbers
    padded, inner = domain.geometry.padded(with_halo), (slice(halo, -halo),) * numbers.ndim
    return [
        np.roll(padded, way, axis)[inner][owned].astype(np.intp)
        for axis in range(numbers.ndim)
        for way in (1, -1)
    ]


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
