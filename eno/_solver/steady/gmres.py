"""The generalised minimal residual method (Saad and Schultz 1986), on vectors that ranks share."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..._compiled import long_vectors
from ..._core.checks import Array
from ..._core.communicator import Communicator


def norm(vector: Array, communicator: Communicator) -> float:
    return math.sqrt(communicator.sums(long_vectors.dots(vector[None], vector))[0])


def gmres(
    product: Callable[[Array], Array],
    target: Array,
    tolerance: float,
    most: int,
    communicator: Communicator,
) -> tuple[Array, float]:
    """An x whose product is near the target, from at most so many products; and what is left of
    the target, as a share of it."""
    basis, size = np.empty((most, *target.shape)), norm(target, communicator)
    vector, length = target, size
    columns: list[list[float]] = []  # of the Hessenberg matrix, which rotations make triangular
    rotations: list[tuple[float, float]] = []
    left = [size]
    for k in range(most):
        np.divide(vector, length, out=basis[k])
        vector = product(basis[k])
        along = communicator.sums(long_vectors.dots(basis[: k + 1], vector))
        long_vectors.add_multiples(basis[: k + 1], -along, vector)
        length, column = norm(vector, communicator), along.tolist()
        for m, (cosine, sine) in enumerate(rotations):
            a, b = column[m], column[m + 1]
            column[m], column[m + 1] = cosine * a + sine * b, cosine * b - sine * a
        pivot = math.hypot(column[k], length)
        if not 0 < pivot < math.inf:
            break
        cosine, sine, column[k] = column[k] / pivot, length / pivot, pivot
        rotations.append((cosine, sine))
        columns.append(column)
        left[k:] = cosine * left[k], -sine * left[k]
        if abs(left[-1]) <= tolerance * size:
            break
    share, factors = abs(left.pop()) / size, np.array(left)
    for k, column in reversed(list(enumerate(columns))):
        factors[k] /= column[k]
        factors[:k] -= factors[k] * np.array(column[:k])
    solution = np.zeros_like(target)
    long_vectors.add_multiples(basis[: len(columns)], factors, solution)
    return solution, share
