"""Gauss-Jordan elimination in every lane of a strip at once, each with its own pivots."""

from libc.math cimport fabs

from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef inline void gauss_jordan(int size, int columns, int n, double* table) noexcept nogil:
    """`table` has a strip for each entry, row by row: a square matrix, and then more columns, which
    are multiplied by its inverse."""
    cdef Py_ssize_t k, row, line = columns * STRIP
    for k in range(size):
        for row in range(k + 1, size):
            swap_if_larger(columns - k, n, table + k * line + k * STRIP,
                           table + row * line + k * STRIP)
        eliminate(size, columns, k, n, table + k * STRIP, line)


cdef inline void swap_if_larger(int columns, int n, Out pivot, Out other) noexcept nogil:
    cdef double swap[STRIP]
    cdef Py_ssize_t i, j
    cdef double a, b
    for i in range(lanes(n)):
        swap[i] = select(fabs(other[i]) > fabs(pivot[i]), 1.0, 0.0)
    for j in range(columns):
        for i in range(lanes(n)):
            a, b = pivot[j * STRIP + i], other[j * STRIP + i]
            pivot[j * STRIP + i] = select(swap[i] != 0, b, a)
            other[j * STRIP + i] = select(swap[i] != 0, a, b)


cdef inline void eliminate(
    int size, int columns, int k, int n, double* column, Py_ssize_t line
) noexcept nogil:
    """Make column k that of the identity. Only the columns after it are written."""
    cdef double* pivot = column + k * line
    cdef double inverse[STRIP]
    cdef Py_ssize_t i, j, row
    for i in range(lanes(n)):
        inverse[i] = 1 / pivot[i]
    for j in range(1, columns - k):
        for i in range(lanes(n)):
            pivot[j * STRIP + i] *= inverse[i]
        for row in range(size):
            if row != k:
                subtract(column + row * line, pivot + j * STRIP, n, column + row * line + j * STRIP)


cdef inline void subtract(In factor, In values, int n, Out total) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        total[i] -= factor[i] * values[i]
