"""Finds the faces near a sudden change of velocity, for the H-correction (Sanders, Morano and
Druguet 1998).

An upwind flux hardly damps a wave that stands still. So a shock that lies along the grid breaks
up, a slow one leaves a trail of entropy noise, and the gas between two parting streams overheats.
The sensor is half the largest drop in velocity into or out of a cell, along any axis, or half the
rise along the faces' own. It is zero at a contact, and O(h) in smooth flow, where the jumps that it
damps are O(h^order).
"""

from eno._compiled.faces cimport is_wall
from eno._compiled.frames cimport COSINE, SINE, Frames, turn_vector
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    load,
    magnitude,
    marked,
    maximum,
    pick,
    rarely,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport Law
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport In, Out, select, specialise
from eno._compiled.tiling cimport (
    FACE,
    INFLOW,
    NEAR,
    SHOCKED,
    VOID,
    WALL,
    Runs,
    Tile,
    Tiling,
    any_marked,
    next_marked,
    tile_runs,
)


cdef struct Sensing:
    const double* velocities  # a tile array
    double* in_cells  # another, with a row for each axis
    const unsigned char* marks[3]
    Py_ssize_t stride[3]
    Py_ssize_t pitch
    int only_axis
    bint along_axis, has_faces
    Frames frames[2]


cdef inline void sense_shocks(
    Tiling tiling, Law law, Metric first_metric, Metric second_metric, const Tile* tile,
    int only_axis, bint along_axis, double* sensors, double* velocities, double* in_cells,
) noexcept nogil:
    """Fill a row of `sensors` for the faces of each axis. The other two tile arrays are scratch.

    On a curvilinear grid, the metrics have the cells' frames for each axis. Without `along_axis`
    only the shocks that cross the faces count.
    """
    cdef Py_ssize_t run, start, pitch = tiling.pitch
    cdef Runs runs = tile_runs(tiling, tile, 2)
    cdef Sensing job
    cdef int axis
    for run in range(runs.count):
        start = runs.first + run * runs.step
        specialise(tiling.dims, find_velocities, tile.state + start, law.momentum, pitch,
                   runs.length, velocities + start)

    job.velocities, job.in_cells, job.pitch = velocities, in_cells, pitch
    job.only_axis, job.along_axis, job.has_faces = only_axis, along_axis, tile.marked & FACE
    for axis in range(tiling.dims):
        job.marks[axis], job.stride[axis] = tile.marks[axis], tiling.stride[axis]
    runs = tile_runs(tiling, tile, 1)
    if first_metric is not None:
        job.frames[0], job.frames[1] = first_metric.at(tile, 0), second_metric.at(tile, 0)
        sense_cells(2, True, job, runs)
    else:
        specialise(tiling.dims, sense_cells, False, job, runs)

    for axis in range(tiling.dims):
        runs = tiling.runs_along(tile, axis, 0, 1)
        for run in range(0 if 0 <= only_axis != axis else runs.count):
            start = runs.first + run * runs.step
            to_faces(in_cells + axis * pitch + start, tile.marks[axis] + start, job.has_faces,
                     tiling.stride[axis], runs.length, sensors + axis * pitch + start)


cdef inline void keep_beside_walls(
    Tiling tiling, const Tile* tile, int axis, int band, double* sensor, double* kept
) noexcept nogil:
    """Clear the sensor, but on the faces that have just one wall within `band` cells.

    A shock that stands on a wall starts its carbuncle there. A narrow passage keeps its solver.
    """
    cdef const unsigned char* marks = tile.marks[axis]
    cdef int at, step, size = tiling.volume, lane = next_marked(marks, 0, size, FACE)
    for at in range(size):
        kept[at] = 0.0
    while lane < size:
        at, step = lane, -tiling.stride[axis] if marks[lane] & VOID else tiling.stride[axis]
        for _ in range(min(band, tiling.cells_to_edge(lane, axis, step))):
            at += step
            if marks[lane] & FACE != WALL or marks[at] & FACE:
                break
            kept[at] = 1 - kept[at]
        lane = next_marked(marks, lane + 1, size, FACE)
    for at in range(size):
        sensor[at] = select(kept[at] != 0, sensor[at], 0.0)


