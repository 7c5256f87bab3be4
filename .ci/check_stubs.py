"""Compares the stubs in eno/_compiled with the installed kernels."""

import ast
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from mypy import stubtest

from eno import _compiled


def wrong_constructors(stub: Path) -> Iterator[str]:
    """A built type does not show its constructor's arguments, so these come from the source."""
    source = next(Path("src_pyx").rglob(f"{stub.stem}.pyx")).read_text()
    classes = dict(re.findall(r"^cdef class (\w+)(.*?)(?=^\w|\Z)", source, re.M | re.S))
    for kind in ast.parse(stub.read_text()).body:
        for method in kind.body if isinstance(kind, ast.ClassDef) else ():
            if not (isinstance(method, ast.FunctionDef) and method.name == "__init__"):
                continue
            listed = [argument.arg for argument in method.args.args + method.args.kwonlyargs]
            own = re.search(r"def __init__\((.*?)\):", classes[kind.name], re.S)
            real = re.findall(r"(\w+)(?: not None|=[^,]*)?\s*(?:,|$)", own[1] if own else "")
            if listed != real:
                yield f"error: {stub.stem}.{kind.name} takes {real}, but its stub has {listed}"


os.chdir(Path(__file__).parents[1])  # where mypy finds the stubs
stubs = {f"eno._compiled.{x.stem}": x for x in sorted(Path("eno/_compiled").glob("[a-z]*.pyi"))}
for module, stub in stubs.items():
    if kernel := getattr(_compiled, stub.stem, None):  # its file is named after an instruction set
        sys.modules[module] = kernel

# A stub lists only what Python uses, and no Python class derives from a kernel.
options = ["--ignore-missing-stub", "--ignore-disjoint-bases"]
status = stubtest.test_stubs(stubtest.parse_options([*stubs, *options]))
errors = [error for stub in stubs.values() for error in wrong_constructors(stub)]
sys.exit("\n".join(errors) or status)
