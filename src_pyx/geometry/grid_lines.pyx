"""Curves the faces of a grid that is given by its nodes, by ENO interpolation of its lines."""

from libc.math cimport fabs, sqrt

from eno._compiled.arrays cimport readable, writable

import numpy as np

cdef enum:
    ORDER = 7
    SAMPLES = ORDER - 2  # on each face, between its ends

ORDER_OF_LINES = ORDER


cdef struct Estimates:  # of one coordinate of a face's distance from its chord, at each sample
    double at[3][SAMPLES]  # from the highest order, and from two lower ones


def smooth_bulges(nodes, int axis, newton):
    """The bulges of the faces along an axis, shaped (SAMPLES, *faces), from complex nodes.

    `newton[k, back]` has, at the samples, the factor on the k-th difference in Newton's formula,
    for a stencil that starts `back` nodes before the face.
    """
    cdef Py_ssize_t line, i, at, s, lines = nodes.shape[1 - axis], n = nodes.shape[axis]
    cdef Py_ssize_t faces = lines * (n - 1)
    bulges = np.empty((SAMPLES, lines, n - 1) if axis else (SAMPLES, n - 1, lines), np.complex128)
    scratch = np.empty((2, ORDER, n))
    cdef const double* points = readable(nodes.view(np.float64), 2 * nodes.size)
    cdef const double* table = readable(newton, ORDER * ORDER * SAMPLES)
    cdef double* out = writable(bulges.view(np.float64), 2 * bulges.size)
    cdef double* x = writable(scratch, scratch.size)
    cdef double* y = x + ORDER * n
    cdef Estimates along_x, along_y
    with nogil:
        for line in range(lines):
            for i in range(n):
                at = line * n + i if axis else i * lines + line
                x[i], y[i] = points[2 * at], points[2 * at + 1]
            take_differences(n, x)
            take_differences(n, y)
            for i in range(n - 1):
                if n >= ORDER:  # as a constant, it lets the loops unroll
                    interpolate(ORDER, table, x, n, i, &along_x)
                    interpolate(ORDER, table, y, n, i, &along_y)
                else:
                    interpolate(n, table, x, n, i, &along_x)
                    interpolate(n, table, y, n, i, &along_y)
                settle(x[n + i], y[n + i], &along_x, &along_y)
                at = line * (n - 1) + i if axis else i * lines + line
                for s in range(SAMPLES):
                    out[2 * (s * faces + at)] = along_x.at[0][s]
                    out[2 * (s * faces + at) + 1] = along_y.at[0][s]
    return bulges


cdef inline void take_differences(Py_ssize_t n, double* rows) noexcept nogil:
    """Fill each row after the first with the differences of the one before."""
    cdef Py_ssize_t k, i
    for k in range(1, ORDER):
        for i in range(n - k):
            rows[k * n + i] = rows[(k - 1) * n + i + 1] - rows[(k - 1) * n + i]


cdef inline void interpolate(
    int order, const double* newton, const double* differences, Py_ssize_t n, Py_ssize_t face,
    Estimates* out,
) noexcept nogil:
    """Grow the stencil toward the smaller difference (Casper 1990, 4.16).

    A tie goes toward the centred stencil. If it is centred, it takes the mean of both.
    """
    cdef int k, s, estimate, back = 0
    cdef bint tied = False
    cdef double total[SAMPLES]
    cdef double lower, upper
    cdef const double* row
    cdef const double* factors
    for s in range(SAMPLES):
        total[s] = out.at[0][s] = out.at[1][s] = out.at[2][s] = 0.0
    for k in range(2, order):
        row, factors = differences + k * n + face - back, newton + (k * ORDER + back) * SAMPLES
        if tied:  # both candidates grow to the same centred stencil
            for s in range(SAMPLES):
                total[s] += row[-1] * (0.5 * (factors[s] + factors[SAMPLES + s]))
            back, tied = back + 1, False
        else:
            lower = row[-1] if back < face else row[0]
            upper = row[0] if face - back + k < n else lower
            if face - back + k >= n or fabs(lower) < fabs(upper):
                back, upper = back + 1, lower
            elif fabs(lower) == fabs(upper) and back < face and 2 * back == k - 2:
                tied, upper = True, 0.5 * (lower + upper)
            elif fabs(lower) == fabs(upper) and back < face and 2 * back < k - 2:
                back, upper = back + 1, lower
            for s in range(SAMPLES):
                total[s] += upper * factors[s]
        for estimate in range(3):
            if k + 1 == max(order - 2 * estimate, 3):
                for s in range(SAMPLES):
                    out.at[estimate][s] = total[s]


cdef inline void settle(double dx, double dy, Estimates* x, Estimates* y) noexcept nogil:
    """Drop the finest estimate's part along the chord, or across it, unless that has converged."""
    cdef double length = sqrt(dx * dx + dy * dy), along, across
    cdef double cosine = dx / length if length else 1.0, sine = dy / length if length else 0.0
    cdef bint keeps_along = has_converged(cosine, sine, x, y)
    cdef bint keeps_across = has_converged(-sine, cosine, x, y)
    cdef int s
    for s in range(0 if keeps_along and keeps_across else SAMPLES):
        along = keeps_along * (cosine * x.at[0][s] + sine * y.at[0][s])
        across = keeps_across * (cosine * y.at[0][s] - sine * x.at[0][s])
        x.at[0][s], y.at[0][s] = cosine * along - sine * across, sine * along + cosine * across


cdef inline bint has_converged(
    double cosine, double sine, const Estimates* x, const Estimates* y
) noexcept nogil:
    """In one direction. Where the orders disagree, the nodes do not resolve a curve."""
    cdef double fine, middle, coarse, last = 0.0, before = 0.0, size = 0.0
    cdef int s
    for s in range(SAMPLES):
        fine = cosine * x.at[0][s] + sine * y.at[0][s]
        middle = cosine * x.at[1][s] + sine * y.at[1][s]
        coarse = cosine * x.at[2][s] + sine * y.at[2][s]
        last, before = max(last, fabs(fine - middle)), max(before, fabs(middle - coarse))
        size = max(size, fabs(middle))
    return last <= max(0.2 * min(before, size), 0.02 * size)
