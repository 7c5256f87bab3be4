"""Finds the faces near a sudden change of velocity, for the H-correction (Sanders, Morano and
Druguet 1998).

An upwind flux hardly damps a wave that stands still. So a shock that lies along the grid breaks
up, a slow one leaves a trail of entropy noise, and the gas between two parting streams overheats.
The sensor is half the largest drop in velocity into or out of a cell, along any axis, or half the
rise along the faces' own. It is zero at a contact, and O(h) in smooth flow, where the jumps that it
damps are O(h^order).
"""

from libc.math cimport fabs

from eno._compiled.frames cimport COSINE, SINE, Frames, turn_vector
from eno._compiled.law cimport Law
from eno._compiled.metric cimport Metric
from eno._compiled.strips cimport STRIP, In, Out
from eno._compiled.tiling cimport (
    FACE,
    INFLOW,
    MIRROR,
    NEAR,
    OPEN,
    VOID,
    Runs,
    Tile,
    Tiling,
    next_marked,
)


cdef inline void sense_shocks(
    Tiling tiling, Law law, Metric first_metric, Metric second_metric, const Tile* tile, int axis,
    double* sensor, double* velocity,
) noexcept nogil:
    """Fill one row of a tile array, for the cells on both sides of the faces of an axis.

    On a curvilinear grid, the metrics have the cells' frames for each axis.
    """
    cdef int margin[3]
    cdef double turned[3 * STRIP]
    cdef int other, k, n
    cdef Py_ssize_t run, start, stop, i, step, pitch = tiling.pitch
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
                sensor[i] = 0.0
            for other in range(tiling.dims):
                own, step = velocity + other * pitch + start, tiling.stride[other]
                if first_metric is not None:
                    frames = (second_metric.at(tile, start) if other
                              else first_metric.at(tile, start))
                    for k in range(3):
                        component(frames, other, velocity + start + (k - 1) * step, pitch, n,
                                  turned + k * STRIP)
                    own, step = turned + STRIP, STRIP
                add_changes(own, step, tile.marks[other] + start, tiling.stride[other],
                            other == axis, n, sensor + start)
            start += n


cdef inline void spare_inflow(const unsigned char* marks, int n, double* at_faces) noexcept nogil:
    """A domain that is coupled to this one through an inflow face must find the same flux."""
    cdef int lane = next_marked(marks, 0, n, FACE)
    while lane < n:
        if marks[lane] & FACE == INFLOW:
            at_faces[lane] = 0.0
        lane = next_marked(marks, lane + 1, n, FACE)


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
    return -velocity[0] if mark & FACE == MIRROR else velocity[0]


cdef inline double change(double below, double own, double above, bint rises) noexcept nogil:
    cdef double into = below - own, out_of = own - above
    return max(fabs(into), fabs(out_of)) if rises else max(into, out_of)


cdef inline void add_changes(
    In velocity, Py_ssize_t step, const unsigned char* marks, Py_ssize_t marks_step, bint rises,
    int n, Out sensor,
) noexcept nogil:
    cdef double changes[STRIP]
    cdef Py_ssize_t i
    for i in range(n):
        changes[i] = change(velocity[i - step], velocity[i], velocity[i + step], rises)
    i = next_marked(marks, 0, n, NEAR | VOID)
    while i < n:
        changes[i] = 0.0
        if not marks[i] & VOID:
            changes[i] = change(beyond(marks[i], velocity + i, -step), velocity[i],
                                beyond(marks[i + marks_step], velocity + i, step), rises)
        i = next_marked(marks, i + 1, n, NEAR | VOID)
    for i in range(n):
        sensor[i] = max(sensor[i], 0.5 * changes[i])
