"""The numbers of a PLOT3D file, in each way that its bytes could be read."""

from __future__ import annotations

import codecs
import gzip
import re
import zlib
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
_INTEGERS = re.compile(r"-?\d+(?:-\d+)+", re.ASCII)
_COMMENT = re.compile(r"(?:[#!%]|//)[^\n\r]*")
_TITLE_LINES = 20
_DECIMAL_COMMA = re.compile(r"(?<![\d,])\d*,\d+(?![\d,])")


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
        text = _plain(text)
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
    values, repeats = list[float](), list[int]()
    for number, line in enumerate(text.splitlines(), 1):
        for word in _RUN_TOGETHER.sub(" ", line).split():
            if _INTEGERS.fullmatch(word):
                flags = [float(flag) for flag in re.findall(r"-?\d+", word)]
                values += flags
                repeats += [1] * len(flags)
                continue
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
    """The contents of Fortran's records, of which the last may be cut short; or none.

    gfortran cuts a long record into parts, and negates the markers between them.
    """
    records: list[Bytes] = []
    at, width = 0, marker.itemsize
    while at + width <= len(data):
        length = abs(int(data[at : at + width].view(marker)[0]))
        end = at + width + length
        closing = data[end : end + width]
        if not length or (len(closing) == width and abs(int(closing.view(marker)[0])) != length):
            return []
        if len(closing) < width and not records:
            return []
        records.append(data[at + width : end])
        at = end + width
    return records


def contents(path: Path) -> Bytes:
    with path.open("rb") as file:
        start = file.read(2)
    if start != b"\x1f\x8b":
        return np.asarray(np.memmap(path, np.uint8, "r") if start else np.empty(0, np.uint8))
    most = min(max(200 * path.stat().st_size, 2**26), 2**31)  # far more than coordinates shrink by
    try:
        with gzip.open(path) as packed:
            data = bytearray()
            while len(data) <= most and (part := packed.read(2**22)):
                data += part
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"it is a truncated or damaged gzip file ({error})") from None
    if len(data) > most:
        raise ValueError(f"it unpacks to more than {most:,} bytes; unpack it first")
    return np.frombuffer(data, np.uint8)


def text_of(data: Bytes) -> str | None:
    """If the bytes are text: that, with its title and its comments blanked."""
    start = data[:64].tobytes()
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and any(start[2:4]):
        encoding = "utf-16"
    elif b"\0" in start:
        return None
    else:
        encoding = "utf-8-sig"
    text = codecs.decode(data.data, encoding, "replace").replace("\r\n", "\n").replace("\r", "\n")
    lines = _COMMENT.sub("", text).split("\n", _TITLE_LINES)
    for number, line in enumerate(lines[:-1]):
        if line.strip() and not _is_title(line):
            return "\n" * number + "\n".join(lines[number:])
    return "\n".join(lines)


def _is_title(line: str) -> bool:
    return not all(map(_NUMBER.fullmatch, _plain(line[:200].replace(";", " ")).split()[:4]))


def _plain(text: str) -> str:
    return text.rstrip("\x1a").lower().replace("d", "e").replace(",", " ")


def readings(data: Bytes) -> Iterator[Numbers]:
    text = text_of(data)
    if text is not None:
        if (
            "." not in text
            and _DECIMAL_COMMA.search(text)
            and "," not in (dotted := _DECIMAL_COMMA.sub(lambda x: x[0].replace(",", "."), text))
        ):
            yield Text(dotted.replace(";", " "))
        yield Text(text.replace(";", " "))
        return
    for order in "<>":
        for width in (4, 8):
            if records := _records(data, np.dtype(f"{order}i{width}")):
                yield Binary(records, order)
    for order in "<>":
        yield Binary([data], order)
