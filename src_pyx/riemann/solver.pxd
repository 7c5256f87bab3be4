from libc.math cimport fabs

from eno._compiled.arena cimport Arena, Piece
from eno._compiled.law cimport Law
from eno._compiled.strips cimport In, Out, select

cpdef enum EntropyFix:
    NO_FIX
    HARTEN
    SMOOTH


cdef class RiemannSolver:
    cdef Law law
    cdef readonly bint senses_shocks
    cdef readonly bint samples
    cdef double grid_speeds[3]
    cdef Arena arena
    cdef Piece spare  # a row for each variable, and at least two
    # STRIP, hidden from the compiler. Given rows at both known and unknown offsets, GCC merges
    # its tests for overlap into one that always fails, and runs the scalar loop.
    cdef Py_ssize_t pitch

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil
    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil


cdef inline double harten_speed(double left, double mean, double right) noexcept nogil:
    """What stands for |mean| where the wave speed rises through zero (Casper 6.9a)."""
    return max(((right - mean) * fabs(left) + (mean - left) * fabs(right)) / (right - left),
               fabs(mean))


cdef inline double smooth_speed(double mean, double floor, double fastest) noexcept nogil:
    """|mean| with its corner rounded off by a parabola, whose lowest value is the floor.

    Without a floor, a tenth of the fastest wave at the face takes its place.
    """
    floor = select(floor > 0, floor, 0.1 * fastest)
    return select(fabs(mean) < 2 * floor, mean * mean / (4 * floor) + floor, fabs(mean))


cdef inline double fixed_speed(
    EntropyFix fix, double left, double mean, double right, double floor, double fastest
) noexcept nogil:
    """What stands for one wave's |mean| speed, given its speeds on the two sides."""
    cdef double speed = select(
        (fix == HARTEN) & (left < 0) & (0 < right), harten_speed(left, mean, right), fabs(mean)
    )
    return max(select(fix == SMOOTH, smooth_speed(mean, floor, fastest), speed), floor)
