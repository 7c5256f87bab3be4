"""Each record's CRC-32: of the settings, the variables that do not change, and its own."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

PIECE = 2**22  # bytes that are read at a time


def coverage(fixed: Iterable[str], changing: Iterable[str]) -> dict[str, str]:
    """The attributes of the variable `checksum`, which list what it covers in order."""
    return {"of_file": " ".join(fixed), "of_record": " ".join(changing)}


def crc32(pieces: Iterable[Any], start: int = 0) -> int:
    for piece in pieces:
        start = zlib.crc32(piece, start)
    return start


def of_records(
    settings: str, variables: Mapping[str, Any], covered: Mapping[str, str], records: Iterable[int]
) -> Iterator[int]:
    """The variables are arrays, or those of an open file."""
    fixed, changing = ([variables[x] for x in covered[k].split()] for k in ("of_file", "of_record"))
    start = crc32((x for variable in fixed for x in _pieces(variable)), crc32([settings.encode()]))
    for record in records:
        yield crc32((x for variable in changing for x in _pieces(variable, record)), start)


def _pieces(variable: Any, *index: int) -> Iterator[Any]:
    shape, dtype = variable.shape[len(index) :], variable.dtype.newbyteorder("<")
    if len(shape) > 1 and dtype.itemsize * np.prod(shape) > PIECE:
        for k in range(shape[0]):
            yield from _pieces(variable, *index, k)
    else:
        yield np.ascontiguousarray(variable[index], dtype=dtype).data
