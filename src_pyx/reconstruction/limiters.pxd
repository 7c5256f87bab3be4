"""The limiters of TVD schemes, as psi(b / a) a: a form that needs no ratio that may be 0 / 0."""

from eno._compiled.method cimport (
    GENERALISED_MINMOD,
    KAPPA,
    MC,
    SUPERBEE,
    TWO_THIRDS_1,
    TWO_THIRDS_2,
    VAN_ALBADA,
    VAN_LEER,
    Limiter,
)
from eno._compiled.strips cimport In, Out, lanes, select


cdef inline double minmod(double a, double b) noexcept nogil:
    return max(min(a, b), 0.0) + min(max(a, b), 0.0)


cdef inline double maxmod(double a, double b) noexcept nogil:
    """Of two numbers that do not differ in sign."""
    return max(max(a, b), 0.0) + min(min(a, b), 0.0)


cdef inline double monotonised_central(double a, double b) noexcept nogil:
    return minmod(0.5 * (a + b), 2 * minmod(a, b))


cdef inline double ratio(double above, double below) noexcept nogil:
    return select(below > 0, above / below, 0.0)


cdef inline void limit(
    Limiter limiter, double parameter, In a, In b, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    if limiter == GENERALISED_MINMOD:
        for i in range(lanes(n)):
            out[i] = minmod(parameter * a[i], b[i])
    elif limiter == VAN_LEER:
        for i in range(lanes(n)):
            out[i] = select(a[i] * b[i] > 0, 2 * (a[i] * b[i]) / (a[i] + b[i]), 0.0)
    elif limiter == SUPERBEE:
        for i in range(lanes(n)):
            out[i] = maxmod(minmod(2 * a[i], b[i]), minmod(a[i], 2 * b[i]))
    elif limiter == MC:
        for i in range(lanes(n)):
            out[i] = monotonised_central(a[i], b[i])
    elif limiter == VAN_ALBADA:
        for i in range(lanes(n)):
            out[i] = (a[i] + b[i]) * ratio(a[i] * b[i], a[i] * a[i] + b[i] * b[i])
    elif limiter == TWO_THIRDS_1:
        for i in range(lanes(n)):
            out[i] = (4 * b[i] + 2 * a[i]) * ratio(a[i] * b[i], 3 * (a[i] * a[i] + b[i] * b[i]))
    elif limiter == TWO_THIRDS_2:
        for i in range(lanes(n)):
            out[i] = (2 * b[i] + a[i]) * ratio(
                a[i] * b[i], 2 * (a[i] * a[i] + b[i] * b[i]) - a[i] * b[i])
    elif limiter == KAPPA:
        for i in range(lanes(n)):
            out[i] = 0.5 * ((1 - parameter) * a[i] + (1 + parameter) * b[i])


cdef inline double curvature(double a, double b) noexcept nogil:
    """Of two neighbouring second differences, the smaller, and none unless they nearly agree."""
    return minmod(minmod(4 * a - b, 4 * b - a), minmod(a, b))


cdef inline double keep_monotone(
    double deviation, double far_behind, double behind, double ahead, double far_ahead
) noexcept nogil:
    """Suresh and Huynh's (1997) bounds on a face's value, which spare a smooth extremum."""
    cdef double median = 0.5 * (ahead - curvature(ahead - behind, far_ahead - ahead))
    cdef double curved = 0.5 * behind + 4.0 / 3 * curvature(ahead - behind, behind - far_behind)
    cdef double steepest = 1.5 * behind
    cdef double lowest = max(min(min(ahead, median), 0.0), min(min(steepest, curved), 0.0))
    cdef double highest = min(max(max(ahead, median), 0.0), max(max(steepest, curved), 0.0))
    return min(max(deviation, lowest), highest)
