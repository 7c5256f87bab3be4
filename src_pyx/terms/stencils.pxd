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
    some,
    spread,
    store,
    zero,
)
from eno._compiled.strips cimport STRIP, lanes
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport VOID, Runs, Tile, Tiling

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


cdef inline Lanes evenness(
    const double* value, const unsigned char* marks, Py_ssize_t step, int first, int last
) noexcept nogil:
    """Of a positive quantity in a line of cells: 1 if it varies by under a quarter, and 0 if by
    over half."""
    cdef Lanes least = spread(INFINITY), most = zero()
    cdef int k
    for k in range(first, last + 1):
        least = pick(marked(marks + k * step, VOID), least, minimum(least, load(value + k * step)))
        most = pick(marked(marks + k * step, VOID), most, maximum(most, load(value + k * step)))
    if not some(opposite(less(0.76 * most, least))):
        return spread(1)
    return minimum(maximum(zero(), 4 * least / most - 2), spread(1))


cdef inline Lanes line_evenness(
    Term term, const Tile* tile, int axis, Py_ssize_t lane, int first, int last
) noexcept nogil:
    """The same for a law's positive variables. It is 0 where a stage is being repaired."""
    cdef Py_ssize_t step = term.tiling.stride[axis]
    cdef const int* rows = term.law.positive_rows
    cdef Lanes share = spread(1)
    cdef int k
    for k in range(0 if rows[0] < 0 else 1 + (rows[1] != rows[0])):
        share = minimum(share, evenness(tile.state + rows[k] * term.tiling.pitch + lane,
                                        tile.marks[axis] + lane, step, first, last))
    if tile.levels != NULL:
        share = pick(marked(tile.levels + lane, 0xFF)
                     | marked(tile.levels + lane + (first + last) * step, 0xFF), zero(), share)
    return share


cdef inline void find_evenness(Term term, const Tile* tile, int radius, double* out) noexcept nogil:
    """Round each of the tile's cells, along every axis."""
    cdef Runs runs = term.tiling.runs_along(tile, 0, 0, 0)
    cdef Py_ssize_t run, start, i
    cdef Lanes share
    cdef int axis
    for run in range(runs.count):
        start = runs.first + run * runs.step
        for i from start <= i < start + runs.length by WIDTH:
            share = spread(1)
            for axis in range(term.tiling.dims):
                share = minimum(share, line_evenness(term, tile, axis, i, -radius, radius))
            store(out + i, share)


cdef inline void add_cell_stencil(
    Tiling tiling, const Tile* tile, TiledRows weights, int radius, const double* values,
    const double* shares, double* out,
) noexcept nogil:
    """Weigh the neighbours' differences from each cell. For each axis and each distance up to
    `radius`, `weights` has a row for the neighbour below and one for that above."""
    cdef Runs runs = tiling.runs_along(tile, 0, 0, 0)
    cdef const double* rows[3][6]
    cdef const unsigned char* marks
    cdef Py_ssize_t run, start, i, offset
    cdef Lanes total, line, own
    cdef int axis, k
    for axis in range(tiling.dims):
        for k in range(2 * radius):
            rows[axis][k] = weights.at(tile, 2 * radius * axis + k)
    for run in range(runs.count if weights.count else 0):
        start = runs.first + run * runs.step
        for i from start <= i < start + runs.length by WIDTH:
            total, own = zero(), load(values + i)
            for axis in range(tiling.dims):
                line, marks = zero(), tile.marks[axis] + i
                for k in range(radius):
                    offset = (k + 1) * tiling.stride[axis]
                    if rows[axis][2 * k] != NULL:
                        line += (
                            load(rows[axis][2 * k] + i)
                            * (neighbour(values + i, marks, -offset) - own)
                            + load(rows[axis][2 * k + 1] + i)
                            * (neighbour(values + i, marks, offset) - own)
                        )
                total += line
            store(out + i, load(out + i) + load(shares + i) * total)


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


cdef inline bint is_used(const FaceStencil* stencil) noexcept nogil:
    return stencil.weights[2] != NULL


cdef inline Lanes weighed_jump(
    const FaceStencil* stencil, const double* values, Py_ssize_t lane, int k
) noexcept nogil:
    """Without a weight it may be one to a solid, which can hold anything."""
    cdef Lanes weight = load(stencil.weights[2 + k] + lane)
    values += lane + k * stencil.step
    return pick(equal(weight, zero()), zero(),
                weight * (load(values) - load(values - stencil.step)))


cdef inline Lanes face_sum(
    const FaceStencil* stencil, const double* values, Py_ssize_t lane
) noexcept nogil:
    cdef Lanes total = weighed_jump(stencil, values, lane, 0)
    cdef int k
    for k in range(1, 3):
        if stencil.weights[2 + k] != NULL:
            total += weighed_jump(stencil, values, lane, -k) + weighed_jump(stencil, values, lane, k)
    return total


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
