"""What the files are told of a run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from .._core.checks import Array
from .._core.communicator import Communicator
from .._grids.base import BaseGrid


class Result(NamedTuple):
    """One rank's part of a run at one time."""

    grid: BaseGrid
    t: float
    steps: int
    stats: Mapping[str, int]
    state: Array
    fields: Mapping[str, Array]
    primitives: tuple[str, ...]  # the fields that a NetCDF file holds
    bed: Array | None
    settings: dict[str, Any]  # the equation, the scheme and so on, as JSON
    t_end: float
    communicator: Communicator
    frames: tuple[Result, ...]
    residuals: tuple[float, ...]  # of a steady run
