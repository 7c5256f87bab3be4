"""Scalar conservation laws."""

from eno._compiled.any_law cimport check_finite, range_of_speeds
from eno._compiled.law cimport Law
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef class ScalarLaw(Law):
    def __init__(self, int dims):
        super().__init__(1, dims, -1)

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        range_of_speeds(self, axis, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        return check_finite(1, state, pitch, n, faults)


cdef class Passive(Law):
    """Quantities that have no flux of their own, and may take any value."""

    def __init__(self, int count, int dims):
        super().__init__(count, dims, -1)

    cdef bint is_linear(self, int field) noexcept nogil:
        return True

    cdef void check_waves(
        self, int axis, In state, int n, Out faults, double* speeds
    ) noexcept nogil:
        check_finite(self.variables, state, STRIP, n, faults)


cdef class Advection(ScalarLaw):
    cdef double velocity[3]

    def __init__(self, velocity):
        super().__init__(len(velocity))
        for axis in range(self.dims):
            self.velocity[axis] = velocity[axis]

    cdef void set_constant(self, double value) noexcept nogil:
        self.velocity[0] = self.velocity[1] = self.velocity[2] = value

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
        for axis in range(nonlinear_axes):
            self.set_critical_points(axis, [(0, 0)], [])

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
        extrema = [(u, water_speed(u)) for u in inflections]
        for axis in range(dims):
            self.set_critical_points(axis, [(0, 0), (1, 1)], extrema)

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
