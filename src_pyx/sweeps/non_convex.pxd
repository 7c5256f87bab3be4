"""Finds the jumps at which a non-convex flux could settle on a wrong weak solution."""

from libc.math cimport fabs

from eno._compiled.any_law cimport between
from eno._compiled.law cimport Law
from eno._compiled.smoothness cimport RESOLVED, smoothness
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef inline bint find_non_convex_jumps(
    Law law, int axis, In u, Py_ssize_t step, int below, int above, int n, Out shares
) noexcept nogil:
    """Lower `shares` from 1 where a scalar law's states jump across an inflection of its flux.

    High order can hold such a jump at any height that balances the fluxes, and only first order is
    sure to find the one that satisfies the entropy condition (Qiu and Shu 2008). It looks from
    `below` cells under each lane to `above` over it, and reads one more each way if that is three
    cells in all. Return whether any lane has an inflection there.
    """
    cdef double lowest[STRIP]
    cdef double highest[STRIP]
    cdef Py_ssize_t i, k, found = 0, spare = below + above == 2
    cdef double error, size, inflection
    cdef bint passed
    if not law.inflections[axis].count:
        return False
    for i in range(lanes(n)):
        shares[i], lowest[i], highest[i] = 1.0, u[i], u[i]
    for k in range(-below, above + 1):
        for i in range(lanes(n)):
            lowest[i] = min(lowest[i], u[i + k * step])
            highest[i] = max(highest[i], u[i + k * step])
    for k in range(law.inflections[axis].count):
        inflection = law.inflections[axis].state[k]
        for i in range(lanes(n)):
            passed = between(inflection, lowest[i], highest[i])
            shares[i] = select(passed, 0.0, shares[i])
            found += passed
    for i in range(n if found else 0):
        if shares[i] == 0:
            error = size = 0.0
            for k in range(2 - below - spare, above + spare):
                error = max(error, fabs(third_difference(u + i + k * step, step)))
            for k in range(-below, above):
                size = max(size, fabs(u[i + (k + 1) * step] - u[i + k * step]))
            shares[i] = smoothness(RESOLVED, error, size)
    return found


cdef inline double third_difference(const double* u, Py_ssize_t step) noexcept nogil:
    """Round the face below u."""
    return (u[step] - u[-2 * step]) - 3 * (u[0] - u[-step])
