"""A system with a constant matrix for each axis."""

from eno._compiled.any_law cimport check_finite, range_of_speeds
from eno._compiled.arrays cimport readable
from eno._compiled.law cimport Law, left_row
from eno._compiled.strips cimport In, Out, fill_rows, lanes


cdef class LinearSystem(Law):
    """`matrices`, `speeds` and `bases` have an entry for each axis. A basis is flat."""

    cdef const double* matrices
    cdef const double* speeds
    cdef const double* bases
    cdef int basis_rows
    cdef tuple arrays

    def __init__(self, matrices, speeds, bases, int momentum):
        super().__init__(matrices.shape[1], matrices.shape[0], momentum)
        self.arrays = (matrices, speeds, bases)
        self.basis_rows = left_row(self.variables, self.variables, 0)
        self.matrices = readable(matrices, self.dims * self.variables * self.variables)
        self.speeds = readable(speeds, self.dims * self.variables)
        self.bases = readable(bases, self.dims * self.basis_rows)

    cdef bint is_linear(self, int field) noexcept nogil:
        return True

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t row, column, i, size = self.variables
        cdef double entry
        for row in range(size):
            for i in range(lanes(n)):
                out[row * out_pitch + i] = 0.0
            for column in range(size):
                entry = self.matrices[(axis * size + row) * size + column]
                for i in range(lanes(n) if entry else 0):
                    out[row * out_pitch + i] += entry * state[column * pitch + i]

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        fill_rows(self.variables, self.speeds + axis * self.variables, n, out, out_pitch)

    cdef void eigenvectors(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        fill_rows(self.basis_rows, self.bases + axis * self.basis_rows, n, out, out_pitch)

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        range_of_speeds(self, axis, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        return check_finite(self.variables, state, pitch, n, faults)
