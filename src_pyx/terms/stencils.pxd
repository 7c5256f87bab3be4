"""The mean of a product is not the product of the means. These stencils supply the difference.

They are linear, and of the order of h^2, so they are simply dropped where the flow is rough.
_grids/covariance.py works out their weights.
"""

from libc.math cimport INFINITY

from eno._compiled.auxiliary cimport TiledRows
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    equal,
    less,
    load,
    marked,
    maximum,
    minimum,
    opposite,
    pick,
    positive,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.strips cimport STRIP, lanes
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport VOID, Runs, Tile, Tiling, any_marked

cdef enum:
    FACE_WEIGHTS = 5  # rows of a face's stencil: on its own difference, and on two to each side


cdef inline Lanes neighbour(
    const double* value, const unsigned char* marks, Py_ssize_t offset
) noexcept nogil:
    """A cell stands in for a neighbour that is solid or outside."""
    return pick(marked(marks + offset, VOID), load(value), load(value + offset))


cdef inline Lanes slope(
    const double* value, const unsigned char* marks, Py_ssize_t step
) noexcept nogil:
    """The change across a cell: centred, or one-sided beside a boundary."""
    return (neighbour(value, marks, step) - neighbour(value, marks, -step)) * pick(
        marked(marks + step, VOID) | marked(marks - step, VOID), spread(1), spread(0.5))


cdef inline Lanes face_mean(
    const double* above, const unsigned char* marks, Py_ssize_t step
) noexcept nogil:
    """Of the fluid cells beside each face."""
    return 0.5 * (neighbour(above, marks, -step) + neighbour(above - step, marks - step, step))


cdef inline bint has_void(
    const Tile* tile, int axis, Py_ssize_t lane, Py_ssize_t step, int first, int last
) noexcept nogil:
    """In a vector of lines of cells. Those with none need no masks, and get the same bits."""
    cdef bint found = False
    cdef int k
    if not tile.marked & VOID:
        return False
    for k in range(first, last + 1):
        found |= any_marked(tile.marks[axis] + lane + k * step, VOID)
    return rarely(found)


cdef inline Lanes evenness(
    bint masked, const double* value, const unsigned char* marks, Py_ssize_t step, int first,
    int last,
) noexcept nogil:
    """Of a positive quantity in a line of cells: 1 if it varies by under a quarter, and 0 if by
    over half."""
    cdef Lanes least = spread(INFINITY), most = zero(), own
    cdef int k
    for k in range(first, last + 1):
        own = load(value + k * step)
        least = minimum(least, pick(marked(marks + k * step, VOID), least, own) if masked else own)
        most = maximum(most, pick(marked(marks + k * step, VOID), most, own) if masked else own)
    if not rarely(some(opposite(less(0.76 * most, least)))):
        return spread(1)
    return minimum(maximum(zero(), 4 * least / most - 2), spread(1))


cdef struct Guards:  # what `line_evenness` looks at along one axis
    const double* values[2]  # a law's positive variables; each may be NULL
    const unsigned char* marks
    const unsigned char* levels
    Py_ssize_t step


cdef inline Guards guards_of(Term term, const Tile* tile, int axis) noexcept nogil:
    cdef Guards guards
    cdef const int* rows = term.law.positive_rows
    guards.values[0] = NULL if rows[0] < 0 else tile.state + rows[0] * term.tiling.pitch
    guards.values[1] = NULL if rows[1] == rows[0] else tile.state + rows[1] * term.tiling.pitch
    guards.marks, guards.levels = tile.marks[axis], tile.levels
    guards.step = term.tiling.stride[axis]
    return guards


cdef inline Lanes line_evenness(
    bint masked, Guards guards, Py_ssize_t lane, int first, int last
) noexcept nogil:
    """It is 0 where a stage is being repaired."""
    cdef Lanes share = spread(1)
    cdef int k
    for k in range(2):
        if guards.values[k] != NULL:
            share = minimum(share, evenness(masked, guards.values[k] + lane, guards.marks + lane,
                                            guards.step, first, last))
    if rarely(guards.levels != NULL):
        share = pick(marked(guards.levels + lane, 0xFF)
                     | marked(guards.levels + lane + (first + last) * guards.step, 0xFF),
                     zero(), share)
    return share


cdef inline void find_evenness(int radius, Term term, const Tile* tile, double* out) noexcept nogil:
    """Round each of the tile's cells, along every axis."""
    cdef Runs runs = term.tiling.runs_along(tile, 0, 0, 0)
    cdef Py_ssize_t run, start, i
    cdef Guards guards
    cdef Lanes share
    cdef int axis
    for axis in range(term.tiling.dims):
        guards = guards_of(term, tile, axis)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                if has_void(tile, axis, i, guards.step, -radius, radius):
                    share = line_evenness(True, guards, i, -radius, radius)
                else:
                    share = line_evenness(False, guards, i, -radius, radius)
                store(out + i, minimum(share, load(out + i)) if axis else share)


cdef inline void add_cell_stencil(
    int radius, Tiling tiling, const Tile* tile, TiledRows weights, int first_axis,
    const double* values, const double* shares, double* out,
) noexcept nogil:
    """Weigh the neighbours' differences from each cell. For each axis and each distance up to
    `radius`, `weights` has a row for the neighbour below and one for that above."""
    cdef Runs runs = tiling.runs_along(tile, 0, 0, 0)
    cdef const double* rows[6]
    cdef Py_ssize_t run, start, i, step
    cdef Lanes total
    cdef int turn, axis, k
    for turn in range(tiling.dims):
        axis = (first_axis + turn) % tiling.dims
        step = tiling.stride[axis]
        for k in range(2 * radius):
            rows[k] = weights.at(tile, 2 * radius * axis + k)
        for run in range(0 if rows[0] == NULL else runs.count):
            start = runs.first + run * runs.step
            for i from start <= i < start + runs.length by WIDTH:
                if has_void(tile, axis, i, step, -radius, radius):
                    total = line_sum(True, radius, rows, i, values + i, tile.marks[axis] + i, step)
                else:
                    total = line_sum(False, radius, rows, i, values + i, NULL, step)
                store(out + i, load(out + i) + load(shares + i) * total)


