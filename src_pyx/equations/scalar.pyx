"""Scalar conservation laws."""

from libc.math cimport INFINITY, fabs

from eno._compiled.law cimport Law
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef class ScalarLaw(Law):
    def __init__(self, int dims):
        self.variables = 1
        self.dims = dims
        self.momentum = -1

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        cdef double ends[2 * STRIP]
        cdef Py_ssize_t i
        self.wave_speeds(axis, left, STRIP, n, ends, STRIP)
        self.wave_speeds(axis, right, STRIP, n, ends + STRIP, STRIP)
        for i in range(lanes(n)):
            out[i] = min(ends[i], ends[STRIP + i])
            out[STRIP + i] = max(ends[i], ends[STRIP + i])

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        cdef bint finite
        for i in range(lanes(n)):
            finite = fabs(state[i]) < INFINITY
            faults[i] = select(finite, 0.0, 1.0)
            count += not finite
        return count


cdef class Advection(ScalarLaw):
    cdef double velocity[3]

    def __init__(self, velocity):
        super().__init__(len(velocity))
        for axis in range(self.dims):
            self.velocity[axis] = velocity[axis]

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double velocity = self.velocity[axis]
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = velocity * state[i]

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double velocity = self.velocity[axis]
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = velocity


cdef class Burgers(ScalarLaw):
    def __init__(self, int dims):
        super().__init__(dims)
        self.sonic_points = 1
        self.sonic_state[0] = self.sonic_flux[0] = 0.0

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = 0.5 * state[i] * state[i]

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = state[i]
