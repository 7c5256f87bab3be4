"""ENO reconstruction by the primitive function (Casper 4.16, 4.17 and 4.24).

The stencil grows a cell at a time, toward the smaller difference, and each level adds one term
of Newton's form. `lean` counts the stencil's cells above the centre cell less those below it.

The table holds, for the lower face, the upper face and then each point, Newton's factor for each
level and stencil. On a stretched grid the scale of each divided difference follows.
"""

from libc.math cimport INFINITY, fabs

from eno._compiled.method cimport ROOM_ABOVE, ROOM_BELOW, TOP_ORDER, Reconstruction
from eno._compiled.strips cimport (
    MAX_POINTS,
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    In,
    Out,
    lanes,
    select,
)

cdef enum:
    MAX_ORDER = 6
    FACES = 2


cdef struct Shape:  # constants in each compiled copy of the loop
    int order, points
    bint stretched, limited


cdef struct Rules:
    double bias
    bint test_overshoot


cdef class ENO(Reconstruction):
    cdef Rules rules

    def __init__(self, int order, int points, table, double bias, bint test_overshoot):
        if not (1 <= order <= MAX_ORDER and points >= 2):
            raise ValueError("there is no ENO kernel for this order and number of points")
        super().__init__(order, order - 1, points, table)
        self.rules = Rules(bias, test_overshoot)

    cdef void apply(
        self, int fields, In differences, In table, In limits, int n, Out deviations
    ) noexcept nogil:
        cdef Shape shape = Shape(self.order, self.points, self.stretched, limits != NULL)
        cdef Py_ssize_t field
        for field in range(fields):
            fix_order(shape, self.rules, differences + field * STENCIL_PITCH, table, limits, n,
                      deviations + field * POINTS_PITCH)


