"""The limiters of TVD schemes, as psi(b / a) a: a form that needs no ratio that may be 0 / 0."""

from eno._compiled.lanes cimport WIDTH, Lanes, load, maximum, minimum, pick, positive, store, zero
from eno._compiled.method cimport (
    GENERALISED_MINMOD,
    MC,
    SUPERBEE,
    TWO_THIRDS_1,
    TWO_THIRDS_2,
    VAN_ALBADA,
    VAN_LEER,
    Limiter,
)
from eno._compiled.strips cimport In, Out, lanes


cdef inline Lanes minmod(Lanes a, Lanes b) noexcept nogil:
    return maximum(minimum(a, b), minimum(maximum(a, b), zero()))


cdef inline Lanes maxmod(Lanes a, Lanes b) noexcept nogil:
    """Of two numbers that do not differ in sign."""
    return maximum(maximum(a, b), zero()) + minimum(minimum(a, b), zero())


cdef inline Lanes half_monotonised_central(Lanes a, Lanes b) noexcept nogil:
    return minimum(maximum(0.25 * (a + b), minimum(maximum(a, b), zero())),
                   maximum(minimum(a, b), zero()))


cdef inline Lanes monotonised_central(Lanes a, Lanes b) noexcept nogil:
    return 2 * half_monotonised_central(a, b)


cdef inline Lanes ratio(Lanes above, Lanes below) noexcept nogil:
    return pick(positive(below), above / below, zero())


cdef inline Lanes limited(Limiter limiter, double parameter, Lanes a, Lanes b) noexcept nogil:
    if limiter == GENERALISED_MINMOD:
        return minmod(parameter * a, b)
    if limiter == VAN_LEER:
        return pick(positive(a * b), 2 * (a * b) / (a + b), zero())
    if limiter == SUPERBEE:
        return maxmod(minmod(2 * a, b), minmod(a, 2 * b))
    if limiter == MC:
        return monotonised_central(a, b)
    if limiter == VAN_ALBADA:
        return (a + b) * ratio(a * b, a * a + b * b)
    if limiter == TWO_THIRDS_1:
        return (4 * b + 2 * a) * ratio(a * b, 3 * (a * a + b * b))
    if limiter == TWO_THIRDS_2:
        return (2 * b + a) * ratio(a * b, 2 * (a * a + b * b) - a * b)
    return 0.5 * ((1 - parameter) * a + (1 + parameter) * b)  # KAPPA


cdef inline void limit(
    Limiter limiter, double parameter, In a, In b, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < lanes(n) by WIDTH:
        store(out + i, limited(limiter, parameter, load(a + i), load(b + i)))


cdef inline Lanes curvature(Lanes a, Lanes b) noexcept nogil:
    """Of two neighbouring second differences, the smaller, and none unless they nearly agree."""
    return minmod(minmod(4 * a - b, 4 * b - a), minmod(a, b))


cdef inline Lanes keep_monotone(
    Lanes deviation, Lanes far_behind, Lanes behind, Lanes ahead, Lanes far_ahead
) noexcept nogil:
    """Suresh and Huynh's (1997) bounds on a face's value, which spare a smooth extremum."""
    cdef Lanes median = 0.5 * (ahead - curvature(ahead - behind, far_ahead - ahead))
    cdef Lanes curved = 0.5 * behind + 4.0 / 3 * curvature(ahead - behind, behind - far_behind)
    cdef Lanes steepest = 1.5 * behind
    cdef Lanes lowest = maximum(minimum(minimum(ahead, median), zero()),
                                minimum(minimum(steepest, curved), zero()))
    cdef Lanes highest = minimum(maximum(maximum(ahead, median), zero()),
                                 maximum(maximum(steepest, curved), zero()))
    return minimum(maximum(deviation, lowest), highest)
