"""Writes NetCDF-4 files so that a kill cannot spoil what they already hold.

HDF5 is not safe against a kill while it changes its own records. So the file is laid out whole
first, and the numbers then go straight to their places in it.
"""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import numpy as np

from . import check_writable, draft_of, layout, need, publish

if TYPE_CHECKING:
    from .._core.communicator import Communicator
    from .result import Result


class _Place(NamedTuple):
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]


class Writer:
    """Every rank makes each call. The first alone touches the file."""

    def __init__(self, path: Path, communicator: Communicator, with_fields: bool = True) -> None:
        self._path = self._target = path
        self._communicator, self._with_fields = communicator, with_fields
        self._places: dict[str, _Place] = {}

    @contextmanager
    def creating(self, like: Result, records: int, attributes: dict[str, Any]) -> Iterator[None]:
        """The file takes its name at the end of the block, unless that fails."""
        self._communicator.on_root(lambda: check_writable(self._path))
        self._target = draft_of(self._path)
        try:
            self._communicator.on_root(lambda: self._lay_out(like, records, attributes))
            self._put_parts(like, lambda: layout.of_cells(like), ())
            yield
            self._communicator.on_root(lambda: publish(self._path))
        finally:
            if self._communicator.rank == 0:
                self._target.unlink(missing_ok=True)
            self._target = self._path

    def reopen(self) -> None:
        self._communicator.on_root(self._find_places)

    def write(self, record: int, result: Result) -> None:
        def set_clock() -> None:
            with self._target.open("r+b", buffering=0) as file:
                for name, value in layout.of_clock(result).items():
                    if name == "time" and self._target == self._path:
                        os.fsync(file.fileno())
                    self._put(file, name, (record,), value[None])
                if self._target == self._path:
                    os.fsync(file.fileno())

        self._put_parts(result, lambda: layout.of_frame(result, self._with_fields), (record,))
        self._communicator.on_root(set_clock)

    def _lay_out(self, like: Result, records: int, attributes: dict[str, Any]) -> None:
        grid = like.grid._whole
        axes = layout.of_axes(grid) | layout.of_history(like)
        sizes = {"time": records, "variable": len(like.state)}
        sizes |= dict(zip(layout.cell_dims(grid), grid.shape, strict=True))
        sizes |= {dims[0]: len(values) for dims, values in axes.values()}
        if layout.coordinates(grid):
            sizes |= {"i_node": grid.shape[0] + 1, "j_node": grid.shape[1] + 1}
        changing = layout.of_frame(like, self._with_fields)
        changing |= {
            name: layout.Variable((), value) for name, value in layout.of_clock(like).items()
        }
        variables = axes | layout.of_cells(like)
        variables |= {k: layout.Variable(("time", *v.dims), v.values) for k, v in changing.items()}
        labels = {name: field for field, name in layout.field_names(like).items()}

        need("h5py")
        image = _Sparse()  # HDF5 does not survive a full disk, so it writes to memory
        with need("h5netcdf").File(image, "w") as file:
            file.dimensions = sizes
            # Text of variable length goes in a heap with no checksum, and damage there hangs HDF5.
            for name, value in attributes.items():
                file.attrs[name] = np.bytes_(value) if isinstance(value, str) else value
            for name, (dims, values) in variables.items():
                variable = file.create_variable(name, dims, values.dtype.newbyteorder("<"))
                if name in axes or name == "time":
                    variable[...] = np.nan if name == "time" else values
                else:
                    variable[tuple(n - 1 for n in variable.shape)] = 0  # which gives it its place
                if name in labels:
                    variable.attrs["long_name"] = labels[name].replace("\0", " ")
                if name in changing and len(dims) > 1 and layout.coordinates(grid):
                    variable.attrs["coordinates"] = " ".join(layout.coordinates(grid))
        image.copy_to(self._target)
        self._find_places()

    def _find_places(self) -> None:
        with need("h5py").File(self._target, "r") as file:
            self._places = {k: _Place(v.id.get_offset(), v.shape, v.dtype) for k, v in file.items()}

    def _put_parts(
        self, result: Result, variables: Callable[[], layout.Variables], record: tuple[int, ...]
    ) -> None:
        def put(part: tuple[Sequence[int], layout.Variables]) -> None:
            with self._target.open("r+b") as file:
                for name, (_, values) in part[1].items():
                    corner = (*record, *[0] * (values.ndim - len(part[0])), *part[0])
                    self._put(file, name, corner, values[(None,) * len(record)])

        corner = [cells.start for cells in result.grid._index]
        self._communicator.collect(lambda: (corner, variables()), put)

    def _put(self, file: BinaryIO, name: str, corner: Sequence[int], block: Any) -> None:
        """A box of a variable, in runs that are contiguous in the file."""
        offset, shape, dtype = self._places[name]
        cut = max((k for k in range(len(shape)) if block.shape[k] != shape[k]), default=0)
        for index in np.ndindex(*block.shape[:cut]):
            start = np.add(corner, (*index, *[0] * (len(shape) - cut)))
            file.seek(offset + dtype.itemsize * int(np.ravel_multi_index(tuple(start), shape)))
            file.write(np.ascontiguousarray(block[index], dtype=dtype).data)


class _Sparse(io.RawIOBase):
    """A file in memory that holds only what was written to it."""

    def __init__(self) -> None:
        self._writes: list[tuple[int, bytes]] = []
        self._at = self._size = 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def tell(self) -> int:
        return self._at

    def truncate(self, size: int | None = None) -> int:
        self._size = self._at if size is None else size
        return self._size

    def write(self, data: Any) -> int:
        self._writes.append((self._at, bytes(data)))
        self._at += len(self._writes[-1][1])
        self._size = max(self._size, self._at)
        return len(self._writes[-1][1])

    def readinto(self, buffer: Any) -> int:
        count = max(min(len(buffer), self._size - self._at), 0)
        found = bytearray(count)
        for at, data in self._writes:
            start, stop = max(at, self._at), min(at + len(data), self._at + count)
            if start < stop:
                found[start - self._at : stop - self._at] = data[start - at : stop - at]
        memoryview(buffer)[:count] = found
        self._at += count
        return count

    def copy_to(self, path: Path) -> None:
        with path.open("wb") as file:
            for at, data in self._writes:
                file.seek(at)
                file.write(data)
            file.truncate(self._size)


def save(result: Result, path: Path) -> None:
    writer, records = Writer(path, result.communicator), layout.records(result)
    attributes = layout.attributes(result, [frame.t for frame in result.frames])
    with writer.creating(result, len(records), attributes):
        for index, record in enumerate(records):
            writer.write(index, record)


def to_xarray(result: Result) -> Any:
    records, grid = layout.records(result), result.grid
    frames, clocks = [layout.of_frame(x) for x in records], [layout.of_clock(x) for x in records]
    fixed = layout.of_axes(grid) | layout.of_history(result) | layout.of_cells(result)
    variables: dict[str, Any] = {k: tuple(v) for k, v in fixed.items()}
    labels = {name: {"long_name": field} for field, name in layout.field_names(result).items()}
    for name, (dims, _) in frames[0].items():
        values = np.array([frame[name].values for frame in frames])
        variables[name] = (("time", *dims), values, labels.get(name, {}))
    variables |= {name: ("time", [clock[name] for clock in clocks]) for name in clocks[0]}
    attributes = layout.attributes(result, [frame.t for frame in result.frames])
    return need("xarray").Dataset(variables, attrs=attributes).set_coords(layout.coordinates(grid))
