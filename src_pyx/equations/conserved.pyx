"""Reconstruction component by component, which serves any law."""

from eno._compiled.law cimport Variables
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, In, Out, lanes


cdef class Conserved(Variables):
    def __init__(self, int count):
        self.count = count

    cdef void differences(
        self, int axis, In basis, In first, In second, Py_ssize_t pitch, int n, Out out
    ) noexcept nogil:
        cdef Py_ssize_t row, i
        for row in range(self.count):
            for i in range(lanes(n)):
                out[row * STENCIL_PITCH + i] = second[row * pitch + i] - first[row * pitch + i]

    cdef void restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef Py_ssize_t row, i
        for row in range(self.count):
            for i in range(lanes(n)):
                out[row * out_pitch + i] = (
                    cells[row * pitch + i] + deviations[row * POINTS_PITCH + i]
                )
