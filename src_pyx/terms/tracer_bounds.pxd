"""Keeps tracers within their range, face by face, in the manner of Zhang and Shu (2010).

A cell's new fraction is a mix of what enters and what stays. So each face's fraction must be in the
range, and must not take so much more or less than the cell's own that the rest leaves the range.
"""

from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    negative,
    pick,
    positive,
    spread,
    square,
    store,
    zero,
)
from eno._compiled.strips cimport STRIP


cdef struct Range:
    double lowest, highest


cdef struct Transport:  # through a vector of faces
    Lanes mass_flux
    Lanes steepness
    Lanes slack  # a flux of mass each way, which even a face that has no net flux can spare


cdef inline Lanes clip(Lanes value, Lanes lowest, Lanes highest) noexcept nogil:
    return minimum(maximum(value, lowest), highest)


cdef inline Lanes steepness(Lanes own_over_face) noexcept nogil:
    """How far a face's fraction may go one way, for each unit of room that its cell has the other
    way. It takes the ratio of their densities, and holds up to a Courant number of 0.6."""
    return minimum(maximum(zero(), (1 / 0.6) * own_over_face - 1), spread(2.0 / 3))


cdef inline Mask may_stray(Lanes excess, Transport face, Range bounds, Lanes own) noexcept nogil:
    """False only where `limited` would change nothing."""
    return less(magnitude(face.mass_flux) * (face.steepness * maximum(
        zero(), minimum(own - bounds.lowest, bounds.highest - own))), magnitude(excess))


cdef inline Lanes limited(
    Lanes excess, Transport face, Range bounds, const Lanes* line
) noexcept nogil:
    """`line` is the upwind cell and its two neighbours. If a source or an inflow has taken those
    out of the range, it widens to hold them."""
    cdef Lanes lowest = minimum(minimum(line[0], line[2]), minimum(line[1], spread(bounds.lowest)))
    cdef Lanes highest = maximum(maximum(line[0], line[2]),
                                 maximum(line[1], spread(bounds.highest)))
    cdef Lanes under = line[1] - lowest, over = highest - line[1]
    cdef Lanes up = minimum(over, face.steepness * under)
    cdef Lanes down = minimum(under, face.steepness * over)
    cdef Lanes slack = face.slack * minimum(minimum(under, over),
                                            minimum(line[2] - lowest, highest - line[2]))
    cdef Lanes size = magnitude(face.mass_flux)
    cdef Mask backward = negative(face.mass_flux)
    return clip(excess, -(size * pick(backward, up, down) + slack),
                size * pick(backward, down, up) + slack)


cdef inline Mask is_resolved(const Lanes* line) noexcept nogil:
    """Whether five cells have much the same curvature. A stage of a Runge-Kutta step overshoots
    such an extremum by dt^2, and to stop that would cost the order."""
    cdef Lanes bends[3]
    cdef int k
    for k in range(3):
        bends[k] = (line[k] + line[k + 2]) - 2 * line[k + 1]
    cdef Lanes least = minimum(minimum(bends[0], bends[2]), bends[1])
    cdef Lanes most = maximum(maximum(bends[0], bends[2]), bends[1])
    return less(most, 2 * least) | less(2 * most, least)


cdef inline Mask peak_fits(Lanes* line, Range bounds, bint averages) noexcept nogil:
    """Of five cells, with NaN past a boundary: whether the parabola round the most extreme of the
    middle three stays in the range. If a source has taken them out of it, nothing is to be kept."""
    cdef Lanes top[3]
    cdef Lanes bend, peak, bound
    cdef Mask is_crest, is_aside, is_below
    cdef int k
    for k in range(1, 5):
        line[k] = pick(equal(line[k], line[k]), line[k], line[k - 1])
    for k in range(3, -1, -1):
        line[k] = pick(equal(line[k], line[k]), line[k], line[k + 1])
    is_crest = less(line[1] + line[3], 2 * line[2])
    bound = pick(is_crest, spread(bounds.highest), spread(-bounds.lowest))
    for k in range(5):
        line[k] = pick(is_crest, line[k], -line[k])
    is_aside, is_below = less(line[2], maximum(line[1], line[3])), less(line[3], line[1])
    for k in range(3):
        top[k] = pick(is_aside, pick(is_below, line[k], line[k + 2]), line[k + 1])
    bend = 2 * top[1] - (top[0] + top[2])
    peak = top[1] + square(top[2] - top[0]) / (8 * bend) + (averages / 24.0) * bend
    return positive(bend) & (less(peak, bound + 0.03 * bend) | less(bound + 1e-9 * bend, top[1]))


cdef inline void keep_sum(
    int members, int count, const double* upwind, int n, double* excess
) noexcept nogil:
    """Where these tracers add up to 1, shrink the excesses of one sign until all cancel (after
    Plewa and Mueller 1999). That keeps their bounds and their order."""
    cdef Lanes total, gains, losses, value, share
    cdef Py_ssize_t i
    cdef Mask adds_up
    cdef int k
    for i from 0 <= i < n by WIDTH:
        total, gains, losses = zero(), zero(), zero()
        for k in range(count):
            if members >> k & 1:
                value = load(excess + k * STRIP + i)
                total += load(upwind + k * STRIP + i)
                gains, losses = gains + maximum(value, zero()), losses - minimum(value, zero())
        adds_up = less(magnitude(total - 1), spread(1e-9))
        share = minimum(gains, losses) / maximum(gains, losses)
        for k in range(count):
            if members >> k & 1:
                value = load(excess + k * STRIP + i)
                store(excess + k * STRIP + i, pick(
                    adds_up & (positive(value) & less(losses, gains)
                               | negative(value) & less(gains, losses)), share * value, value))
