"""The numbers of a PLOT3D file, in each way that its bytes could be read."""

from __future__ import annotations

import codecs
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._core.checks import Array

Bytes = NDArray[np.uint8]

_MAX_REPEAT = 10**12
_NUMBER = re.compile(
    r"(?:(\d+)\*)?([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+)|([+-]\d{3}))?", re.ASCII
)
# Fixed columns leave no space before a minus sign.
_RUN_TOGETHER = re.compile(r"(?<=[\d.])(?=-\d*\.)")


class Numbers(ABC):
    """Positions, and the widths of an integer and a real, are in the same `unit`."""

    unit: str
    size: int
    integer_width: int
    real_widths: tuple[int, ...]

    @abstractmethod
    def integers(self, start: int, count: int) -> Array: ...

    @abstractmethod
    def reals(self, start: int, count: int, width: int) -> Array: ...

    def written(self, start: int, length: int) -> int:
        """How many entries of a range the file spells out."""
        return length


class Text(Numbers):
    """Repeats such as 3*0.5 stay folded, so a short file cannot claim much memory."""

    unit, integer_width, real_widths = "numbers", 1, (1,)

    def __init__(self, text: str) -> None:
        text = text.rstrip("\x1a").lower().replace("d", "e").replace(",", " ")
        words = text.split()
        try:
            self._values, repeats = np.array(words, dtype=float), np.ones(len(words), dtype=int)
        except ValueError:
            self._values, repeats = _parse(text)
        self._ends = np.cumsum(repeats)
        self.size = int(repeats.sum(dtype=float))

    def integers(self, start: int, count: int) -> Array:
        return self.reals(start, count, 1)

    def reals(self, start: int, count: int, width: int) -> Array:
        return self._values[np.searchsorted(self._ends, np.arange(start, start + count), "right")]

    def written(self, start: int, length: int) -> int:
        return int(np.ptp(np.searchsorted(self._ends, [start, start + length]))) + 1


def _parse(text: str) -> tuple[Array, NDArray[np.int_]]:
    values, repeats = [], []
    for number, line in enumerate(text.splitlines(), 1):
        for word in _RUN_TOGETHER.sub(" ", line).split():
            match = _NUMBER.fullmatch(word) if len(word) < 100 else None
            if match is None or not 0 < int(match[1] or 1) < _MAX_REPEAT:
                raise ValueError(f"line {number} has something other than numbers")
            values.append(float(f"{match[2]}e{match[3] or match[4] or 0}"))
            repeats.append(int(match[1] or 1))
    return np.array(values), np.array(repeats)


class Binary(Numbers):
    """The bytes of some records, end to end."""

    unit, integer_width, real_widths = "bytes", 4, (8, 4)

    def __init__(self, records: list[Bytes], order: str) -> None:
        self._records, self._order = records, order
        self.size = sum(map(len, records))

    def integers(self, start: int, count: int) -> Array:
        return self._read(start, count, "i4")

    def reals(self, start: int, count: int, width: int) -> Array:
        return self._read(start, count, f"f{width}")

    def _read(self, start: int, count: int, kind: str) -> Array:
        dtype = np.dtype(self._order + kind)
        stop, parts = start + count * dtype.itemsize, []
        for record in self._records:
            parts.append(record[max(start, 0) : stop])
            start, stop = start - len(record), stop - len(record)
            if stop <= 0:
                break
        with np.errstate(invalid="ignore"):  # bytes read the wrong way can be any NaN
            return np.concatenate(parts).view(dtype).astype(float)


def _records(data: Bytes, marker: np.dtype[np.signedinteger]) -> list[Bytes]:
    """The contents of Fortran's records, of which the last may be cut short; or none."""
    records: list[Bytes] = []
    at, width = 0, marker.itemsize
    while at + width <= len(data):
        opening = data[at : at + width]
        end = at + width + int(opening.view(marker)[0])
        closing = data[end : end + width]
        if end <= at + width or (len(closing) == width and (closing != opening).any()):
            return []
        if len(closing) < width and not records:
            return []
        records.append(data[at + width : end])
        at = end + width
    return records


def text_of(path: Path, length: int = -1) -> str | None:
    """The file, or its start, if it is text."""
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and any(start[2:4]):
        encoding = "utf-16"
    elif b"\0" in start:
        return None
    else:
        encoding = "utf-8-sig"
    with path.open(encoding=encoding, errors="replace") as text:
        return text.read(length)


def readings(path: Path) -> Iterator[Numbers]:
    text = text_of(path)
    if text is not None:
        yield Text(text)
        return
    data = np.asarray(np.memmap(path, dtype=np.uint8, mode="r"))
    for order in "<>":
        for width in (4, 8):
            if records := _records(data, np.dtype(f"{order}i{width}")):
                yield Binary(records, order)
    for order in "<>":
        yield Binary([data], order)
