"""Kernels that serve any law. They are inline, so that a law has them in its instruction set."""

from libc.math cimport INFINITY, fabs

from eno._compiled.law cimport MAX_VARIABLES, Law
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef inline bint between(double state, double left, double right) noexcept nogil:
    return (min(left, right) < state) & (state < max(left, right))


cdef inline void range_of_speeds(
    Law law, int axis, In left, In right, int n, Out out
) noexcept nogil:
    cdef double of_left[MAX_VARIABLES * STRIP]
    cdef double of_right[MAX_VARIABLES * STRIP]
    cdef Py_ssize_t i, k, last = (law.variables - 1) * STRIP
    cdef double state, speed
    cdef bint passed
    law.wave_speeds(axis, left, STRIP, n, of_left, STRIP)
    law.wave_speeds(axis, right, STRIP, n, of_right, STRIP)
    for i in range(lanes(n)):
        out[i] = min(of_left[i], of_right[i])
        out[STRIP + i] = max(of_left[last + i], of_right[last + i])
    for k in range(law.inflections[axis].count):
        state, speed = law.inflections[axis].state[k], law.inflections[axis].value[k]
        for i in range(lanes(n)):
            passed = between(state, left[i], right[i])
            out[i] = select(passed, min(out[i], speed), out[i])
            out[STRIP + i] = select(passed, max(out[STRIP + i], speed), out[STRIP + i])


cdef inline double extreme(bint least, double a, double b) noexcept nogil:
    return select(least, min(a, b), max(a, b))


cdef inline void godunov_flux(
    Law law, int axis, In left, In right, In of_left, In of_right, int n, Out out
) noexcept nogil:
    """A scalar law's least flux between two states if they rise, and greatest if they fall."""
    cdef Py_ssize_t i, k
    cdef double state, flux
    for i in range(lanes(n)):
        # The last term passes on a NaN, which min and max could drop.
        out[i] = (
            extreme(left[i] < right[i], of_left[i], of_right[i]) + 0 * (of_left[i] + of_right[i])
        )
    for k in range(law.sonic_points[axis].count):
        state, flux = law.sonic_points[axis].state[k], law.sonic_points[axis].value[k]
        for i in range(lanes(n)):
            out[i] = select(between(state, left[i], right[i]),
                            extreme(left[i] < right[i], out[i], flux), out[i])


cdef inline int check_finite(
    int rows, In state, Py_ssize_t pitch, int n, Out faults
) noexcept nogil:
    cdef Py_ssize_t row, i, count = 0
    for i in range(lanes(n)):
        faults[i] = 0.0
    for row in range(rows):
        for i in range(lanes(n)):
            faults[i] = select(fabs(state[row * pitch + i]) < INFINITY, faults[i], 1.0)
    for i in range(lanes(n)):
        count += faults[i] != 0
    return count
