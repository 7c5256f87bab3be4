"""Writes NetCDF-4 files so that a kill cannot spoil what they already hold.

HDF5 is not safe against a kill while it changes its own records. So the file is laid out whole
first, and the numbers then go straight to their places in it.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import numpy as np

from .._core import interrupts
from .._core.drafts import drafting, is_named, naming
from . import checksums, layout, need
from .reader import checked_variables, text
from .sparse import SparseImage

if TYPE_CHECKING:
    from .._core.communicator import Communicator
    from .result import Result


class _Place(NamedTuple):
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]


class Writer:
    """Every rank makes each call. The first alone touches the file, which it keeps open."""

    _file: BinaryIO

    def __init__(self, path: Path, communicator: Communicator, with_fields: bool = True) -> None:
        self._path, self._communicator, self._with_fields = path, communicator, with_fields
        self._places: dict[str, _Place] = {}
        self._is_streaming = False
        self._start: int | None = None  # the checksum of what no record changes

    @contextmanager
    def creating(self, like: Result, records: int, attributes: dict[str, Any]) -> Iterator[None]:
        """The file takes its name at the end of the block, unless that fails."""

        def start() -> None:
            self._open(stack.enter_context(drafting(self._path)), stack)
            with interrupts.postponed():
                self._lay_out(like, records, attributes)
            self._find_places()

        with self._communicator.lockstep(), ExitStack() as stack:
            self._on_root(start)
            self._put_parts(like, lambda: layout.of_cells(like), ())
            yield
            self._on_root(stack.close)

    @contextmanager
    def streaming(self) -> Iterator[None]:
        """In this block, each record is on the disk once it is written."""

        def start() -> None:
            self._open(self._path, stack)
            self._find_places()

        with ExitStack() as stack:
            self._on_root(start)
            self._is_streaming = True
            yield

    def write(self, record: int, result: Result) -> None:
        """The time comes last: once it is written, the record counts."""
        clock = layout.of_clock(result)

        def withdraw() -> None:
            if not np.isnan(np.frombuffer(b"".join(self._read(["time"], record)), "<f8")[0]):
                self._set("time", record, np.nan)
                self._commit()

        def seal() -> None:
            for name in clock.keys() - {"time"}:
                self._set(name, record, clock[name])
            if self._covered:  # a file of version 1 has no checksums
                self._set("checksum", record, self._checksum(record, result.t))
            self._commit()
            self._set("time", record, result.t)
            self._commit()

        self._on_root(withdraw)
        self._put_parts(result, lambda: layout.of_frame(result, self._with_fields), (record,))
        self._on_root(seal)

    def _on_root(self, work: Callable[[], None]) -> None:
        self._communicator.on_root(naming(self._path)(work))

    def _open(self, path: Path, stack: ExitStack) -> None:
        self._file = path.open("r+b")
        stack.callback(naming(self._path)(self._file.close))

    def _commit(self) -> None:
        if not self._is_streaming:
            return
        self._file.flush()
        os.fsync(self._file.fileno())
        if not is_named(self._file.fileno(), self._path):
            raise OSError(f"cannot write {self._path}: it was replaced or removed during the run")

    def _checksum(self, record: int, t: float) -> int:
        """From the file, since no rank has the whole of a record."""
        if self._start is None:
            fixed = self._read(self._covered["of_file"].split())
            self._start = checksums.crc32(fixed, checksums.crc32([self._settings.encode()]))
        *names, _time = self._covered["of_record"].split()
        before_time = checksums.crc32(self._read(names, record), self._start)
        return checksums.crc32([np.array(t, "<f8").tobytes()], before_time)

    def _read(self, names: Iterable[str], *record: int) -> Iterator[bytes]:
        for offset, shape, dtype in map(self._places.__getitem__, names):
            size = dtype.itemsize * math.prod(shape[len(record) :])
            self._file.seek(offset + size * sum(record))
            for start in range(0, size, checksums.PIECE):
                yield self._file.read(min(checksums.PIECE, size - start))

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
        covered = checksums.coverage(variables, changing)
        changing["checksum"] = layout.Variable((), np.int64(0))
        variables |= {k: layout.Variable(("time", *v.dims), v.values) for k, v in changing.items()}
        labels = {name: field for field, name in layout.field_names(like).items()}

        need("h5py")
        image = SparseImage()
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
            for name, value in covered.items():
                file["checksum"].attrs[name] = np.bytes_(value)
        image.copy_to(self._file)

    def _find_places(self) -> None:
        with interrupts.postponed(), need("h5py").File(self._file, "r") as file:
            self._places = {k: _Place(v.id.get_offset(), v.shape, v.dtype) for k, v in file.items()}
            self._settings, self._covered = text(file, "eno_settings"), checked_variables(file)
        self._start = None

    def _put_parts(
        self, result: Result, variables: Callable[[], layout.Variables], record: tuple[int, ...]
    ) -> None:
        def put(part: tuple[Sequence[int], layout.Variables]) -> None:
            for name, (_, values) in part[1].items():
                corner = (*record, *[0] * (values.ndim - len(part[0])), *part[0])
                self._put(name, corner, values[(None,) * len(record)])

        corner = [cells.start for cells in result.grid._index]
        self._communicator.collect(lambda: (corner, variables()), naming(self._path)(put))

    def _set(self, name: str, record: int, value: float) -> None:
        self._put(name, (record,), np.array([value]))

    def _put(self, name: str, corner: Sequence[int], block: Any) -> None:
        """A box of a variable, in runs that are contiguous in the file."""
        offset, shape, dtype = self._places[name]
        cut = max((k for k in range(len(shape)) if block.shape[k] != shape[k]), default=0)
        for index in np.ndindex(*block.shape[:cut]):
            start = np.add(corner, (*index, *[0] * (len(shape) - cut)))
            self._file.seek(
                offset + dtype.itemsize * int(np.ravel_multi_index(tuple(start), shape))
            )
            self._file.write(np.ascontiguousarray(block[index], dtype=dtype).data)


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
    variables |= {name: ("time", np.array([x[name] for x in clocks])) for name in clocks[0]}
    attributes = layout.attributes(result, [frame.t for frame in result.frames])
    covered = checksums.coverage(fixed, [*frames[0], *clocks[0]])
    arrays = {name: variable[1] for name, variable in variables.items()}
    sums = checksums.of_records(attributes["eno_settings"], arrays, covered, range(len(records)))
    variables["checksum"] = ("time", np.fromiter(sums, np.int64), covered)
    return need("xarray").Dataset(variables, attrs=attributes).set_coords(layout.coordinates(grid))
