"""ENO reconstruction by the primitive function (Casper 4.16, 4.17 and 4.24).

The stencil grows a cell at a time, toward the smaller difference, and each level adds one term
of Newton's form. The choice is made with selects, and favours neither side.

The table holds, for the lower face, the upper face and then each point, Newton's factor for each
level and stencil. On a stretched grid the scale of each divided difference follows.
"""

from libc.math cimport INFINITY, fabs

from eno._compiled.method cimport ROOM_ABOVE, ROOM_BELOW, TOP_ORDER, Reconstruction
from eno._compiled.strips cimport STRIP, In, Out, lanes, select

cdef enum:
    MAX_ORDER = 6
    MAX_POINTS = 2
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
        if not (1 <= order <= MAX_ORDER and (points == 2 or points == table.ndim == 1)):
            raise ValueError("there is no ENO kernel for this order and number of points")
        super().__init__(order, order - 1, points, table)
        self.rules = Rules(bias, test_overshoot)

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil:
        self.run(self.rules, differences, table, extra, n, deviations)

    cdef void apply_biased(self, double bias, In differences, int n, Out deviations) noexcept nogil:
        self.run(Rules(bias, False), differences, self.table, NULL, n, deviations)

    cdef void run(
        self, Rules rules, In differences, In table, In limits, int n, Out out
    ) noexcept nogil:
        fix_order(Shape(self.order, self.points, self.stretched, limits != NULL), rules,
                  differences, table, limits, n, out)


