"""Curves through the cells of a grid, as polynomials. Points are complex numbers, x + i y."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from .._core.checks import Array
from .._core.quadrature import gauss_rule

Points = NDArray[np.complex128]


def cross(first: Points, second: Points) -> Array:
    return first.real * second.imag - first.imag * second.real


def sample_offsets(count: int) -> Array:
    """Chebyshev's points from -1/2 to 1/2, both ends included.

    They are rounded to a few bits, so that adding one to a cell's index is exact.
    """
    sines: Array = np.sin(np.pi * (np.arange(count) / (count - 1) - 0.5))
    return np.round(2**19 * sines) / 2**20


def weighted_sum(weights: Any, terms: Any) -> Any:
    """Over the first axis of both. Unlike BLAS, it rounds alike whatever the arrays' sizes."""
    if terms.dtype == np.complex128 and terms.ndim > 1 and terms.strides[-1] == terms.itemsize:
        return weighted_sum(weights, terms.view(np.float64)).view(np.complex128)  # which is quicker
    total = np.multiply.outer(weights[0], terms[0])
    for weight, term in zip(weights[1:], terms[1:], strict=True):
        total += np.multiply.outer(weight, term)
    return total


@cache
def _to_coefficients(count: int) -> Array:
    vandermonde = chebyshev.chebvander(2 * sample_offsets(count), count - 1)
    return np.asarray(np.linalg.inv(vandermonde), dtype=np.float64)


def bulge_weights(samples: int, offsets: Any, derivative: int = 0) -> Array:
    """What each of so many inner samples adds to a curve, shaped (samples, *offsets.shape)."""
    basis = chebyshev.chebder(_to_coefficients(samples + 2), derivative, scl=2)
    return np.asarray(chebyshev.chebval(2 * np.asarray(offsets), basis)[1:-1])


class Arcs(NamedTuple):
    """An array of curves, each from offset -1/2 to 1/2 and measured from its own start.

    `bulges` holds their distances from their chords at the inner `sample_offsets`.
    """

    chords: Points
    bulges: Points

    @classmethod
    def through(cls, samples: Points) -> Arcs:
        chords = samples[-1] - samples[0]
        shares = sample_offsets(len(samples))[1:-1] + 0.5
        return cls(chords, samples[1:-1] - samples[0] - np.multiply.outer(shares, chords))

    def part(self, index: tuple[slice | int, ...]) -> Arcs:
        return Arcs(self.chords[index], self.bulges[(slice(None), *index)])

    def bulge(self, offsets: float | Sequence[float] | Array, derivative: int = 0) -> Points:
        """Shaped (*offsets.shape, *chords.shape)."""
        weights = bulge_weights(len(self.bulges), offsets, derivative)
        return np.asarray(weighted_sum(weights, self.bulges))

    def at(self, offset: float) -> Points:
        return (offset + 0.5) * self.chords + self.bulge(offset)

    def tangents(self, offsets: float | Sequence[float]) -> Points:
        return self.chords + self.bulge(offsets, derivative=1)

    def lens_areas(self) -> Array:
        """The area between each curve and its chord: positive if the curve passes on the right."""
        offsets, weights = gauss_rule(len(self.bulges) + 1)
        values, slopes = (bulge_weights(len(self.bulges), offsets, k) for k in (0, 1))
        pairs = (values * weights) @ slopes.T  # the integrals of one weight times another's slope
        total = cross(weighted_sum(values @ weights, self.bulges), self.chords)
        for k, bulge in enumerate(self.bulges[:-1]):
            total += cross(bulge, weighted_sum(pairs[k, k + 1 :], self.bulges[k + 1 :]))
        return total

    def unresolved(self) -> float:
        """The size of the two highest Chebyshev terms, at its largest."""
        highest = _to_coefficients(len(self.bulges) + 2)[-2:, 1:-1]
        return float(np.abs(np.tensordot(highest, self.bulges, 1)).max())
