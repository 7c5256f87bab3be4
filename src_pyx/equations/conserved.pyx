"""Reconstruction component by component, which serves any law."""

from eno._compiled.law cimport Variables
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, In, Out, lanes


cdef class Conserved(Variables):
    def __init__(self, int count):
        self.count = count

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef Py_ssize_t row, k, i, at
        for row in range(self.count):
            for k in range(count):
                at = row * pitch + k * step
                for i in range(lanes(n)):
                    out[row * STENCIL_PITCH + k * STRIP + i] = first[at + step + i] - first[at + i]

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef Py_ssize_t point, row, i
        for point in range(points):
            for row in range(self.count):
                for i in range(lanes(n)):
                    out[(point * self.count + row) * out_pitch + i] = (
                        cells[row * pitch + i] + deviations[row * POINTS_PITCH + point * STRIP + i]
                    )
        return False
