"""Gauss quadrature over cells and faces."""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal, localcontext
from functools import cache
from itertools import permutations, product
from math import prod

import numpy as np

from .checks import Array

Index = tuple[int, ...]


@cache
def gauss_rule(count: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Nodes on (-1/2, 1/2), exactly mirrored, and weights that add up to one."""
    nodes, weights = [], []
    # NumPy's last bits depend on the processor, so Newton's method refines them to many more.
    with localcontext(Context(prec=60)):
        for guess in np.polynomial.legendre.leggauss(count)[0]:
            x = Decimal(f"{guess:.12f}")
            for _ in range(3):
                value, slope = _legendre(count, x)
                x -= value / slope
            nodes.append(float(x / 2) + 0.0)
            weights.append(float(1 / ((1 - x**2) * slope**2)))
    return tuple(nodes), tuple(weights)


def _legendre(degree: int, x: Decimal) -> tuple[Decimal, Decimal]:
    """The polynomial and its derivative."""
    lower, value = Decimal(1), x
    for n in range(1, degree):
        lower, value = value, ((2 * n + 1) * x * value - n * lower) / (n + 1)
    return value, degree * (lower - x * value) / (1 - x**2)


@cache
def gauss_families(dims: int, count: int) -> list[tuple[float, list[Index]]]:
    """The nodes of a box that mirrors and a swap of x and y turn into each other, innermost first.
    Each family has the sum of their weights, and their numbers along each axis."""
    weights, families = gauss_rule(count)[1], []
    for first in product(range((count - 1) // 2, -1, -1), repeat=dims):
        if first[:2] == tuple(sorted(first[:2])):
            swaps = sorted({pair + first[2:] for pair in permutations(first[:2])})
            images = [image for index in swaps for image in _mirror_images(index, count)]
            families.append((len(images) * prod(weights[node] for node in first), images))
    return families


def gauss_mean(evaluate: Callable[[Index], Array], dims: int, count: int) -> Array:
    """The mean over a box of `evaluate`, which returns a new array for each tuple of node numbers.

    Mirror images are added to each other first, so symmetric data keep their symmetry to the last
    bit. The rest is a sum of differences, so a constant stays exact.
    """
    first = total = None
    for weight, images in gauss_families(dims, count):
        mean = _pairwise_mean(evaluate, images)
        if first is None:
            first = mean
            continue
        mean -= first
        mean *= weight
        total = mean if total is None else np.add(total, mean, out=total)
        del mean
    assert first is not None
    return first if total is None else np.add(total, first, out=total)


def _mirror_images(index: Index, count: int) -> list[Index]:
    """The images of a node, each next to its opposite: any mirror then keeps the pairs."""
    images: list[Index] = []
    for image in product(*(sorted({node, count - 1 - node}) for node in index)):
        for member in (image, tuple(count - 1 - node for node in image)):
            if member not in images:
                images.append(member)
    return images


def _pairwise_mean(evaluate: Callable[[Index], Array], indices: Sequence[Index]) -> Array:
    if len(indices) == 1:
        return evaluate(indices[0])
    mean = _pairwise_mean(evaluate, indices[: len(indices) // 2])
    mean += _pairwise_mean(evaluate, indices[len(indices) // 2 :])
    mean *= 0.5
    return mean