cdef inline Lanes line_sum(
    bint masked, int radius, const double** weights, Py_ssize_t lane, const double* value,
    const unsigned char* marks, Py_ssize_t step,
) noexcept nogil:
    cdef Lanes below, above, total = zero(), own = load(value)
    cdef int k
    for k in range(1, radius + 1):
        below = neighbour(value, marks, -k * step) if masked else load(value - k * step)
        above = neighbour(value, marks, k * step) if masked else load(value + k * step)
        total += (load(weights[2 * k - 2] + lane) * (below - own)
                  + load(weights[2 * k - 1] + lane) * (above - own))
    return total


cdef struct FaceStencil:
    const double* weights[FACE_WEIGHTS]  # mirror images are NULL together
    Py_ssize_t step


cdef inline FaceStencil face_stencil(
    Tiling tiling, const Tile* tile, TiledRows weights, int first, int axis
) noexcept nogil:
    cdef FaceStencil stencil
    cdef int k
    stencil.step = tiling.stride[axis]
    for k in range(FACE_WEIGHTS):
        stencil.weights[k] = weights.at(tile, first + k)
    return stencil


cdef inline void add_face_stencil(
    int radius, int rows, const Tile* tile, int axis, FaceStencil stencil, Guards guards,
    Py_ssize_t start, Py_ssize_t stop, const double* values, Py_ssize_t pitch, double* out,
) noexcept nogil:
    """To some rows of a range of faces, which have `radius` cells on each side."""
    cdef Py_ssize_t i
    for i from start <= i < (start if stencil.weights[2] == NULL else stop) by WIDTH:
        if has_void(tile, axis, i, stencil.step, -radius, radius - 1):
            add_face_sums(True, 2, radius, rows, stencil, guards, i, values, pitch, out)
        elif radius == 3 and stencil.weights[0] != NULL:
            add_face_sums(False, 2, radius, rows, stencil, guards, i, values, pitch, out)
        else:
            add_face_sums(False, 0, radius, rows, stencil, guards, i, values, pitch, out)


cdef inline void add_face_sums(
    bint masked, int span, int radius, int rows, FaceStencil stencil, Guards guards, Py_ssize_t i,
    const double* values, Py_ssize_t pitch, double* out,
) noexcept nogil:
    """Over `span` differences on each side of the face's own."""
    cdef Lanes share = line_evenness(masked, guards, i, -radius, radius - 1), total
    cdef Lanes weights[FACE_WEIGHTS]
    cdef Lanes terms[FACE_WEIGHTS]
    cdef const double* at
    cdef Py_ssize_t row
    cdef int k
    for k in range(2 - span, 3 + span):
        weights[k] = zero()
        if not masked or stencil.weights[k] != NULL:
            weights[k] = share * load(stencil.weights[k] + i)
    for row in range(rows):
        for k in range(2 - span, 3 + span):
            terms[k] = zero()
            if not masked or stencil.weights[k] != NULL:
                at = values + row * pitch + i + (k - 2) * stencil.step
                terms[k] = weights[k] * (load(at) - load(at - stencil.step))
            if masked:  # a solid can hold anything
                terms[k] = pick(equal(weights[k], zero()), zero(), terms[k])
        total = terms[2]
        for k in range(1, span + 1):
            total += terms[2 - k] + terms[2 + k]
        store(out + row * pitch + i, load(out + row * pitch + i) + total)


cdef inline void mean_over_cells(
    Term term, const Tile* tile, Py_ssize_t lane, int n, int rows, const double* shares,
    double* out, double* scratch,
) noexcept nogil:
    """Fill `rows` strips with the means of the term's `at_points`, to fourth order: each axis adds
    what two Gauss points do. `shares` is NULL for the values at the averages alone.

    The scratch has room for a strip of states, and three of results.
    """
    cdef int axis, side, row, variables = term.law.variables
    cdef Py_ssize_t i, at, pitch = term.tiling.pitch
    cdef double* sides = scratch + variables * STRIP
    cdef double* excess = sides + 2 * rows * STRIP
    cdef const double* cells
    term.at_points(tile.state + lane, pitch, n, out)
    for axis in range(0 if shares == NULL else term.tiling.dims):
        for side in range(2):
            for row in range(variables):
                cells = tile.state + row * pitch + lane
                for i from 0 <= i < lanes(n) by WIDTH:
                    store(scratch + row * STRIP + i, load(cells + i) + pick(
                        positive(load(shares + lane + i)),
                        (2 * side - 1) * 0.28867513459481287 * load(shares + lane + i)
                        * slope(cells + i, tile.marks[axis] + lane + i, term.tiling.stride[axis]),
                        zero(),
                    ))
            term.at_points(scratch, STRIP, n, sides + side * rows * STRIP)
        for row in range(rows):
            for at from row * STRIP <= at < row * STRIP + lanes(n) by WIDTH:
                store(excess + at, (load(excess + at) if axis else zero()) + (
                    0.5 * (load(sides + at) + load(sides + rows * STRIP + at)) - load(out + at)))
    for row in range(0 if shares == NULL else rows):
        for at from row * STRIP <= at < row * STRIP + lanes(n) by WIDTH:
            store(out + at, load(out + at) + load(excess + at))
