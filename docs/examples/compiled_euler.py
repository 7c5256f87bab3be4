"""Builds euler_kernels.c, for a ConservationLaw that runs on threads without the GIL."""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy_euler
from scipy import LowLevelCallable

import eno

DOUBLES, SIZE = ctypes.POINTER(ctypes.c_double), ctypes.c_ssize_t
KERNEL = ctypes.CFUNCTYPE(ctypes.c_int, DOUBLES, SIZE, DOUBLES, SIZE, SIZE, ctypes.c_void_p)
AXES = [ctypes.c_int(axis) for axis in (0, 1)]
FLAGS = ["-O3", "-march=native", "-fopenmp-simd", "-fno-math-errno", "-shared", "-fPIC"]


def euler(given=("wave_speeds", "eigenvectors", "left_eigenvectors"), flags=()):
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("euler_kernels.c"), Path(folder, "kernels.so")
        subprocess.run(["cc", *FLAGS, *flags, source, "-o", built, "-lm"], check=True)
        library = ctypes.CDLL(built)

    def for_each_axis(name):
        pointers = (ctypes.cast(ctypes.pointer(axis), ctypes.c_void_p) for axis in AXES)
        return [LowLevelCallable(KERNEL((name, library)), pointer) for pointer in pointers]

    plain = numpy_euler.euler(2)
    return eno.ConservationLaw(
        variables=plain.variables,
        primitives=plain.primitives,
        vector=plain.vector,
        **{name: for_each_axis(name) for name in ("flux", *given)},
    )


if __name__ == "__main__":
    from dataclasses import replace

    print(eno.solve(replace(eno.problems.isentropic_vortex(40), equation=euler())).error())
