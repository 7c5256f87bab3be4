"""Scalar conservation laws."""

from libc.math cimport INFINITY, fabs

from eno._compiled.law cimport MAX_SONIC_POINTS, Law
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef class ScalarLaw(Law):
    # Where the wave speed turns, and its value there.
    cdef int inflections
    cdef double inflection_state[MAX_SONIC_POINTS]
    cdef double inflection_speed[MAX_SONIC_POINTS]

    def __init__(self, int dims):
        self.variables = 1
        self.dims = dims
        self.momentum = -1

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        cdef double ends[2 * STRIP]
        cdef Py_ssize_t i, k
        cdef double state, speed
        cdef bint passed
        self.wave_speeds(axis, left, STRIP, n, ends, STRIP)
        self.wave_speeds(axis, right, STRIP, n, ends + STRIP, STRIP)
        for i in range(lanes(n)):
            out[i] = min(ends[i], ends[STRIP + i])
            out[STRIP + i] = max(ends[i], ends[STRIP + i])
        for k in range(self.inflections):
            state, speed = self.inflection_state[k], self.inflection_speed[k]
            for i in range(lanes(n)):
                passed = (min(left[i], right[i]) < state) & (state < max(left[i], right[i]))
                out[i] = select(passed, min(out[i], speed), out[i])
                out[STRIP + i] = select(passed, max(out[STRIP + i], speed), out[STRIP + i])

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

    cdef bint is_linear(self, int field) noexcept nogil:
        return True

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
    """The flux u^2 / 2 along the first `nonlinear_axes` axes, and u along the rest."""

    cdef int nonlinear_axes

    def __init__(self, int dims, int nonlinear_axes):
        super().__init__(dims)
        self.nonlinear_axes = nonlinear_axes
        self.sonic_points = 1
        self.sonic_state[0] = self.sonic_flux[0] = 0.0

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef bint nonlinear = axis < self.nonlinear_axes
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = select(nonlinear, 0.5 * state[i] * state[i], state[i])

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef bint nonlinear = axis < self.nonlinear_axes
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = select(nonlinear, state[i], 1.0)


cdef inline double mobility(double u) noexcept nogil:
    return 4 * u * u + (1 - u) * (1 - u)


cdef inline double water_speed(double u) noexcept nogil:
    return 8 * u * (1 - u) / (mobility(u) * mobility(u))


cdef class BuckleyLeverett(ScalarLaw):
    """The flux 4 u^2 / (4 u^2 + (1 - u)^2), given its three points of inflection."""

    def __init__(self, int dims, inflections):
        super().__init__(dims)
        self.sonic_points, self.inflections = 2, 3
        for k in range(2):
            self.sonic_state[k] = self.sonic_flux[k] = k
        for k in range(3):
            self.inflection_state[k] = inflections[k]
            self.inflection_speed[k] = water_speed(inflections[k])

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = 4 * state[i] * state[i] / mobility(state[i])

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = water_speed(state[i])
