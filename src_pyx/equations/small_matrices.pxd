"""A matrix at each lane, with a strip for each entry."""

from eno._compiled.strips cimport STRIP


cdef inline double product(int size, const double* row, const double* x) noexcept nogil:
    """Of a row of a matrix and a vector, of up to four entries. A mirror reverses the waves, and
    so changes no rounding."""
    cdef double total = row[0] * x[0] + row[(size - 1) * STRIP] * x[size - 1]
    if size == 3:
        total += row[STRIP] * x[1]
    if size == 4:
        total += row[STRIP] * x[1] + row[2 * STRIP] * x[2]
    return total
