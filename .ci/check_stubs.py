"""Compares the stubs of the installed kernels with the kernels themselves."""

import os
import sys
import tempfile
from pathlib import Path

from mypy import stubtest

from eno import _compiled

names = sorted(path.stem for path in Path(_compiled.__path__[0]).glob("[a-z]*.pyi"))
modules = [f"eno._compiled.{name}" for name in names]
for name, module in zip(names, modules, strict=True):
    if kernel := getattr(_compiled, name, None):  # its file is named after an instruction set
        sys.modules[module] = kernel

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)  # or mypy would read the source folder
    # A stub lists only what Python uses, and no Python class derives from a kernel.
    options = ["--ignore-missing-stub", "--ignore-disjoint-bases"]
    sys.exit(stubtest.test_stubs(stubtest.parse_options([*modules, *options])))
