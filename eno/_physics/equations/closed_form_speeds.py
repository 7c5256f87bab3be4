"""The wave speeds of a Jacobian that falls into blocks of one or two variables."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from ..._tracing.arrays import Traced, Tracer
from ..._tracing.graph import Record

_IMAGINARY = 1e-4  # of the speeds' size, as round-off can make a double root


@lru_cache(maxsize=64)
def closed_form_speeds(jacobian: Record, size: int) -> Record | None:
    """Slowest first, and NaN where the law is not hyperbolic."""
    tracer = Tracer(1, jacobian.nodes)
    nodes = np.reshape(jacobian.outputs, (size, size))
    reaches = (nodes != tracer.constant(0)) | np.eye(size, dtype=bool)
    reaches = np.linalg.matrix_power(reaches, size)
    blocks = dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in reaches & reaches.T)
    if max(map(len, blocks)) > 2:
        return None
    matrix = Traced(tracer, nodes[..., None])
    speeds = [x for block in blocks for x in _roots(*(matrix[j, k] for j in block for k in block))]
    for j, k in combinations(range(size), 2):
        speeds[j], speeds[k] = np.minimum(speeds[j], speeds[k]), np.maximum(speeds[j], speeds[k])
    return tracer.record([speed.nodes.item() for speed in speeds], jacobian.inputs)


def _roots(*entries: Any) -> list[Any]:
    if len(entries) == 1:
        return list(entries)
    a, b, c, d = entries
    mean, half = 0.5 * (a + d), 0.5 * (a - d)
    discriminant = half * half + b * c
    is_real = discriminant >= -(_IMAGINARY**2) * (mean * mean + half * half)
    radius = np.sqrt(np.where(is_real, np.maximum(discriminant, 0), np.nan))
    return [mean - radius, mean + radius]
