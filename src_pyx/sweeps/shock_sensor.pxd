"""Finds the faces near a sudden change of velocity, for the H-correction (Sanders, Morano and
Druguet 1998).

An upwind flux hardly damps a wave that stands still. So a shock that lies along the grid breaks
up, a slow one leaves a trail of entropy noise, and the gas between two parting streams overheats.
The sensor is half the largest drop in velocity into or out of a cell, along any axis, or half the
rise along the faces' own. It is zero at a contact, and O(h) in smooth flow, where the jumps that it
damps are O(h^order).
"""

from libc.math cimport fabs

from eno._compiled.faces cimport is_wall
from eno._compiled.frames cimport COSINE, SINE, Frames, turn_vector
from eno._compiled.law cimport Law
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP, In, Out, select
from eno._compiled.tiling cimport (
    FACE,
    INFLOW,
    NEAR,
    OPEN,
    SHOCKED,
    VOID,
    WALL,
    Runs,
    Tile,
    Tiling,
    next_marked,
)


cdef inline void sense_shocks(
    Tiling tiling, Law law, Metric first_metric, Metric second_metric, const Tile* tile, int axis,
    bint along_axis, double* sensor, double* scratch,
) noexcept nogil:
    """Fill one row of a tile array, for the faces of an axis. `scratch` is a tile array.

    On a curvilinear grid, the metrics have the cells' frames for each axis. Without `along_axis`
    only the shocks that cross the faces count.
    """
    cdef int margin[3]
    cdef double turned[3 * STRIP]
    cdef int other, k, n
    cdef Py_ssize_t run, start, stop, i, step, pitch = tiling.pitch
    cdef double* in_cells = scratch
    cdef double* velocity = scratch + pitch
    cdef Runs runs
    cdef Frames frames
    cdef const double* own
    for k in range(3):
        margin[k] = 1 + (k == axis)
    runs = tiling.runs(tile, margin, margin)
    for k in range(tiling.dims):
        for run in range(runs.count):
            start = runs.first + run * runs.step
            divide(tile.state + (law.momentum + k) * pitch + start, tile.state + start,
                   runs.length, velocity + k * pitch + start)
    runs = tiling.runs_along(tile, axis, 1, 1)
    for run in range(runs.count):
        start = runs.first + run * runs.step
        stop = start + runs.length
        while start < stop:
            n = min(STRIP, stop - start)
            for i in range(start, start + n):
                in_cells[i] = 0.0
            for other in range(tiling.dims):
                if other == axis and not along_axis:
                    continue
                own, step = velocity + other * pitch + start, tiling.stride[other]
                if first_metric is not None:
                    frames = (second_metric.at(tile, start) if other
                              else first_metric.at(tile, start))
                    for k in range(3):
                        component(frames, other, velocity + start + (k - 1) * step, pitch, n,
                                  turned + k * STRIP)
                    own, step = turned + STRIP, STRIP
                add_changes(own, step, tile.marks[other] + start, tiling.stride[other],
                            other == axis, n, in_cells + start)
            start += n
    runs = tiling.runs_along(tile, axis, 0, 1)
    for run in range(runs.count):
        start = runs.first + run * runs.step
        to_faces(in_cells + start, tile.marks[axis] + start, tiling.stride[axis], runs.length,
                 sensor + start)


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
    Tiling tiling, const Tile* tile, int axis, int below, int above, const double* density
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
                if marks[at + max(way, 0) * step] & FACE:
                    break
                at += way * step


cdef inline bint is_compressed(
    const double* density, const double* energy, int behind, int ahead
) noexcept nogil:
    return density[behind] > 1.5 * density[ahead] and energy[behind] > 1.5 * energy[ahead]


cdef inline void to_faces(
    In in_cells, const unsigned char* marks, Py_ssize_t step, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = max(in_cells[i - step], in_cells[i])
    i = next_marked(marks, 0, n, FACE)
    while i < n:
        out[i] = in_cells[i - step] if marks[i] & VOID else in_cells[i]
        if marks[i] & FACE == INFLOW:  # a domain coupled through it must find the same flux
            out[i] = 0.0
        i = next_marked(marks, i + 1, n, FACE)


cdef inline void divide(In momentum, In density, Py_ssize_t n, Out velocity) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        velocity[i] = momentum[i] / density[i]


cdef inline void component(
    Frames frames, int axis, In velocity, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double x, y
    for i in range(n):
        x, y = velocity[i], velocity[pitch + i]
        turn_vector(frames.row[COSINE][i], frames.row[SINE][i], &x, &y)
        out[i] = y if axis else x


cdef inline double beyond(
    unsigned char mark, const double* velocity, Py_ssize_t step
) noexcept nogil:
    """The velocity on the other side of a face, which may be a boundary."""
    if mark & FACE == OPEN:
        return velocity[step]
    return -velocity[0] if is_wall(mark) else velocity[0]


cdef inline double change(double below, double own, double above, bint rises) noexcept nogil:
    cdef double into = below - own, out_of = own - above
    return max(fabs(into), fabs(out_of)) if rises else max(into, out_of)


cdef inline void add_changes(
    In velocity, Py_ssize_t step, const unsigned char* marks, Py_ssize_t marks_step, bint rises,
    int n, Out sensor,
) noexcept nogil:
    cdef double changes[STRIP]
    cdef Py_ssize_t i, side
    for i in range(n):
        changes[i] = change(velocity[i - step], velocity[i], velocity[i + step], rises)
    for side in range(2):
        i = next_marked(marks + side * marks_step, 0, n, FACE)
        while i < n:
            changes[i] = change(beyond(marks[i], velocity + i, -step), velocity[i],
                                beyond(marks[i + marks_step], velocity + i, step), rises)
            i = next_marked(marks + side * marks_step, i + 1, n, FACE)
    for i in range(n):
        sensor[i] = max(sensor[i], 0.5 * changes[i])
