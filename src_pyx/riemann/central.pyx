"""Solvers that need only a law's flux and its outer wave speeds, and so serve any law."""

from eno._compiled.arena cimport take
from eno._compiled.law cimport Law
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef class Rusanov(RiemannSolver):
    """The mean flux, less the jump times half the largest wave speed of the two states."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double speed[2 * STRIP]
        cdef Py_ssize_t i
        self.law.speed_range(axis, left, right, n, speed)
        for i in range(lanes(n)):
            speed[i] = max(-speed[i], speed[STRIP + i])
        dissipative_flux(self.law, axis, left, right, speed, n, out, take(scratch, self.spare))
        return 0


cdef class LaxFriedrichs(RiemannSolver):
    """Rusanov's flux with the speed of the grid, dx / dt, at every face."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double speed[STRIP]
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            speed[i] = self.grid_speeds[axis]
        dissipative_flux(self.law, axis, left, right, speed, n, out, take(scratch, self.spare))
        return 0


cdef void dissipative_flux(
    Law law, int axis, In left, In right, In speed, int n, Out out, Out right_flux
) noexcept nogil:
    cdef Py_ssize_t row, i, at
    law.flux_pair(axis, left, right, n, out, right_flux)
    for row in range(law.variables):
        for i in range(lanes(n)):
            at = row * STRIP + i
            out[at] = 0.5 * ((out[at] + right_flux[at]) - speed[i] * (right[at] - left[at]))


cdef class HLL(RiemannSolver):
    """One constant state between the first and last wave (Harten, Lax and van Leer 1983)."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double* right_flux = take(scratch, self.spare)
        cdef double fan[2 * STRIP]
        cdef double upwinding[STRIP]
        cdef double dissipation[STRIP]
        cdef double slowest, fastest, width
        cdef Py_ssize_t row, i, at
        self.law.fan_speeds(axis, left, right, n, fan)
        for i in range(lanes(n)):
            slowest, fastest = min(fan[i], 0.0), max(fan[STRIP + i], 0.0)
            width = select(fastest == slowest, 1.0, fastest - slowest)
            upwinding[i] = (fastest + slowest) / width
            dissipation[i] = -(fastest * slowest) / width
        self.law.flux_pair(axis, left, right, n, out, right_flux)
        for row in range(self.law.variables):
            for i in range(lanes(n)):
                at = row * STRIP + i
                out[at] = (
                    0.5 * ((out[at] + right_flux[at]) - upwinding[i] * (right_flux[at] - out[at]))
                    - dissipation[i] * (right[at] - left[at])
                )
        return 0
