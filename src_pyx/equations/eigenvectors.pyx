"""Characteristic variables for any law that gives its eigenvectors as matrices."""

from eno._compiled.law cimport MAX_VARIABLES, Law, Variables, left_row, right_row
from eno._compiled.small_matrices cimport product
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, In, Out, lanes


cdef class Eigenvectors(Variables):
    cdef Law law

    def __init__(self, Law law not None):
        self.law, self.count, self.dims = law, law.variables, law.dims
        self.basis_rows = left_row(self.count, self.count, 0)
        self.has_roe_mean, self.is_batched = law.has_roe_mean, law.lanes_per_call > STRIP

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil:
        self.law.eigenvectors(axis, cells, pitch, n, basis, STRIP)

    cdef void all_bases(
        self, int axis, In cells, Py_ssize_t pitch, int n, Out bases
    ) noexcept nogil:
        self.law.eigenvectors(axis, cells, pitch, n, bases, pitch)

    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil:
        cdef double mean[MAX_VARIABLES * STRIP]
        self.law.mean_state(left, right, pitch, n, mean)
        self.law.eigenvectors(axis, mean, STRIP, n, basis, STRIP)
        self.law.wave_speeds(axis, mean, STRIP, n, speeds, STRIP)

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef const double* left = basis + left_row(self.count, 0, 0) * STRIP
        cdef int several
        while count:  # several at once share their loads
            several = 5 if count >= 5 else min(count, 2)
            if several == 5:
                fix_size(self.count, 5, left, first, pitch, step, n, out)
            elif several == 2:
                fix_size(self.count, 2, left, first, pitch, step, n, out)
            else:
                fix_size(self.count, 1, left, first, pitch, step, n, out)
            first, out, count = first + several * step, out + several * STRIP, count - several

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point, row, size = self.count
        cdef const double* right
        cdef const double* waves
        cdef double* state
        for point in range(points):
            for row in range(size):
                right, waves = basis + right_row(size, row, 0) * STRIP, deviations + point * STRIP
                state = out + (point * size + row) * out_pitch
                if size == 2:
                    add_waves(2, right, waves, cells + row * pitch, n, state)
                elif size == 3:
                    add_waves(3, right, waves, cells + row * pitch, n, state)
                elif size == 4:
                    add_waves(4, right, waves, cells + row * pitch, n, state)
                else:
                    add_many_waves(size, right, waves, cells + row * pitch, n, state)
        return False


cdef inline void fix_size(
    int size, int count, In left, In first, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
) noexcept nogil:
    if size == 2:
        to_waves(2, count, left, first, pitch, step, n, out)
    elif size == 3:
        to_waves(3, count, left, first, pitch, step, n, out)
    elif size == 4:
        to_waves(4, count, left, first, pitch, step, n, out)
    else:
        to_many_waves(size, count, left, first, pitch, step, n, out)


cdef inline void to_waves(
    int size, int count, In left, In first, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, k, j
    cdef double jump[4]
    for i in range(lanes(n)):
        for k in range(count):
            for j in range(size):
                jump[j] = first[j * pitch + (k + 1) * step + i] - first[j * pitch + k * step + i]
            for j in range(size):
                out[j * STENCIL_PITCH + k * STRIP + i] = product(
                    size, left + j * size * STRIP + i, jump)


cdef void to_many_waves(
    int size, int count, In left, In first, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, k, j, field, at
    for field in range(size):
        for k in range(count):
            at = field * STENCIL_PITCH + k * STRIP
            for i in range(lanes(n)):
                out[at + i] = 0.0
            for j in range(size):
                for i in range(lanes(n)):
                    out[at + i] += left[(field * size + j) * STRIP + i] * (
                        first[j * pitch + (k + 1) * step + i] - first[j * pitch + k * step + i]
                    )


cdef inline void add_waves(int size, In right, In waves, In cells, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef double amplitudes[4]
    for i in range(lanes(n)):
        for k in range(size):
            amplitudes[k] = waves[k * POINTS_PITCH + i]
        out[i] = cells[i] + product(size, right + i, amplitudes)


cdef void add_many_waves(int size, In right, In waves, In cells, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i, k
    for i in range(lanes(n)):
        out[i] = 0.0
    for k in range(size):
        for i in range(lanes(n)):
            out[i] += right[k * STRIP + i] * waves[k * POINTS_PITCH + i]
    for i in range(lanes(n)):
        out[i] += cells[i]
