"""Shu and Osher's (1989) two ways to sharpen a contact, for a wave that moves upward.

Each gives the flux at the upper face of the centre cell j, less that cell's own flux.
"""

from libc.math cimport fabs, sqrt

from eno._compiled.limiters cimport keep_monotone, minmod
from eno._compiled.method cimport COURANT, HISTORY_RADIUS, JUMPS, LATER_STAGE, Reconstruction
from eno._compiled.smoothness cimport RESOLVED, smoothness
from eno._compiled.strips cimport STRIP, In, Out, lanes, select

import numpy as np


cdef inline void on_cell(
    Reconstruction method, int field, const double* centre, int cell, const double* unit, int n,
    double* out,
) noexcept nogil:
    """Reconstruct in cell j + `cell`. `centre` is the row of the difference above cell j."""
    method.apply(field, centre + (cell - method.radius) * STRIP, method.table, unit, n, out)


cdef class Compression(Reconstruction):
    """Yang's artificial compression: algorithm 3.2, with the strength of 3.3.

    `faces` gives the values at a cell's lower and upper face.
    """

    cdef Reconstruction faces
    cdef double strength
    cdef int exponent
    cdef bint bounded

    def __init__(self, Reconstruction faces not None, double strength, int exponent, bint bounded):
        super().__init__(faces.order, faces.radius + 1, 1, np.zeros(0))
        self.faces, self.strength, self.exponent = faces, strength, exponent
        self.uses_units, self.bounded = faces.uses_units, bounded and faces.radius > 0

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef const double* ahead = differences + self.radius * STRIP
        cdef const double* behind = ahead - STRIP
        cdef double last[2 * STRIP]
        cdef double own[2 * STRIP]
        cdef double following[2 * STRIP]
        cdef double kink[STRIP]
        cdef double strength[STRIP]
        cdef double size, third, gap_ahead, gap_behind, added
        cdef bint bounded = self.bounded
        cdef Py_ssize_t i
        on_cell(self.faces, field, ahead, -1, extra, n, last)
        on_cell(self.faces, field, ahead, 0, extra, n, own)
        on_cell(self.faces, field, ahead, 1, extra, n, following)
        for i in range(lanes(n)):
            size = fabs(ahead[i]) + fabs(behind[i])
            kink[i] = fabs(ahead[i] - behind[i]) / select(size > 0, size, 1.0)
            strength[i] = 0.5 * self.strength
        for _ in range(self.exponent):
            for i in range(lanes(n)):
                strength[i] *= kink[i]
        # On smooth data a strength over 1/2 would outweigh the scheme's own dissipation.
        for i in range(lanes(n) if bounded else 0):
            size = max(fabs(ahead[i]), fabs(behind[i]))
            third = max(fabs((ahead[STRIP + i] + behind[i]) - 2 * ahead[i]),
                        fabs((behind[i - STRIP] + ahead[i]) - 2 * behind[i]))
            strength[i] -= smoothness(RESOLVED, third, size) * max(strength[i] - 0.5, 0.0)
        for i in range(lanes(n)):
            gap_ahead = (ahead[i] + following[i]) - own[STRIP + i]
            gap_behind = (behind[i] + own[i]) - last[STRIP + i]
            added = minmod(
                strength[i] * minmod(gap_ahead, gap_behind),
                minmod(ahead[i] - own[STRIP + i], behind[i] + own[i]),
            )
            deviations[i] = own[STRIP + i] + select(
                bounded, minmod(added, minmod(ahead[i], behind[i])), added)
        for i in range(lanes(n) if bounded else 0):
            deviations[i] = keep_monotone(deviations[i], behind[i - STRIP], behind[i], ahead[i],
                                          ahead[STRIP + i])


cdef class Subcell(Reconstruction):
    """Harten's subcell resolution: algorithm 3.1.

    `upper` and `lower` give a cell's values at its faces, and `beyond` those one cell further
    out, lower first. Which cells hold a jump is decided from the state at the start of the step.
    """

    cdef Reconstruction upper, lower, beyond
    cdef bint quadratic

    def __init__(self, Reconstruction upper not None, Reconstruction lower not None,
                 Reconstruction beyond not None, bint quadratic):
        super().__init__(upper.order, max(upper.radius + 2, HISTORY_RADIUS), 1, np.zeros(0))
        self.upper, self.lower, self.beyond, self.quadratic = upper, lower, beyond, quadratic
        self.uses_history = True

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef const double* ahead = differences + self.radius * STRIP
        cdef const double* jumps
        cdef double last[2 * STRIP]
        cdef double following[STRIP]
        cdef double next_but_one[2 * STRIP]
        cdef double share, courant, from_right
        cdef bint later
        cdef Py_ssize_t i
        on_cell(self.upper, field, ahead, 0, NULL, n, deviations)
        on_cell(self.beyond, field, ahead, -1, NULL, n, last)
        on_cell(self.lower, field, ahead, 1, NULL, n, following)
        on_cell(self.beyond, field, ahead, 2, NULL, n, next_but_one)
        for i in range(n):
            jumps = extra + (JUMPS + HISTORY_RADIUS) * STRIP + i
            courant, later = extra[COURANT * STRIP + i], extra[LATER_STAGE * STRIP + i] != 0
            from_right = ahead[i] + following[i]
            if is_critical(jumps):
                share = share_before_arrival(jumps, courant, self.quadratic)
                if later and share < 1:  # by now the jump has moved into the next cell
                    from_right = ahead[i] + ahead[STRIP + i] + next_but_one[i]
                deviations[i] = (
                    (1 - share) * (last[STRIP + i] - ahead[i - STRIP]) + share * from_right
                )
            elif later and is_critical(jumps - STRIP) and share_before_arrival(
                jumps - STRIP, courant, self.quadratic
            ) < 1:
                deviations[i] = from_right


cdef inline double slope(const double* jumps) noexcept nogil:
    return fabs(minmod(jumps[0], jumps[-STRIP]))


cdef inline bint is_critical(const double* jumps) noexcept nogil:
    """Whether the cell below `jumps[0]` is the steepest among its neighbours."""
    return slope(jumps) >= slope(jumps + STRIP) and slope(jumps) > slope(jumps - STRIP)


cdef inline double share_before_arrival(
    const double* jumps, double courant, bint quadratic
) noexcept nogil:
    """The part of the step that passes before the cell's jump reaches its upper face."""
    cdef double place = jumps[0] / (jumps[0] + jumps[-STRIP]), a, b, c, discriminant, root
    cdef double behind, ahead
    if quadratic:
        # Between sloping states. Unlimited, a smeared jump passes for a slope, and grows.
        behind = minmod(jumps[-2 * STRIP], jumps[-3 * STRIP])
        ahead = minmod(jumps[STRIP], jumps[2 * STRIP])
        a = behind - ahead
        b = 3 * ahead - 2 * (jumps[0] + jumps[-STRIP]) + behind
        c = 2 * (jumps[0] - ahead)
        discriminant = b * b - 4 * a * c
        # Where the slopes rival the jump, as in smooth data, the root could be anywhere.
        if discriminant >= 0 and 4 * (fabs(behind) + fabs(ahead)) < fabs(jumps[0] + jumps[-STRIP]):
            root = -2 * c / (b + (sqrt(discriminant) if b > 0 else -sqrt(discriminant)))
            if 0 <= root <= 1:
                place = root
    return (1 - place) / courant if 1 - place < courant else 1.0
