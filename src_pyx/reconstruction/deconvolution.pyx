"""ENO reconstruction by deconvolution (Harten, Engquist, Osher and Chakravarthy 1987).

The averages are interpolated, at degree `order`, on each side of the cell's centre. Each
derivative there is the minmod of the two sides'. The table holds, for each stencil and
derivative, the weights of its differences; then, for each point, the weights of the derivatives.
"""

from libc.math cimport fabs

from eno._compiled.limiters cimport minmod
from eno._compiled.method cimport Reconstruction
from eno._compiled.strips cimport STRIP, In, Out

cdef enum:
    MAX_ORDER = 6


cdef class Deconvolution(Reconstruction):
    cdef double bias

    def __init__(self, int order, int points, table, double bias):
        if not 1 < order <= MAX_ORDER or table.size != (order * order + points) * (order - 1):
            raise ValueError("there is no deconvolution kernel for this order and table")
        super().__init__(order, order, points, table)
        self.bias = bias

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef int i, k, point, order = self.order
        cdef const double* weights = table + order * order * (order - 1)
        cdef double row[2 * MAX_ORDER]
        cdef double above[MAX_ORDER]
        cdef double below[MAX_ORDER]
        cdef double total
        for i in range(n):
            for k in range(2 * order):
                row[k] = differences[k * STRIP + i]
            derivatives(order, self.bias, table, row, above)
            for k in range(2 * order):  # the lower side is the upper side of the mirror image
                row[k] = -differences[(2 * order - 1 - k) * STRIP + i]
            derivatives(order, self.bias, table, row, below)
            for point in range(self.points):
                total = 0.0
                for k in range(order - 1):
                    total += weights[point * (order - 1) + k] * minmod(
                        above[k], below[k] if k % 2 else -below[k])
                deviations[point * STRIP + i] = total


cdef inline void derivatives(
    int order, double bias, const double* table, const double* row, double* out
) noexcept nogil:
    """Of the interpolant between the cell and the next, whose difference is row[order]."""
    cdef double level[2 * MAX_ORDER]
    cdef int degree, k, m, lean, first = order
    for k in range(2 * order):
        level[k] = row[k]
    for degree in range(2, order + 1):
        for k in range(2 * order + 1 - degree):
            level[k] = level[k + 1] - level[k]
        lean = 2 * (order - first) - (degree - 2)  # how many more cells lie below than above
        first -= (fabs(level[first - 1]) * (bias if lean > 0 else 1.0)
                  <= fabs(level[first]) * (bias if lean < 0 else 1.0))
    table += (order - first) * (order - 1) * order
    for k in range(order - 1):
        out[k] = 0.0
        for m in range(order):
            out[k] += table[k * order + m] * row[first + m]
