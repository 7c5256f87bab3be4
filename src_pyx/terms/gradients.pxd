"""Differences and means of fourth order in the cells' indices, which fall back on second order.

_grids/gradients.py flags where each fits, and takes the same differences of the cells' positions.
So the gradient of a linear field is exact on any grid.
"""

from eno._compiled.lanes cimport Lanes, Mask, load, marked, opposite, pick, some, spread, zero

cdef enum:  # one byte for each cell and axis
    SHUT_BELOW = 1  # its lower face is a boundary
    SHUT_ABOVE = 2
    THREE_CELLS = 4  # it and its two neighbours lie evenly
    ONE_SIDED = 8  # they do not, but it and the two away from its boundary do
    FIVE_CELLS = 16
    FOUR_CELLS = 32  # round its lower face
    THREE_FACES = 64  # that face and two beside it, along the first other axis; 128, the next


cdef inline const double* shifted(const double* row, Py_ssize_t lane) noexcept nogil:
    return NULL if row == NULL else row + lane


cdef inline Lanes bend(const double* value, Py_ssize_t step) noexcept nogil:
    return (load(value - step) + load(value + step)) - 2 * load(value)


cdef inline Lanes rise(const double* value, Py_ssize_t step) noexcept nogil:
    """Over two cells."""
    return load(value + step) - load(value - step)


cdef inline Lanes mean_less_centre(
    const double* value, Py_ssize_t step, const double* growth
) noexcept nogil:
    """`growth` is NULL, or the `rise` of the cells' sizes over 48 times their own."""
    cdef Lanes excess = (1.0 / 24) * bend(value, step)
    return excess if growth == NULL else excess + load(growth) * rise(value, step)


cdef inline Lanes one_sided_mean_less_centre(
    const double* value, Py_ssize_t inward, const double* growth
) noexcept nogil:
    cdef Lanes curve = bend(value + inward, inward), slope
    if growth == NULL:
        return (1.0 / 24) * curve
    slope = rise(value + inward, inward) - 2 * curve
    return (1.0 / 24) * curve + load(growth) * (slope if inward > 0 else -slope)


cdef inline Lanes cell_slope(
    bint high, const double* value, Py_ssize_t step, const unsigned char* fits
) noexcept nogil:
    cdef Mask below, above, is_wide = marked(fits, FIVE_CELLS)
    cdef Lanes wide = zero(), own = load(value)
    if high:
        wide = (2.0 / 3) * rise(value, step) - (1.0 / 12) * rise(value, 2 * step)
        if not some(opposite(is_wide)):
            return wide
    below, above = marked(fits, SHUT_BELOW), marked(fits, SHUT_ABOVE)
    return pick(is_wide, wide, pick(below | above, spread(1), spread(0.5)) * (
        pick(above, own, load(value + step)) - pick(below, own, load(value - step))))


cdef inline Lanes face_slope(
    bint high, const double* value, Py_ssize_t step, Mask is_wide
) noexcept nogil:
    """Across the cell's lower face."""
    cdef Lanes jump = load(value) - load(value - step)
    if not high:
        return jump
    return pick(is_wide, 1.125 * jump - (1.0 / 24) * (load(value + step) - load(value - 2 * step)),
                jump)


cdef inline Lanes face_value(
    bint high, const double* value, Py_ssize_t step, Mask is_wide
) noexcept nogil:
    cdef Lanes near = load(value) + load(value - step)
    if not high:
        return 0.5 * near
    return pick(is_wide, 0.5625 * near - 0.0625 * (load(value + step) + load(value - 2 * step)),
                0.5 * near)