cdef inline void mark_strong_shocks(
    Tiling tiling, Tile* tile, int axis, int below, int above, const double* density
) noexcept nogil:
    """Mark two cells each side of a face across which a gas's density and energy both jump, if its
    index along the axis is under `below` or over `above`."""
    cdef const double* energy = density + (tiling.variables - 1) * tiling.pitch
    cdef unsigned char* marks = tile.marks[axis]
    cdef int lane, at, way, step = tiling.stride[axis]
    for lane in range(2 * step, tiling.volume - 2 * step):
        if marks[lane] & (FACE | VOID) or not (
            is_compressed(density, energy, lane, lane - step)
            or is_compressed(density, energy, lane - step, lane)
        ) or below <= tiling.position(tile, lane, axis) <= above:
            continue
        for way in range(-1, 2, 2):
            at = lane + min(way, 0) * step
            for _ in range(2):
                marks[at] |= NEAR | SHOCKED
                tile.marked |= NEAR
                if marks[at + max(way, 0) * step] & FACE:
                    break
                at += way * step


cdef inline bint is_compressed(
    const double* density, const double* energy, int behind, int ahead
) noexcept nogil:
    return density[behind] > 1.5 * density[ahead] and energy[behind] > 1.5 * energy[ahead]


cdef inline void find_velocities(
    int dims, In state, int momentum, Py_ssize_t pitch, Py_ssize_t n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Lanes volume
    for i from 0 <= i < n by WIDTH:
        volume = spread(1) / load(state + i)
        for k in range(dims):
            store(out + k * pitch + i, load(state + (momentum + k) * pitch + i) * volume)


cdef inline Lanes component(
    bint curved, const Sensing* job, int axis, Py_ssize_t cell, Py_ssize_t at
) noexcept nogil:
    """Of the velocity at some lane, along an axis of the cell."""
    if not curved:
        return load(job.velocities + axis * job.pitch + at)
    cdef Lanes x = load(job.velocities + at), y = load(job.velocities + job.pitch + at)
    cdef Lanes cosine = load(job.frames[axis].row[COSINE] + cell)
    cdef Lanes sine = load(job.frames[axis].row[SINE] + cell)
    turn_vector(cosine, sine, &x, &y)
    return y if axis else x


cdef inline Lanes beyond(const unsigned char* marks, Lanes own, Lanes neighbour) noexcept nogil:
    """The velocity on the other side of faces, which may be boundaries."""
    cdef double signs[WIDTH]
    cdef int k
    for k in range(WIDTH):
        signs[k] = -1.0 if is_wall(marks[k]) else 1.0
    return pick(marked(marks, FACE), load(signs) * own, neighbour)


cdef inline void sense_cells(int dims, bint curved, Sensing job, Runs runs) noexcept nogil:
    cdef Lanes drop[3]
    cdef Lanes change[3]
    cdef Lanes below, own, above, largest
    cdef const unsigned char* marks
    cdef Py_ssize_t run, start, i, step
    cdef int axis, other
    for run in range(runs.count):
        start = runs.first + run * runs.step
        for i from start <= i < start + runs.length by WIDTH:
            for axis in range(dims):
                step, marks = 1 if axis == dims - 1 else job.stride[axis], job.marks[axis] + i
                below = component(curved, &job, axis, i, i - step)
                own = component(curved, &job, axis, i, i)
                above = component(curved, &job, axis, i, i + step)
                if rarely(job.has_faces and (any_marked(marks, FACE)
                                             | any_marked(marks + step, FACE))):
                    below, above = beyond(marks, own, below), beyond(marks + step, own, above)
                drop[axis] = maximum(below - own, own - above)
                change[axis] = maximum(magnitude(below - own), magnitude(own - above))
            for axis in range(dims):
                if dims > 1 and 0 <= job.only_axis != axis:
                    continue
                largest = change[axis] if job.along_axis else zero()
                for other in range(dims):
                    if other != axis:
                        largest = maximum(largest, drop[other])
                store(job.in_cells + axis * job.pitch + i, 0.5 * largest)


cdef inline void to_faces(
    In in_cells, const unsigned char* marks, bint has_faces, Py_ssize_t step, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, maximum(load(in_cells + i - step), load(in_cells + i)))
    i = next_marked(marks, 0, n, FACE) if has_faces else n
    while i < n:
        out[i] = in_cells[i - step] if marks[i] & VOID else in_cells[i]
        if marks[i] & FACE == INFLOW:  # a domain coupled through it must find the same flux
            out[i] = 0.0
        i = next_marked(marks, i + 1, n, FACE)
