"""The mean of a product is not the product of the means. These stencils supply the difference.

They are linear, and of the order of h^2, so they are simply dropped where the flow is rough.
_grids/covariance.py works out their weights.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from eno._compiled.auxiliary cimport TiledRows, load_ahead
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    equal,
    everywhere,
    less,
    load,
    marked,
    maximum,
    minimum,
    opaque,
    opposite,
    pick,
    positive,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.strips cimport STRIP, VECTORS, lanes
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport VOID, Tile, Tiling, any_marked
from eno._compiled.uniform cimport outer_node

cdef enum:
    FACE_WEIGHTS = 3  # rows of a face's stencil: on its own difference, and on one to each side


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


cdef inline void find_voids(
    const Tile* tile, int axis, Py_ssize_t step, int first, int last, Py_ssize_t lane, int n,
    unsigned char* found,
) noexcept nogil:
    """Add the marks of each lane's line of cells to `found`. A vector with no VOID there needs no
    masks, and gets the same bits without them."""
    cdef const unsigned char* marks = tile.marks[axis] + lane
    cdef unsigned char bits
    cdef Py_ssize_t i
    cdef int k
    for i in range(lanes(n) if tile.marked & VOID else 0):
        bits = found[i]
        for k in range(first, last + 1):
            bits |= marks[i + k * step]
        found[i] = bits


cdef struct Extremes:
    Lanes least, most


cdef inline Extremes extremes_of(
    bint masked, const double* value, const unsigned char* marks, Py_ssize_t step, int first,
    int last,
) noexcept nogil:
    """Of a positive quantity in a line of cells."""
    cdef Extremes found
    cdef Lanes own
    cdef Mask is_void
    cdef int k
    found.least, found.most = spread(INFINITY), zero()
    for k in range(first, last + 1):
        own = load(value + k * step)
        if masked:
            is_void = marked(marks + k * step, VOID)
            found.least = minimum(found.least, pick(is_void, found.least, own))
            found.most = maximum(found.most, pick(is_void, found.most, own))
        else:
            found.least = minimum(found.least, own) if k > first else own
            found.most = maximum(found.most, own) if k > first else own
    return found


cdef struct Guards:  # what `evenness` looks at along one axis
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


cdef inline Lanes evenness(Guards guards, Py_ssize_t lane, int first, int last) noexcept nogil:
    """1 if the positive variables vary by under a quarter in a line of cells, and 0 if by over
    half, or where a stage is being repaired."""
    cdef Lanes share = spread(1)
    cdef Extremes line
    cdef int k
    for k in range(2):
        if guards.values[k] != NULL:
            line = extremes_of(True, guards.values[k] + lane, guards.marks + lane, guards.step,
                               first, last)
            share = minimum(share, maximum(zero(), 4 * line.least / line.most - 2))
    if guards.levels != NULL:
        share = pick(marked(guards.levels + lane, 0xFF)
                     | marked(guards.levels + lane + (first + last) * guards.step, 0xFF),
                     zero(), share)
    return share


cdef inline bint is_even(Guards guards, Py_ssize_t lane, int first, int last) noexcept nogil:
    """Of a vector that has no void: true only if its `evenness` is 1."""
    cdef Mask rough = everywhere(False)
    cdef Extremes line
    cdef int k
    for k in range(2):
        if guards.values[k] != NULL:
            line = extremes_of(False, opaque(guards.values[k] + lane), NULL, guards.step, first,
                               last)
            rough = rough | opposite(less(0.76 * line.most, line.least))
    return not some(rough) and guards.levels == NULL


cdef struct Surroundings:  # of a strip of cells
    Lanes shares[VECTORS]  # the least `evenness` along any axis
    unsigned char marks[STRIP]  # from `find_voids`
    Py_ssize_t lane
    int n


cdef inline void look_around(
    int radius, Term term, const Tile* tile, Py_ssize_t lane, int n, Surroundings* cells
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Guards guards
    cdef int axis
    cells.lane, cells.n = lane, n
    memset(cells.marks, 0, STRIP)
    for i from 0 <= i < lanes(n) by WIDTH:
        cells.shares[i // WIDTH] = spread(1)
    for axis in range(term.tiling.dims):
        guards = guards_of(term, tile, axis)
        find_voids(tile, axis, guards.step, -radius, radius, lane, n, cells.marks)
        for i from 0 <= i < n by WIDTH:
            if rarely(any_marked(cells.marks + i, VOID)
                      or not is_even(guards, lane + i, -radius, radius)):
                cells.shares[i // WIDTH] = minimum(evenness(guards, lane + i, -radius, radius),
                                                   cells.shares[i // WIDTH])


cdef struct Products:  # quantities that share a cell stencil, and the rows that each adds to
    const double* values[2]
    double* out[2]


cdef inline void add_cell_stencil(
    int radius, Tiling tiling, const Tile* tile, const Surroundings* cells, TiledRows weights,
    int first_axis, int count, Products products,
) noexcept nogil:
    """Weigh the neighbours' differences from each cell. For each axis and each distance up to
    `radius`, `weights` has a row for the neighbour below and one for that above."""
    cdef const double* rows[6]
    cdef const unsigned char* marks
    cdef Py_ssize_t m, i, step, lane = cells.lane, vectors = (cells.n + WIDTH - 1) // WIDTH
    cdef Lanes found[6]
    cdef Lanes total
    cdef bint masked
    cdef int turn, axis, k
    for turn in range(tiling.dims):
        axis = (first_axis + turn) % tiling.dims
        step, marks = tiling.stride[axis], tile.marks[axis]
        for k in range(2 * radius):
            rows[k] = weights.at(tile, 2 * radius * axis + k)
        for m in range(0 if rows[0] == NULL else vectors):
            i, masked = lane + m * WIDTH, any_marked(cells.marks + m * WIDTH, VOID)
            for k in range(2 * radius):
                found[k] = load_ahead(rows[k] + i)
            for k in range(count):
                if rarely(masked):
                    total = line_sum(True, radius, found, products.values[k] + i, marks + i, step)
                else:
                    total = line_sum(False, radius, found, opaque(products.values[k] + i), NULL,
                                     step)
                store(products.out[k] + i, load(products.out[k] + i) + cells.shares[m] * total)


cdef inline Products one_product(const double* values, double* out) noexcept nogil:
    cdef Products products
    products.values[0], products.out[0] = values, out
    return products


cdef inline Lanes line_sum(
    bint masked, int radius, const Lanes* weights, const double* value, const unsigned char* marks,
    Py_ssize_t step,
) noexcept nogil:
    cdef Lanes below, above, pair, total = zero(), own = load(value)
    cdef int k
    for k in range(1, radius + 1):
        below = neighbour(value, marks, -k * step) if masked else load(value - k * step)
        above = neighbour(value, marks, k * step) if masked else load(value + k * step)
        pair = weights[2 * k - 2] * (below - own) + weights[2 * k - 1] * (above - own)
        total = total + pair if k > 1 else pair
    return total


cdef struct FaceStencil:
    const double* weights[FACE_WEIGHTS]  # mirror images are NULL together
    const double* areas  # by which the fluxes are first multiplied, or NULL
    bint is_wide  # whether the outer weights count away from boundaries too
    Guards guards


cdef inline FaceStencil face_stencil(
    Term term, const Tile* tile, TiledRows weights, int first, int axis, int radius
) noexcept nogil:
    cdef FaceStencil stencil
    cdef int k
    stencil.areas, stencil.guards = NULL, guards_of(term, tile, axis)
    for k in range(FACE_WEIGHTS):
        stencil.weights[k] = weights.at(tile, first + k)
    stencil.is_wide = radius > 2 and stencil.weights[0] != NULL
    return stencil


cdef inline void add_face_stencil(
    int rows, const Tile* tile, int axis, FaceStencil stencil, Py_ssize_t start, Py_ssize_t stop,
    const double* values, Py_ssize_t pitch, double* fluxes,
) noexcept nogil:
    """To some rows of a range of faces."""
    cdef unsigned char marks[STRIP]
    cdef int rare[STRIP]
    cdef Py_ssize_t lane, i, end, count
    for lane from start <= lane < (start if stencil.weights[1] == NULL else stop) by STRIP:
        end, count = min(lane + STRIP, stop), 0
        memset(marks, 0, STRIP)
        find_voids(tile, axis, stencil.guards.step, -2, 1, lane, end - lane, marks)
        for i from lane <= i < end by WIDTH:
            if rarely(any_marked(marks + i - lane, VOID) or not is_even(stencil.guards, i, -2, 1)):
                rare[count], count = i, count + 1
            elif stencil.is_wide:
                add_face_sums(False, 1, rows, stencil, spread(1), i, values, pitch, fluxes)
            else:
                add_face_sums(False, 0, rows, stencil, spread(1), i, values, pitch, fluxes)
        for i in range(count):
            add_face_sums(True, 1, rows, stencil, evenness(stencil.guards, rare[i], -2, 1), rare[i],
                          values, pitch, fluxes)


cdef inline void add_face_sums(
    bint masked, int span, int rows, FaceStencil stencil, Lanes share, Py_ssize_t i,
    const double* values, Py_ssize_t pitch, double* fluxes,
) noexcept nogil:
    """Over `span` differences on each side of the face's own."""
    cdef Lanes area = spread(1) if stencil.areas == NULL else load_ahead(stencil.areas + i)
    cdef Lanes weights[FACE_WEIGHTS]
    cdef Lanes terms[FACE_WEIGHTS]
    cdef Py_ssize_t step = stencil.guards.step
    cdef int k
    for k in range(1 - span, 2 + span):
        weights[k] = zero()
        if not masked or stencil.weights[k] != NULL:
            weights[k] = share * load_ahead(stencil.weights[k] + i)
    values, fluxes = values + i, fluxes + i
    for _ in range(rows):
        values = opaque(values)
        for k in range(1 - span, 2 + span):
            terms[k] = weights[k] * (load(values + (k - 1) * step) - load(values + (k - 2) * step))
            if masked:  # a solid can hold anything
                terms[k] = pick(equal(weights[k], zero()), zero(), terms[k])
        if span:
            terms[1] += terms[0] + terms[2]
        store(fluxes, load(fluxes) * area + terms[1])
        values, fluxes = values + pitch, fluxes + pitch


cdef inline void mean_over_cells(
    Term term, const Tile* tile, Py_ssize_t lane, int n, int rows, const Lanes* shares,
    double* out, double* scratch,
) noexcept nogil:
    """Fill `rows` strips with the means of the term's `at_points`, to fourth order: each axis adds
    what two Gauss points do. Without `shares`, they are the values at the averages.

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
                        positive(shares[i // WIDTH]),
                        (2 * side - 1) * outer_node(2) * shares[i // WIDTH]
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
