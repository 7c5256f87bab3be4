"""Limiting in the waves of Roe's matrices: each of a cell's two jumps in its own face's basis."""

from eno._compiled.law cimport Variables
from eno._compiled.strips cimport STRIP, In, Out


cdef class FaceWaves(Variables):
    """It serves stencils of three cells, and values at the two faces."""

    cdef Variables waves

    def __init__(self, Variables waves not None):
        self.waves, self.count, self.dims = waves, waves.count, waves.dims
        self.basis_rows = 2 * waves.basis_rows + waves.count

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef Py_ssize_t face, size = self.waves.basis_rows * STRIP
        cdef double* bases = <double*>basis  # found here, since they need the neighbours
        for face in range(2):
            self.waves.roe_basis(axis, first + face * step, first + (face + 1) * step, pitch, n,
                                 bases + face * size, bases + 2 * size)
            self.waves.differences(axis, bases + face * size, first + face * step, pitch, step, 1,
                                   n, out + face * STRIP)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef Py_ssize_t face
        cdef bint admissible = True
        for face in range(2):
            admissible &= self.waves.restore(
                axis, basis + face * self.waves.basis_rows * STRIP, cells, pitch,
                deviations + face * STRIP, 1, n, out + face * self.count * out_pitch, out_pitch,
            )
        return admissible
