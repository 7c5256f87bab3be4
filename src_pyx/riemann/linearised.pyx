"""Roe's flux for any law that has eigenvectors. It is exact for a linear system."""

from libc.math cimport fabs

from eno._compiled.arena cimport Piece, reserve, take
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
    cdef Piece pair, fluxes, ends, speeds, amplitudes, damping, basis

    def __init__(self, Law law, Variables waves not None, EntropyFix fix, double floor):
        super().__init__(law)
        self.waves, self.fix, self.floor = waves, fix, floor
        cdef Py_ssize_t rows = law.variables
        self.pair = reserve(&self.arena, 2 * rows * STRIP)
        self.fluxes = reserve(&self.arena, 2 * rows * STRIP)
        self.ends = reserve(&self.arena, 2 * rows * STRIP)
        self.speeds = reserve(&self.arena, rows * STRIP)
        self.amplitudes = reserve(&self.arena, rows * STENCIL_PITCH)
        self.damping = reserve(&self.arena, rows * POINTS_PITCH)
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Py_ssize_t i, at, field, rows = self.law.variables, block = rows * STRIP
        cdef double* pair = take(scratch, self.pair)
        cdef double* fluxes = take(scratch, self.fluxes)
        cdef double* ends = take(scratch, self.ends)  # the two sides' wave speeds
        cdef double* speeds = take(scratch, self.speeds)
        cdef double* amplitudes = take(scratch, self.amplitudes)
        cdef double* damping = take(scratch, self.damping)
        cdef double* basis = take(scratch, self.basis)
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
