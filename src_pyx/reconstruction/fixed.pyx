"""Reconstruction on a fixed stencil. The table holds each point's weights for the differences."""

from eno._compiled.method cimport Reconstruction
from eno._compiled.strips cimport STRIP, In, Out, lanes


cdef class Linear(Reconstruction):
    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef Py_ssize_t point, low, high, i, count = 2 * self.radius
        cdef double low_weight, high_weight
        cdef const double* weights
        cdef double* out
        for point in range(self.points):
            out = deviations + point * STRIP
            for i in range(lanes(n)):
                out[i] = 0.0
            for low in range(self.radius):  # in mirrored pairs
                high = count - 1 - low
                if self.stretched:
                    weights = table + point * count * STRIP
                    for i in range(lanes(n)):
                        out[i] += (weights[low * STRIP + i] * differences[low * STRIP + i]
                                   + weights[high * STRIP + i] * differences[high * STRIP + i])
                else:
                    weights = table + point * count
                    low_weight, high_weight = weights[low], weights[high]
                    for i in range(lanes(n)):
                        out[i] += (low_weight * differences[low * STRIP + i]
                                   + high_weight * differences[high * STRIP + i])
