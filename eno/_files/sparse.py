"""Where HDF5 lays a file out, since it does not survive a full disk."""

import io
import os
from typing import Any, BinaryIO


class SparseImage(io.RawIOBase):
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

    def copy_to(self, file: BinaryIO) -> None:
        for at, data in self._writes:
            file.seek(at)
            file.write(data)
        file.truncate(self._size)
