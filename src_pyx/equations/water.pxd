"""Shallow water at one point."""

from libc.math cimport sqrt

from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef struct Water:  # seen along one axis
    double depth, u, celerity


cdef inline double per_depth(double amount, double depth) noexcept nogil:
    return select(depth > 0, amount / depth, 0.0)


cdef inline Water water_of(double gravity, double depth, double discharge) noexcept nogil:
    return Water(depth, per_depth(discharge, depth), sqrt(gravity * depth))


cdef inline double thrust(double gravity, double depth, double u) noexcept nogil:
    return depth * (u * u + 0.5 * gravity * depth)


cdef inline double bed_force(double gravity, double below, double above,
                             double rise) noexcept nogil:
    """On the water between two depths, across which the bed rises. It balances a level surface."""
    return -0.5 * gravity * (below + above) * rise


cdef inline void carry_along(int axis, In left, In right, In mass, int n, Out out) noexcept nogil:
    """The flux of tangential momentum, from that of mass."""
    cdef Py_ssize_t i, across = (2 - axis) * STRIP
    for i in range(lanes(n)):
        out[i] = mass[i] * per_depth(select(mass[i] > 0, left[across + i], right[across + i]),
                                     select(mass[i] > 0, left[i], right[i]))
