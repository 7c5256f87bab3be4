"""Solves a small linear system at each of many points, for Newton's method."""

from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.elimination cimport gauss_jordan
from eno._compiled.strips cimport STRIP, copy_rows

import numpy as np


def solve(table):
    """`table` is shaped (size, size + 1, points), and its last column is the right-hand side."""
    cdef Py_ssize_t start, row, size = table.shape[0], points = table.shape[2]
    cdef const double* given = readable(table, size * (size + 1) * points)
    memory, result = aligned_zeros(size * (size + 1) * STRIP), np.empty((size, points))
    cdef double* strips = writable(memory, memory.size)
    cdef double* out = writable(result, result.size)
    cdef int n
    with nogil:
        for start from 0 <= start < points by STRIP:
            n = min(STRIP, points - start)
            copy_rows(size * (size + 1), given + start, points, n, strips, STRIP)
            gauss_jordan(size, size + 1, n, strips)
            for row in range(size):
                copy_rows(1, strips + (row * (size + 1) + size) * STRIP, STRIP, n,
                          out + row * points + start, points)
    return result
