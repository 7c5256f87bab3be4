"""The frames in a CSV file that eno wrote. The cells' edges are found from their centres."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.checks import Array, Mask
from .._grids.base import AXES, BaseGrid
from .._grids.cartesian import Grid
from .._grids.curvilinear import CurvilinearGrid
from .csv_numbers import read_columns

_PLACES = ("t", *AXES, "i", "j")


class Frame(NamedTuple):
    grid: BaseGrid
    t: float
    fields: dict[str, Array]


def read_frames(path: Path) -> list[Frame]:
    """In the order of time. The rows and the columns may be in any order."""
    try:
        return _frames(read_columns(path, ("t", "x")))
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    except OSError as error:
        raise OSError(f"cannot read {path}: {error.strerror}") from None


def _frames(columns: list[tuple[str, Array]]) -> list[Frame]:
    places, fields = _split(columns)
    indices = ("t", "i", "j") if "i" in places else tuple(places)
    lines, order = _arranged({name: places[name] for name in indices})
    fields = {name: values[order] for name, values in fields.items()}
    solid = np.all([np.isnan(values).all(axis=0) for values in fields.values()], axis=0)
    if "i" in places:
        grid = _curved_grid([places[axis][order[0]] for axis in "xy"], solid)
    else:
        edges = [
            _between(line, 0) if line.size > 1 else line + np.array([-0.5, 0.5])
            for line in lines[1:]
        ]
        axes = [(x, middles, np.diff(x)) for x, middles in zip(edges, lines[1:], strict=True)]
        grid = Grid._of_axes(axes, solid)
    return [
        Frame(grid, t, {name: values[k] for name, values in fields.items()})
        for k, t in enumerate(lines[0].tolist())
    ]


def _split(columns: list[tuple[str, Array]]) -> tuple[dict[str, Array], dict[str, Array]]:
    """The columns that say when and where, and the fields, one of which may be called y or z."""
    names = [name.lower() for name, _ in columns]
    found = {name: names.index(name) for name in _PLACES if name in names}
    used = ["t", "x"]
    if {"y", "i", "j"} <= set(found):
        used += ["y", "i", "j"]
    else:
        for axis in "yz":
            if axis not in found:
                break
            keys = np.transpose([columns[found[name]][1] for name in used])
            if np.ptp(columns[found[axis]][1]) and len(np.unique(keys, axis=0)) == len(keys):
                break
            used.append(axis)
    fields = {}
    for k, (name, values) in enumerate(columns):
        name = re.sub(r"^'(?=\s*[-=+@])", "", name)  # which kept it from being a formula
        if name in fields:
            raise ValueError(f"two columns are called {name!r}")
        if k not in (found[place] for place in used):
            fields[name] = values
    if not fields:
        raise ValueError(f"it has no field beside {', '.join(used)}")
    places = {name: columns[found[name]][1] for name in used}
    for name, values in places.items():
        if not np.isfinite(values).all():
            raise ValueError(
                f"row {np.argmin(np.isfinite(values)) + 1} of the table has no finite {name}"
            )
    return places, fields


def _arranged(keys: dict[str, Array]) -> tuple[list[Array], NDArray[np.int_]]:
    """The values along each axis, time first, and the row for each combination of them."""
    lines = [np.unique(values) for values in keys.values()]
    shape = [line.size for line in lines]
    order = np.lexsort(list(keys.values())[::-1])
    table = np.array(list(keys.values()))[:, order]
    if (repeats := ~np.diff(table).any(axis=0)).any():
        twice = zip(keys, table[:, np.argmax(repeats)], strict=True)
        raise ValueError("two rows have " + ", ".join(f"{name} = {x:g}" for name, x in twice))
    if math.prod(shape) != order.size:
        counts = " x ".join(f"{n} of {name}" for n, name in zip(shape, keys, strict=True))
        raise ValueError(f"its {order.size} rows do not fill {counts}; is it cut short?")
    return lines, order.reshape(shape)


def _curved_grid(centres: list[Array], solid: Mask) -> BaseGrid:
    try:
        x, y = (_between(_between(values, 0), 1) for values in centres)
        return CurvilinearGrid.from_nodes(x, y, solid=solid)
    except ValueError as error:
        raise ValueError(
            f"the centres are too few or uneven to give the cells ({error}); a .nc file has them"
        ) from None


def _between(centres: Array, axis: int) -> Array:
    """Midway between neighbours, and as far beyond each end."""
    widths = [(1, 1) if k == axis else (0, 0) for k in range(centres.ndim)]
    padded = np.pad(centres, widths, "reflect", reflect_type="odd")
    return np.asarray((np.delete(padded, 0, axis) + np.delete(padded, -1, axis)) / 2)
