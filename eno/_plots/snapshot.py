"""What the plots are told of a run."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .._core.checks import Array
from .._grids.base import BaseGrid

AtPoints = Callable[[str, Sequence[Array]], Array]  # a field's values at some points


class Snapshot(NamedTuple):
    grid: BaseGrid
    t: float
    fields: Mapping[str, Array]
    exact: AtPoints | None
    sample: AtPoints  # NaN in solids, and infinite outside the grid
    traits: Callable[[], dict[str, str]]  # what may tell this run from another, for a legend
    is_steady: bool
