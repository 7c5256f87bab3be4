"""A few numbers that stand for the data which a run began with.

They are weighted sums, not hashes. So ranks can add up their parts, and data that differ only by
round-off, as another machine's sine makes them, still agree.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from .._core.checks import Array, sampled
from .._core.communicator import Communicator
from .._grids.base import BaseGrid
from .._physics.problem import Problem

_ROUND_OFF = 1e-11  # of a row's largest value, in each cell

Digest = list[list[float]]  # for each row: two sums, and how far round-off may move them


def own_digest(grid: BaseGrid, rows: Iterable[Array]) -> Digest:
    """Of one rank's part of a grid."""
    shape, digest = grid._whole.shape, []
    weights = [_weights(cells, axis) / shape[axis] for axis, cells in enumerate(grid._index)]
    noise = _ROUND_OFF / math.sqrt(math.prod(shape))
    for row in rows:
        sums = np.broadcast_to(row, (2, *row.shape))
        for along in reversed(weights):
            sums = np.einsum("k...i,ki->k...", sums, along)
        digest.append([*sums.tolist(), noise * float(max(row.max(), -row.min()))])
    return digest


def _weights(cells: range, axis: int) -> Array:
    """Two sets, from -1 to 1, with no pattern that a flow could share. They must never change."""
    mixed = np.arange(cells.start, cells.stop, dtype=np.uint64) * np.uint64(6)
    mixed = mixed + np.array([[2 * axis + 1], [2 * axis + 2]], dtype=np.uint64)
    for factor in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed *= np.uint64(factor)
        mixed ^= mixed >> np.uint64(29)
    return np.asarray(mixed.view(np.int64) / 2.0**63)


def whole_digests(
    problem: Problem, averaged: bool, initial: Digest, communicator: Communicator
) -> dict[str, Digest]:
    """Of the initial state and of each auxiliary field, given this rank's part of the problem."""
    parts = communicator.allgather(
        lambda: {"initial state": initial} | _of_auxiliary_fields(problem, averaged)
    )
    digests = {}
    for name in parts[0]:
        rows = np.array([part[name] for part in parts])
        digests[name] = np.hstack([rows[..., :2].sum(axis=0), rows[..., 2:].max(axis=0)]).tolist()
    return digests


def _of_auxiliary_fields(problem: Problem, averaged: bool) -> dict[str, Digest]:
    grid, equation = problem.grid, problem.equation
    fields: dict[str, Iterable[Array]] = {}
    if equation._has_auxiliary:
        fields["medium" if problem._bed is None else "bed"] = problem._auxiliary(averaged)
    if potential := getattr(equation, "potential", None):
        fields["potential"] = [sampled("potential", potential, grid.centers)]
    if velocity := equation._velocity_field:
        with np.errstate(all="ignore"):
            fields["velocity field"] = [velocity.at(grid.centers, k) for k in range(grid._dims)]
    return {
        name: own_digest(grid, (np.where(np.isfinite(row) & ~grid.solid, row, 0) for row in rows))
        for name, rows in fields.items()
    }
