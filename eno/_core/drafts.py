"""Writes a file aside and then renames it, so that a kill or an error leaves the earlier one."""

import errno
import os
import shutil
import stat
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_LONGEST_NAME = 200  # bytes, which leaves room for a prefix
_claims: dict[tuple[int, int, Path], bool] = {}  # by process, thread and file: whether it is locked


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """An empty file, with the same suffix, that replaces `path` unless the block fails."""
    with _draft(path) as draft:
        yield draft
        publish(draft, path)


def check_writable(path: Path) -> None:
    """Raise now what `drafting` would."""
    with _draft(path):
        pass


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    with claimed(path) as is_locked, naming(path):
        # Under a lock one name will do, so that killed runs leave no pile of drafts.
        draft = _beside(path, "partial" if is_locked else f"partial-{os.urandom(4).hex()}")
        draft.unlink(missing_ok=True)
        try:
            draft.touch(path.stat().st_mode & 0o777 | 0o600 if path.exists() else 0o666, False)
            yield draft
        finally:
            draft.unlink(missing_ok=True)


def _beside(path: Path, role: str) -> Path:
    real = Path(os.path.realpath(path))
    stem = os.fsencode(real.stem)
    name = real.stem if len(stem) < _LONGEST_NAME else f"{zlib.crc32(stem):x}"
    return real.with_name(f".{role}.{name}{real.suffix}")


def check_replaceable(path: Path) -> None:
    """A rename asks only the folder's permission, so the file's own is looked at here."""
    if not path.exists():
        return
    if not path.is_file():
        raise OSError(f"cannot write {path}: it is not a regular file")
    if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(f"cannot write {path}: it is read-only")


def publish(draft: Path, path: Path) -> None:
    """Put a draft in a file's place, with its permissions, once it is wholly on the disk."""
    real = Path(os.path.realpath(path))
    _sync(draft, os.O_RDWR)  # Windows flushes only what is open for writing
    with suppress(OSError):  # there may be no earlier file, or no permissions on this file system
        earlier = real.stat()
        for owner in ({"group": earlier.st_gid}, {"user": earlier.st_uid}):
            with suppress(OSError, AttributeError):
                shutil.chown(draft, **owner)
        draft.chmod(stat.S_IMODE(earlier.st_mode))
    os.replace(draft, real)
    with suppress(OSError):  # not every system can flush a folder
        _sync(real.parent, os.O_RDONLY)


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """The system's errors name a draft, or no file at all."""
    try:
        yield
    except OSError as error:
        if error.strerror is None:
            raise
        named = type(error)(f"cannot write {path}: {error.strerror}")
        named.errno = error.errno
        raise named from error


@contextmanager
def claimed(path: Path) -> Iterator[bool]:
    """Keep other writers from a file. Gives whether the file system has the locks to do so.

    The lock is on a file beside it, since HDF5's readers would refuse a file that is locked itself.
    """
    key = (os.getpid(), threading.get_ident(), Path(os.path.realpath(path)))
    with naming(path):
        check_replaceable(path)
    if key in _claims:
        yield _claims[key]
        return
    lock = _beside(path, "lock")
    with naming(path):
        descriptor = _lock(lock)
    try:
        _claims[key] = descriptor is not None
        yield descriptor is not None
    finally:
        _claims.pop(key, None)
        with suppress(OSError):
            lock.unlink()
        if descriptor is not None:
            os.close(descriptor)


def _lock(lock: Path) -> int | None:
    """A descriptor that holds the lock until it is closed or its process dies."""
    try:
        from fcntl import LOCK_EX, LOCK_NB, flock
    except ImportError:
        return None
    while True:
        is_anothers = lock.exists() and not os.access(lock, os.W_OK)  # left by a killed run
        descriptor = os.open(lock, (os.O_RDONLY if is_anothers else os.O_RDWR) | os.O_CREAT, 0o666)
        try:
            flock(descriptor, LOCK_EX | LOCK_NB)
        except OSError as error:
            os.close(descriptor)
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise BlockingIOError(error.errno, "another run is writing it") from None
            return None
        if is_named(descriptor, lock):  # or else its last holder has just removed it
            return descriptor
        os.close(descriptor)


def is_named(descriptor: int, path: Path) -> bool:
    """Whether an open file still has this name."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