cdef inline void fix_order(
    Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    if shape.order == 2:
        fix_shape(2, shape, rules, differences, table, limits, n, out)
    elif shape.order == 3:
        fix_shape(3, shape, rules, differences, table, limits, n, out)
    elif shape.order == 4:
        fix_shape(4, shape, rules, differences, table, limits, n, out)
    elif shape.order == 5:
        fix_shape(5, shape, rules, differences, table, limits, n, out)
    elif shape.order == 6:
        fix_shape(6, shape, rules, differences, table, limits, n, out)


cdef inline void fix_shape(
    int order, Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    if shape.points == 1:
        eno(Shape(order, 1, False, False), rules, differences, table, limits, n, out)
    elif shape.stretched and shape.limited:
        eno(Shape(order, 2, True, True), rules, differences, table, limits, n, out)
    elif shape.stretched:
        eno(Shape(order, 2, True, False), rules, differences, table, limits, n, out)
    elif shape.limited:
        eno(Shape(order, 2, False, True), rules, differences, table, limits, n, out)
    else:
        eno(Shape(order, 2, False, False), rules, differences, table, limits, n, out)


cdef struct Cell:  # one lane's stencil as it grows
    const double* table
    const double* limits
    double row[2 * MAX_ORDER]  # one level of the table of divided differences
    double below, above  # the jumps across the cell's two faces
    bint down, up  # which way it leans, if it is not centred
    double depth  # by how many cells the one side is the longer
    double last_size  # of the difference that the last level chose
    bint forced  # whether a boundary has had a say
    double value[FACES + MAX_POINTS]
    double accepted[FACES + MAX_POINTS]  # the values of the highest degree that the limits allow


cdef inline void eno(
    Shape shape, Rules rules, In differences, In table, In limits, int n, Out out
) noexcept nogil:
    cdef int m, radius = shape.order - 1
    cdef Py_ssize_t i
    cdef Cell cell
    for i in range(lanes(n)):
        cell.table, cell.limits = table + i * shape.stretched, limits + i
        for m in range(2 * radius):
            cell.row[m] = differences[m * STRIP + i]
        cell.below, cell.above = cell.row[radius - 1], cell.row[radius]
        cell.down = cell.up = cell.forced = False
        cell.depth = cell.last_size = 0.0
        for m in range(FACES + shape.points):
            cell.accepted[m] = 0.0
        # Not a loop: each level's own loops unroll only if its number is a constant.
        grow(1, shape, rules, &cell)
        grow(2, shape, rules, &cell)
        grow(3, shape, rules, &cell)
        grow(4, shape, rules, &cell)
        grow(5, shape, rules, &cell)
        for m in range(shape.points):
            out[m * STRIP + i] = (
                cell.accepted[FACES + m] if shape.limited else cell.value[FACES + m]
            )


cdef inline void grow(int level, Shape shape, Rules rules, Cell* cell) noexcept nogil:
    """Add a cell to a stencil of `level` cells."""
    if level >= shape.order:
        return
    next_differences(level, shape, cell)
    # The differences on each stencil with one more cell below it, and with one more above it.
    cdef const double* lower = &cell.row[shape.order - 1 - level]
    cdef const double* upper = lower + 1
    cdef double chosen = lower[level // 2], inner, outer, depth = 0.0, lower_size, upper_size
    cdef bint down = False, up = False, away, leaning = cell.down | cell.up
    cdef bint full_below = False, full_above = False
    if shape.limited:
        depth = select(cell.down, -cell.depth, cell.depth)
        full_below = level - 1 - depth >= 2 * cell.limits[ROOM_BELOW * STRIP]
        full_above = level - 1 + depth >= 2 * cell.limits[ROOM_ABOVE * STRIP]
        cell.forced |= full_below | full_above
        depth = 0.0

    if level % 2:  # a centred stencil takes the smaller difference, or on a tie their mean
        lower_size = size(lower[level // 2], full_below)
        upper_size = size(upper[level // 2], full_above)
        down, up = lower_size < upper_size, upper_size < lower_size
        chosen = select(down, chosen, select(
            up, upper[level // 2], 0.5 * (lower[level // 2] + upper[level // 2])))
        depth = select(down | up, 1.0, 0.0)
    if level > 1:  # a leaning stencil leans further only for a much smaller difference
        inner = by_stencil(level, cell, upper, lower, 1, chosen)
        outer = by_stencil(level, cell, lower, upper, 1, chosen)
        away = rules.bias * size(outer, (cell.down & full_below) | (cell.up & full_above)) < size(
            inner, (cell.down & full_above) | (cell.up & full_below))
        chosen = select(away, outer, inner)
        depth = select(leaning, cell.depth + select(away, 1.0, -1.0), depth)
        down = (cell.down & (depth > 0)) | (down & (not leaning))
        up = (cell.up & (depth > 0)) | (up & (not leaning))

    if shape.limited:
        add_term(level, shape, 0, chosen, cell)
        add_term(level, shape, 1, chosen, cell)
    add_term(level, shape, FACES, chosen, cell)
    add_term(level, shape, FACES + 1, chosen, cell)
    cell.down, cell.up, cell.depth = down, up, depth
    if shape.limited:
        accept_if_allowed(level, shape, rules, chosen, cell)


cdef inline double size(double difference, bint blocked) noexcept nogil:
    return select(blocked, INFINITY, fabs(difference))


cdef inline double by_stencil(
    int level, const Cell* cell, const double* if_down, const double* if_up, int step,
    double if_centred,
) noexcept nogil:
    """Of one option for each stencil of `level` cells, lowest first, that of the cell's own."""
    cdef int near = level // 2 - 1
    cdef double down = if_down[near * step], up = if_up[(level - 1 - near) * step]
    if near > 0:
        down = select(cell.depth > 2, if_down[0], down)
        up = select(cell.depth > 2, if_up[(level - 1) * step], up)
    return select(cell.down, down, select(cell.up, up, if_centred))


cdef inline int factors_before(int level) noexcept nogil:
    return level * (level - 1) // 2


cdef inline void next_differences(int level, Shape shape, Cell* cell) noexcept nogil:
    cdef int m, width = 2 * shape.order - 1
    cdef int scales = (
        (FACES + shape.points) * factors_before(shape.order)
        + (level - 1) * width - factors_before(level)
    )
    for m in range(width - level):
        if level > 1:
            cell.row[m] = cell.row[m + 1] - cell.row[m]
        if shape.stretched:
            cell.row[m] *= cell.table[(scales + m) * STRIP]


cdef inline void add_term(
    int level, Shape shape, int point, double difference, Cell* cell
) noexcept nogil:
    if point >= FACES + shape.points:
        return
    cdef int step = STRIP if shape.stretched else 1
    cdef const double* factors = (
        cell.table + (point * factors_before(shape.order) + factors_before(level)) * step
    )
    if level == 1:
        cell.value[point] = factors[0] * difference
        return
    # A centred stencil of an even number of cells is the two of a tie, side by side.
    cdef double centred = factors[level // 2 * step]
    if level % 2 == 0:
        centred = 0.5 * (factors[(level // 2 - 1) * step] + centred)
    cell.value[point] += by_stencil(level, cell, factors, factors, step, centred) * difference


cdef inline bint within(double deviation, double jump) noexcept nogil:
    """Whether a face value lies between the two averages beside it (Casper 5.27)."""
    return (min(jump, 0.0) <= deviation) & (deviation <= max(jump, 0.0))


cdef inline void accept_if_allowed(
    int level, Shape shape, Rules rules, double difference, Cell* cell
) noexcept nogil:
    """Keep this level's values, unless a stencil that a boundary has forced makes them suspect."""
    cdef int point
    cdef bint good = (
        (within(-cell.value[0], cell.below) | (cell.limits[ROOM_BELOW * STRIP] == 0))
        & (within(cell.value[1], cell.above) | (cell.limits[ROOM_ABOVE * STRIP] == 0))
    )
    # Differences shrink from level to level in smooth data, and do not across a jump.
    cdef bint smooth = (level > 1) & (4 * fabs(difference) <= cell.last_size)
    cell.last_size = fabs(difference)
    if level > 2:  # clipping a smooth extremum would start a mode that feeds on the clipping
        good |= smooth
    good |= (not cell.forced) | (not rules.test_overshoot)
    good &= level < cell.limits[TOP_ORDER * STRIP]
    for point in range(FACES, FACES + shape.points):
        cell.accepted[point] = select(good, cell.value[point], cell.accepted[point])
