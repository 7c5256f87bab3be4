"""Reconstruction of a state that has auxiliary rows, such as a medium's coefficients or a bed."""

from libc.math cimport fabs

from eno._compiled.law cimport Law, Variables, left_row
from eno._compiled.small_matrices cimport product
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, In, Out, lanes, select
from eno._compiled.water cimport bed_force


cdef struct Job:
    const double* left  # eigenvectors
    const double* first  # cell's state or flux
    const double* states
    Py_ssize_t pitch, step
    double gravity
    int row, n


cdef class WithAuxiliary(Variables):
    """The fields of `own`, and then the auxiliary rows as they are, which `plain` sees to."""

    cdef Law law
    cdef Variables own, plain

    def __init__(self, Law law not None, Variables own not None, Variables plain not None):
        self.law, self.own, self.plain = law, own, plain
        self.count, self.dims, self.basis_rows = law.rows, law.dims, own.basis_rows
        self.has_roe_mean, self.is_batched = own.has_roe_mean, own.is_batched

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil:
        self.own.basis(axis, cells, pitch, n, basis)

    cdef void all_bases(
        self, int axis, In cells, Py_ssize_t pitch, int n, Out bases
    ) noexcept nogil:
        self.own.all_bases(axis, cells, pitch, n, bases)

    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil:
        self.own.roe_basis(axis, left, right, pitch, n, basis, speeds)

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef int rows = self.own.count
        self.own.differences(axis, basis, first, pitch, step, count, n, out)
        self.plain.differences(axis, basis, first + rows * pitch, pitch, step, count, n,
                               out + rows * STENCIL_PITCH)
        if count == 2 and not self.law.has_bed:
            self.flatten_at_interfaces(first + step, pitch, n, out)

    cdef void flatten_at_interfaces(
        self, In cells, Py_ssize_t pitch, int n, Out jumps
    ) noexcept nogil:
        """A limiter would take the state's jump there for room to steepen, and could then hold an
        expansion shock inside the cell."""
        cdef Py_ssize_t row, field, i
        cdef double below, above
        for row in range(self.own.count, self.count):
            for i in range(n):
                below = fabs(jumps[row * STENCIL_PITCH + i])
                above = fabs(jumps[row * STENCIL_PITCH + STRIP + i])
                if max(below, above) > 4 * min(below, above) + 1e-2 * fabs(cells[row * pitch + i]):
                    for field in range(self.own.count):
                        jumps[field * STENCIL_PITCH + i] = 0.0
                        jumps[field * STENCIL_PITCH + STRIP + i] = 0.0

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point, rows = self.own.count
        for point in range(points):
            self.own.restore(axis, basis, cells, pitch, deviations + point * STRIP, 1, n,
                             out + point * self.count * out_pitch, out_pitch)
            self.plain.restore(axis, basis, cells + rows * pitch, pitch,
                               deviations + rows * POINTS_PITCH + point * STRIP, 1, n,
                               out + (point * self.count + rows) * out_pitch, out_pitch)
        return False

    cdef void flux_differences(
        self, int axis, In basis, In first, In states, Py_ssize_t pitch, Py_ssize_t step, int count,
        int n, Out out,
    ) noexcept nogil:
        self.own.differences(axis, basis, first, pitch, step, count, n, out)

    cdef void restore_flux(
        self, int axis, In basis, In fluxes, In deviations, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        self.own.restore_flux(axis, basis, fluxes, deviations, n, out, out_pitch)


cdef class OverBed(WithAuxiliary):
    """The surface stands in for the depth, so that a lake at rest has no waves. `own` is a basis of
    matrices, or has none."""

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        self.with_bed(False, 0, basis, first, first, pitch, step, count, n, out)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef const double* of_bed = deviations + self.own.count * POINTS_PITCH
        cdef int point, rows = self.own.count
        for point in range(points):
            self.own.restore(axis, basis, cells, pitch, deviations + point * STRIP, 1, n, out,
                             out_pitch)
            raise_bed(cells + rows * pitch, of_bed + point * STRIP, n, out, out + rows * out_pitch)
            out += self.count * out_pitch
        return False

    cdef void flux_differences(
        self, int axis, In basis, In first, In states, Py_ssize_t pitch, Py_ssize_t step, int count,
        int n, Out out,
    ) noexcept nogil:
        self.with_bed(True, 1 + axis, basis, first, states, pitch, step, count, n, out)

    cdef inline void with_bed(
        self, bint of_flux, int row, const double* basis, const double* first, const double* states,
        Py_ssize_t pitch, Py_ssize_t step, int count, int n, double* out,
    ) noexcept nogil:
        cdef int several, size = self.own.count
        cdef Job job = Job(basis + left_row(size, 0, 0) * STRIP, first, states, pitch, step,
                           self.law.constant, row, n)
        while count:  # several at once share their loads
            several = 1
            if size == 3 and self.basis_rows:
                several = 5 if of_flux and count >= 5 else 4 if not of_flux and count >= 4 else 1
            if several > 1:
                jumps(3, 5 if of_flux else 4, True, of_flux, job, out)
            elif size == 2 and self.basis_rows:
                jumps(2, 1, True, of_flux, job, out)
            elif self.basis_rows:
                jumps(3, 1, True, of_flux, job, out)
            else:
                jumps(size, 1, False, of_flux, job, out)
            job.first, job.states = job.first + several * step, job.states + several * step
            out, count = out + several * STRIP, count - several


cdef inline void raise_bed(In cells, In deviations, int n, Out depth, Out bed) noexcept nogil:
    """To a point of the cell, under a surface that stays where it is."""
    cdef Py_ssize_t i
    for i in range(lanes(n)):
        bed[i] = cells[i] + deviations[i]
        depth[i] -= deviations[i]


cdef inline void jumps(
    int size, int count, bint in_waves, bint of_flux, Job job, Out out
) noexcept nogil:
    """Differences, with the bed's part in the job's row: its rise, or for a flux its thrust."""
    cdef double jump[3]
    cdef double rise, extra
    cdef Py_ssize_t i, j, k, at, pitch = job.pitch, step = job.step
    for i in range(lanes(job.n)):
        for k in range(count):
            at = k * step + i
            rise = job.states[size * pitch + step + at] - job.states[size * pitch + at]
            extra = (-bed_force(job.gravity, job.states[at], job.states[step + at], rise)
                     if of_flux else rise)
            for j in range(size):
                jump[j] = job.first[j * pitch + step + at] - job.first[j * pitch + at]
                if (j > 0) == of_flux:
                    jump[j] += select(j == job.row, extra, 0.0) if of_flux else extra
            for j in range(size):
                out[j * STENCIL_PITCH + k * STRIP + i] = (
                    product(size, job.left + j * size * STRIP + i, jump) if in_waves else jump[j])
            if not of_flux:
                out[size * STENCIL_PITCH + k * STRIP + i] = rise
