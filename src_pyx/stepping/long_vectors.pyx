"""Products of long vectors. Unlike those of BLAS, they round alike on any processor and threads."""

from eno._compiled.arrays cimport readable, writable
from eno._compiled.strips cimport VECTOR, In, Out

import numpy as np

cdef enum:
    PIECE = 2048  # of the one vector, which stays in the cache while the many pass


def dots(many, one):
    """The product of one vector with each of many, which are along the first axis."""
    cdef Py_ssize_t start, k, count = len(many), size = one.size
    result = np.zeros(count)
    cdef const double* rows = readable(many, count * size)
    cdef const double* vector = readable(one, size)
    cdef double* out = writable(result, count)
    with nogil:
        for start from 0 <= start < size by PIECE:
            for k in range(count):
                out[k] += dot(rows + k * size + start, vector + start, min(PIECE, size - start))
    return result


def add_multiples(many, factors, one):
    """Add each of many vectors, times its factor, to one."""
    cdef Py_ssize_t start, k, count = len(many), size = one.size
    cdef const double* rows = readable(many, count * size)
    cdef const double* weights = readable(factors, count)
    cdef double* vector = writable(one, size)
    with nogil:
        for start from 0 <= start < size by PIECE:
            for k in range(count):
                add(weights[k], rows + k * size + start, min(PIECE, size - start), vector + start)


cdef inline double dot(In a, In b, Py_ssize_t n) noexcept nogil:
    cdef double sums[VECTOR]
    cdef double total = 0.0
    cdef Py_ssize_t i, k, whole = n - n % VECTOR
    for k in range(VECTOR):
        sums[k] = 0.0
    for i from 0 <= i < whole by VECTOR:
        for k in range(VECTOR):
            sums[k] += a[i + k] * b[i + k]
    for i in range(whole, n):
        total += a[i] * b[i]
    for k in range(VECTOR):
        total += sums[k]
    return total


cdef inline void add(double factor, In values, Py_ssize_t n, Out total) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        total[i] += factor * values[i]
