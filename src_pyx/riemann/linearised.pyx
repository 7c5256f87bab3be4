"""Roe's flux for any law that has eigenvectors. It is exact for a linear system."""

from libc.math cimport fabs

from eno._compiled.law cimport DEFECTIVE, Law, Variables
from eno._compiled.solver cimport EntropyFix, RiemannSolver, fixed_speed
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    In,
    Out,
    copy_rows,
    lanes,
    select,
)


cdef class Linearised(RiemannSolver):
    cdef Variables waves
    cdef EntropyFix fix
    cdef double floor

    def __init__(self, Law law, Variables waves not None, EntropyFix fix, double floor):
        super().__init__(law)
        self.waves, self.fix, self.floor = waves, fix, floor
        self.scratch_size = (
            waves.basis_rows * STRIP + law.variables * (7 * STRIP + STENCIL_PITCH + POINTS_PITCH)
        )

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Py_ssize_t i, at, field, rows = self.law.variables, block = rows * STRIP
        cdef double* pair = scratch
        cdef double* fluxes = pair + 2 * block
        cdef double* ends = fluxes + 2 * block  # the two sides' wave speeds
        cdef double* speeds = ends + 2 * block
        cdef double* amplitudes = speeds + block
        cdef double* damping = amplitudes + rows * STENCIL_PITCH
        cdef double* basis = damping + rows * POINTS_PITCH
        cdef double fastest[STRIP]
        cdef double speed, floor = self.floor
        cdef EntropyFix fix = self.fix
        copy_rows(rows, left, STRIP, lanes(n), pair, STRIP)
        copy_rows(rows, right, STRIP, lanes(n), pair + block, STRIP)
        self.law.flux_and_speeds(axis, left, STRIP, n, fluxes, ends)
        self.law.flux_and_speeds(axis, right, STRIP, n, fluxes + block, ends + block)
        self.waves.roe_basis(axis, left, right, STRIP, n, basis, speeds)
        self.waves.differences(axis, basis, pair, STRIP, block, 1, n, amplitudes)
        for i in range(lanes(n)):
            fastest[i] = max(-min(ends[i], ends[block + i]),
                             max(ends[block - STRIP + i], ends[2 * block - STRIP + i]))
        for field in range(rows):
            for i in range(lanes(n)):
                at = field * STRIP + i
                speed = fixed_speed(fix, ends[at], speeds[at], ends[block + at], floor, fastest[i])
                speed = select(basis[DEFECTIVE * STRIP + i] != 0, fabs(fastest[i]), speed)
                damping[field * POINTS_PITCH + i] = (
                    -0.5 * speed * amplitudes[field * STENCIL_PITCH + i]
                )
                fluxes[at] = 0.5 * (fluxes[at] + fluxes[block + at])
        self.waves.restore(axis, basis, fluxes, STRIP, damping, 1, n, out, STRIP)
        return 0
