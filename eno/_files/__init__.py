"""Results and checkpoints on disk. Nothing imports this package until a file is asked for."""

import os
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
