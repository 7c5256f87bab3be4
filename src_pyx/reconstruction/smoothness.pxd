"""Tells smooth data from rough without a scale, where a scheme must treat the two differently."""

from libc.math cimport fabs

from eno._compiled.strips cimport select

cdef enum:  # how many times a smooth flow's change exceeds the error of its polynomial
    RESOLVED = 8
    AT_OPEN_SIDES = 4
    SHOCKS_AT_WALLS = 32  # for the waves that steepen, and which a wall sends back


cdef inline double smoothness(double margin, double error, double size) noexcept nogil:
    """1 where `size` is `margin` times the error or more, and 0 from half of that down.

    It is continuous, so that a flow can settle.
    """
    return max(min(2 - margin * fabs(error) / select(size > 0, size, 1.0), 1.0), 0.0)
