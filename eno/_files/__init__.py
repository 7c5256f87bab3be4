"""Results and checkpoints on disk. Nothing imports this package until a file is asked for."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any


def need(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"files need {module}, of eno's extra 'io': pip install h5netcdf h5py xarray pyevtk"
        ) from error


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be the name of a file, not {value!r}")
    return Path(value)


def check_writable(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise OSError(f"cannot write {path}: it is not a regular file")
    try:
        draft_of(path).touch()
        draft_of(path).unlink()
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from None


def draft_of(path: Path) -> Path:
    """One name for each file, so that killed runs leave no pile of drafts."""
    path = path.resolve()
    return path.with_name(f".{path.name}.partial")


def publish(path: Path) -> None:
    """Put the draft in the file's place, once it is wholly on the disk."""
    _sync(draft_of(path))
    os.replace(draft_of(path), path.resolve())
    if os.name == "posix":
        _sync(path.resolve().parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A kill or an error leaves the earlier file whole."""
    check_writable(path)
    try:
        yield draft_of(path)
        publish(path)
    finally:
        draft_of(path).unlink(missing_ok=True)
