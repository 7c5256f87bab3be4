"""Compares the stubs in eno/_compiled with the installed kernels."""

import os
import sys
from pathlib import Path

from mypy import stubtest

from eno import _compiled

os.chdir(Path(__file__).parents[1])  # where mypy finds the stubs
names = sorted(path.stem for path in Path("eno/_compiled").glob("[a-z]*.pyi"))
modules = [f"eno._compiled.{name}" for name in names]
for name, module in zip(names, modules, strict=True):
    if kernel := getattr(_compiled, name, None):  # its file is named after an instruction set
        sys.modules[module] = kernel

# A stub lists only what Python uses, and no Python class derives from a kernel.
options = ["--ignore-missing-stub", "--ignore-disjoint-bases"]
sys.exit(stubtest.test_stubs(stubtest.parse_options([*modules, *options])))
