"""What the plots are told of a run."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .._core.checks import Array
from .._grids.base import BaseGrid


class Snapshot(NamedTuple):
    grid: BaseGrid
    t: float
    fields: Mapping[str, Array]
    exact: Callable[[str, Sequence[Array]], Array] | None  # a field's exact values at some points