cdef inline void fix_order(
    Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    if shape.order == 2:
        fix_points(2, shape, rules, differences, table, limits, n, out)
    elif shape.order == 3:
        fix_points(3, shape, rules, differences, table, limits, n, out)
    elif shape.order == 4:
        fix_points(4, shape, rules, differences, table, limits, n, out)
    elif shape.order == 5:
        fix_points(5, shape, rules, differences, table, limits, n, out)
    elif shape.order == 6:
        fix_points(6, shape, rules, differences, table, limits, n, out)


cdef inline void fix_points(
    int order, Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    if shape.points == 2:
        fix_grid(order, 2, shape, rules, differences, table, limits, n, out)
    else:
        fix_grid(order, 3, shape, rules, differences, table, limits, n, out)


cdef inline void fix_grid(
    int order, int points, Shape shape, Rules rules, In differences, In table, In limits, int n,
    Out out,
) noexcept nogil:
    if shape.stretched and shape.limited:
        eno(Shape(order, points, True, True), rules, differences, table, limits, n, out)
    elif shape.stretched:
        eno(Shape(order, points, True, False), rules, differences, table, limits, n, out)
    elif shape.limited:
        eno(Shape(order, points, False, True), rules, differences, table, limits, n, out)
    else:
        eno(Shape(order, points, False, False), rules, differences, table, limits, n, out)


cdef inline double entry(Shape shape, const double* table, int index, Py_ssize_t i) noexcept nogil:
    return table[index * STRIP + i] if shape.stretched else table[index]


cdef inline double by_lean(int level, double lean, const double* options) noexcept nogil:
    """Of one option for each stencil of `level` cells, that of the stencil with this lean.

    After a tie the stencil is two, side by side, and the lean is 0: take their mean.
    """
    cdef double chosen = options[level // 2]
    cdef int above
    if level % 2 == 0:
        chosen = 0.5 * (options[level // 2 - 1] + chosen)
    for above in range(level):
        if 2 * above != level - 1:
            chosen = select(lean == 2 * above - (level - 1), options[above], chosen)
    return chosen


cdef inline bint within(double deviation, double difference) noexcept nogil:
    """Whether a face value lies between the two averages beside it (Casper 5.27)."""
    return (min(difference, 0.0) <= deviation) & (deviation <= max(difference, 0.0))


cdef inline void eno(
    Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    cdef int reach = shape.order - 1, factors = reach * shape.order // 2
    cdef int first_point = 0 if shape.limited else FACES, last_point = FACES + shape.points
    cdef int level, m, point, scale
    cdef Py_ssize_t i
    cdef double row[2 * MAX_ORDER]  # one level of the table of divided differences
    cdef double options[MAX_ORDER]
    cdef double value[FACES + MAX_POINTS]
    cdef double accepted[FACES + MAX_POINTS]
    cdef double lean, lower, upper, lower_size, upper_size, chosen, term, below, above
    cdef bint goes_down, goes_up, blocked_below, blocked_above, forced, good

    for i in range(lanes(n)):
        for m in range(2 * reach):
            row[m] = differences[m * STRIP + i]
        below, above = row[reach - 1], row[reach]
        lean, forced, scale = 0.0, False, last_point * factors
        for point in range(first_point, last_point):
            accepted[point] = 0.0

        for level in range(1, shape.order):
            for m in range(2 * reach + 1 - level):
                if level > 1:
                    row[m] = row[m + 1] - row[m]
                if shape.stretched:
                    row[m] *= entry(shape, table, scale + m, i)
            scale += 2 * reach + 1 - level

            # After a tie, both candidates are the centred stencil.
            lower, upper = row[reach - (level + 1) // 2], row[reach - level // 2]
            for m in range(level):
                if 2 * m != level - 1:
                    lower = select(lean == 2 * m - (level - 1), row[reach - level + m], lower)
                    upper = select(lean == 2 * m - (level - 1), row[reach - level + m + 1], upper)
            lower_size, upper_size = fabs(lower), fabs(upper)
            if level > 1:
                lower_size = select(lean < 0, rules.bias * lower_size, lower_size)
                upper_size = select(lean > 0, rules.bias * upper_size, upper_size)
            if shape.limited:
                blocked_below = level - 1 - lean >= 2 * limits[ROOM_BELOW * STRIP + i]
                blocked_above = level - 1 + lean >= 2 * limits[ROOM_ABOVE * STRIP + i]
                lower_size = select(blocked_below, INFINITY, lower_size)
                upper_size = select(blocked_above, INFINITY, upper_size)
                forced |= blocked_below | blocked_above

            # A tie goes toward the centred stencil. If it is centred, both candidates count.
            goes_down, goes_up = lower_size < upper_size, upper_size < lower_size
            if level > 1:
                goes_down |= (lower_size == upper_size) & (lean > 0)
                goes_up |= (lower_size == upper_size) & (lean < 0)
            chosen = upper if level % 2 == 0 else 0.5 * (lower + upper)
            chosen = select(goes_down, lower, select(goes_up, upper, chosen))

            for point in range(first_point, last_point):
                for m in range(level):
                    options[m] = entry(
                        shape, table, point * factors + level * (level - 1) // 2 + m, i
                    )
                term = by_lean(level, lean, options) * chosen
                value[point] = term if level == 1 else value[point] + term
            lean = select(goes_down, lean - 1, select(goes_up, lean + 1, lean))

            if shape.limited:
                good = (
                    (within(-value[0], below) | (limits[ROOM_BELOW * STRIP + i] == 0))
                    & (within(value[1], above) | (limits[ROOM_ABOVE * STRIP + i] == 0))
                ) | (not forced) | (not rules.test_overshoot)
                good &= level < limits[TOP_ORDER * STRIP + i]
                for point in range(FACES, last_point):
                    accepted[point] = select(good, value[point], accepted[point])

        for point in range(FACES, last_point):
            out[(point - FACES) * STRIP + i] = accepted[point] if shape.limited else value[point]
