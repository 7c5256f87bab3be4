"""The state at the Gauss points of uniform cells, from their averages, for a source to act on.

A sweep along each axis in turn would cost as much as the fluxes. A mean needs less: with two points
an axis, each variable's own ENO slopes give fourth order. With three, ENO's cubics and the mixed
second differences give fifth. The terms that are left out average to higher order.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    everywhere,
    less,
    load,
    magnitude,
    marked,
    maximum,
    minimum,
    opaque,
    opposite,
    pick,
    rarely,
    spread,
    store,
    zero,
)
from eno._compiled.stencils cimport find_voids
from eno._compiled.strips cimport STRIP, lanes
from eno._compiled.tiling cimport VOID, Tile, Tiling, any_marked
from eno._compiled.uniform cimport Polynomial, eno, odd_part, outer_node, quadratic


cdef struct Block:  # of cells
    const unsigned char* marks[3]
    Py_ssize_t steps[3]
    int dims, n
    unsigned char near[STRIP]  # from `find_voids`


cdef inline void look_at(
    int count, Tiling tiling, const Tile* tile, Py_ssize_t lane, int n, Block* block
) noexcept nogil:
    cdef int axis, other, side
    block.dims, block.n = tiling.dims, n
    memset(block.near, 0, STRIP)
    for axis in range(tiling.dims):
        block.marks[axis], block.steps[axis] = tile.marks[axis] + lane, tiling.stride[axis]
        find_voids(tile, axis, tiling.stride[axis], -count, count, lane, n, block.near)
        for other in range(axis if count == 3 else 0):
            for side in range(-1, 2, 2):
                find_voids(tile, axis, tiling.stride[axis], -1, 1,
                           lane + side * tiling.stride[other], n, block.near)


cdef inline void at_nodes(
    int count, const Block* block, const double* averages, double* out
) noexcept nogil:
    """One variable, at `count` nodes an axis. Each node's lanes follow the last one's."""
    cdef Py_ssize_t i, n = lanes(block.n)
    for i from 0 <= i < n by WIDTH:
        if rarely(any_marked(block.near + i, VOID)):
            vector_at_nodes(True, block.dims, count, block, i, averages + i, n, out + i)
        elif block.dims == 2:
            vector_at_nodes(False, 2, count, block, i, opaque(averages + i), n, out + i)
        else:
            vector_at_nodes(False, 3, count, block, i, opaque(averages + i), n, out + i)


cdef inline void vector_at_nodes(
    bint masked, int dims, int count, const Block* block, Py_ssize_t i, const double* averages,
    Py_ssize_t pitch, double* out,
) noexcept nogil:
    cdef Lanes along[3][3]  # the deviation at each node of each axis
    cdef Lanes mixed[3]  # at the last node, for xy, xz and yz
    cdef Lanes in_plane, across, own = load(averages)
    cdef double x = outer_node(count)
    cdef int axis, other, j, k, m
    for axis in range(dims):
        find_deviations(count, x, polynomial(masked, count, averages, block.marks[axis] + i,
                                             block.steps[axis]), along[axis])
        for other in range(axis if count == 3 else 0):
            mixed[axis + other - 1] = x * x * mixed_difference(
                masked, averages, block.marks[axis] + i, block.marks[other] + i, block.steps[axis],
                block.steps[other])
    for j in range(count):
        for k in range(count):
            in_plane = along[0][j] + along[1][k]
            if count == 3 and j != 1 and k != 1:
                in_plane += (j - 1) * (k - 1) * mixed[0]
            if dims == 2:
                store(out + (j * count + k) * pitch, own + in_plane)
                continue
            across = (j - 1) * mixed[1] + (k - 1) * mixed[2] if count == 3 else zero()
            for m in range(count):
                store(out + ((j * count + k) * count + m) * pitch,
                      own + (in_plane + (along[2][m] + (m - 1) * across)))


cdef inline void find_deviations(int count, double x, Polynomial p, Lanes* out) noexcept nogil:
    cdef Lanes odd = odd_part(count + 1, p, x)
    if count == 2:  # where curvature drops out
        out[0], out[1] = -odd, odd
    else:
        out[0], out[2] = quadratic(x) * p.second - odd, quadratic(x) * p.second + odd
        out[1] = quadratic(0) * p.second


cdef inline Polynomial polynomial(
    bint masked, int radius, const double* value, const unsigned char* marks, Py_ssize_t step
) noexcept nogil:
    """Past a boundary the jumps are made so large that ENO turns away. A stencil that may have had
    no choice counts only if its differences fall off."""
    cdef Lanes jumps[6]
    cdef Lanes highest, lower
    cdef Mask below = everywhere(False), above = everywhere(False), is_rough
    cdef double wall = 1e280
    cdef Polynomial p
    cdef int k
    for k in range(radius):
        jumps[radius - 1 - k] = load(value - k * step) - load(value - (k + 1) * step)
        jumps[radius + k] = load(value + (k + 1) * step) - load(value + k * step)
        if masked:
            below = below | marked(marks - (k + 1) * step, VOID)
            above = above | marked(marks + (k + 1) * step, VOID)
            jumps[radius - 1 - k] = pick(below, spread(-wall), jumps[radius - 1 - k])
            jumps[radius + k] = pick(above, spread(wall), jumps[radius + k])
            wall *= 16
    p = eno(radius + 1, spread(0.5), jumps)
    if masked:
        highest = magnitude(p.third if radius == 3 else p.second)
        lower = magnitude(p.rise) + (magnitude(p.second) if radius == 3 else zero())
        is_rough = (below | above) & opposite(less(8 * highest, lower) & less(lower, spread(1e270)))
        p.rise, p.second = pick(is_rough, zero(), p.rise), pick(is_rough, zero(), p.second)
        p.third = pick(is_rough, zero(), p.third)
    return p


cdef inline Lanes mixed_difference(
    bint masked, const double* own, const unsigned char* marks, const unsigned char* other_marks,
    Py_ssize_t step, Py_ssize_t other_step,
) noexcept nogil:
    """The minmod of those at a cell's four corners."""
    cdef Lanes mixed, least = spread(INFINITY), most = spread(-INFINITY)
    cdef Py_ssize_t a, b
    cdef Mask is_void
    cdef int j, k
    for j in range(-1, 2, 2):
        for k in range(-1, 2, 2):
            a, b = j * step, k * other_step
            mixed = j * k * ((load(own + a + b) + load(own)) - (load(own + a) + load(own + b)))
            if masked:
                is_void = (marked(marks + a, VOID) | marked(other_marks + b, VOID)
                           | marked(marks + a + b, VOID))
                least = pick(is_void, least, minimum(least, mixed))
                most = pick(is_void, most, maximum(most, mixed))
            else:
                least, most = minimum(least, mixed), maximum(most, mixed)
    return pick(less(most, least), zero(), minimum(maximum(zero(), least), most))
