"""MUSCL and PPM. Each finds a cell's two face values, and takes the parabola through those.

The table holds, for each point, its weights for the lower and the upper face's deviation.
"""

from libc.math cimport fabs

from eno._compiled.callback cimport Callback
from eno._compiled.limiters cimport limit, monotonised_central
from eno._compiled.method cimport Limiter, Reconstruction
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef inline void on_parabola(
    int points, In table, In lower, In upper, int n, Out deviations
) noexcept nogil:
    cdef Py_ssize_t point, i
    for point in range(points):
        for i in range(lanes(n)):
            deviations[point * STRIP + i] = (
                table[2 * point] * lower[i] + table[2 * point + 1] * upper[i]
            )


cdef class MUSCL(Reconstruction):
    """The inner form limits the difference that leads away from a face, the `outer` form the one
    across it. A user's `slopes` takes the place of the limiter: from the differences below and
    above a cell, it gives the limited ones for the first and for the second."""

    cdef Limiter limiter
    cdef double parameter
    cdef bint outer
    cdef Callback slopes

    def __init__(self, int order, table, Limiter limiter, double parameter, bint outer,
                 Callback slopes=None):
        super().__init__(order, 1, table.size // 2, table)
        self.limiter, self.parameter, self.outer = limiter, parameter, outer
        if slopes is not None and (slopes.inputs, slopes.rows) != (2, 2):
            raise ValueError("the slopes must be two rows, from two")
        self.slopes = slopes

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef double faces[2 * STRIP]
        cdef double* upper = faces + self.outer * STRIP
        cdef double* lower = faces + (1 - self.outer) * STRIP
        cdef const double* behind = differences + self.outer * STRIP
        cdef const double* ahead = differences + (1 - self.outer) * STRIP
        cdef Py_ssize_t i
        if self.slopes is None:
            limit(self.limiter, self.parameter, behind, ahead, n, upper)
            limit(self.limiter, self.parameter, ahead, behind, n, lower)
        else:
            self.slopes.call(differences, STRIP, n, faces, STRIP)
        for i in range(lanes(n)):
            lower[i], upper[i] = -0.5 * lower[i], 0.5 * upper[i]
        on_parabola(self.points, table, lower, upper, n, deviations)


cdef class PPM(Reconstruction):
    """Colella and Woodward (1984), 1.6 to 1.17. A jump is steepened if its square is over its
    field's `least_jump`, in the lane's unit if it `uses_units`. Without those, none is."""

    cdef double least_jump[32]
    cdef bint steepens

    def __init__(self, table, least_jump, bint uses_units):
        super().__init__(3, 2, table.size // 2, table)
        self.steepens, self.uses_units = bool(least_jump), uses_units
        for field in range(len(least_jump[:32])):
            self.least_jump[field] = least_jump[field]

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        cdef double lower[STRIP]
        cdef double upper[STRIP]
        cdef double least[STRIP]
        cdef double far_below, below, above, far_above, before, own, after, share, a, b
        cdef bint jump, steepens = self.steepens
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            least[i] = self.least_jump[field]
        for i in range(lanes(n) if extra != NULL else 0):
            least[i] *= extra[i] * extra[i]
        for i in range(lanes(n)):
            far_below, below = differences[i], differences[STRIP + i]
            above, far_above = differences[2 * STRIP + i], differences[3 * STRIP + i]
            before = monotonised_central(far_below, below)
            own = monotonised_central(below, above)
            after = monotonised_central(above, far_above)
            a, b = below - far_below, far_above - above  # the curvatures on both sides
            jump = steepens & (a * b < 0) & ((below + above) * (below + above) > least[i])
            share = select(jump, min(max(20 * ((a - b) / (6 * (below + above)) - 0.05), 0), 1), 0)
            a = (1 - share) * ((before - own) / 6 - 0.5 * below) + share * (0.5 * before - below)
            b = (1 - share) * ((own - after) / 6 + 0.5 * above) + share * (above - 0.5 * after)
            # Flat at an extremum, and elsewhere just steep enough to stay monotone.
            lower[i] = select(a * b < 0, select(fabs(a) > 2 * fabs(b), -2 * b, a), 0.0)
            upper[i] = select(a * b < 0, select(fabs(b) > 2 * fabs(a), -2 * a, b), 0.0)
        on_parabola(self.points, table, lower, upper, n, deviations)
