"""Finds the shocks that lie across a face, for the H-correction (Sanders, Morano and Druguet 1998).

A face at right angles to a shock sees no jump, so an upwind flux hardly damps what the shock sheds
there, and the front breaks up. The sensor is half the drop in velocity into or out of a cell along
the other axes. It is zero at a contact, and O(h) in smooth flow, where the jumps are O(h^order).
"""

from eno._compiled.law cimport Law
from eno._compiled.strips cimport STRIP, In, Out
from eno._compiled.tiling cimport FACE, MIRROR, NEAR, OPEN, VOID, Runs, Tile, Tiling, next_marked


cdef inline void sense_shocks(
    Tiling tiling, Law law, const Tile* tile, int axis, double* sensor, double* velocity
) noexcept nogil:
    """Fill one row of a tile array, for the cells on both sides of the faces of an axis."""
    cdef int margin[3]
    cdef int other
    cdef Py_ssize_t run, start, i, step
    cdef Runs wide, runs
    cdef bint first = True
    margin[0] = margin[1] = margin[2] = 1
    wide = tiling.runs(tile, margin, margin)
    runs = tiling.runs_along(tile, axis, 1, 1)
    for other in range(tiling.dims):
        if other == axis:
            continue
        step = tiling.stride[other]
        for run in range(wide.count):
            start = wide.first + run * wide.step
            divide(tile.state + (law.momentum + other) * tiling.pitch + start, tile.state + start,
                   wide.length, velocity + start)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            if first:
                for i in range(start, start + runs.length):
                    sensor[i] = 0.0
            add_drops(velocity + start, step, tile.marks[other] + start, runs.length,
                      sensor + start)
        first = False


cdef inline void divide(In momentum, In density, Py_ssize_t n, Out velocity) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        velocity[i] = momentum[i] / density[i]


cdef inline double beyond(
    unsigned char mark, const double* velocity, Py_ssize_t step
) noexcept nogil:
    """The velocity on the other side of a face, which may be a boundary."""
    if mark & FACE == OPEN:
        return velocity[step]
    return -velocity[0] if mark & FACE == MIRROR else velocity[0]


cdef inline void add_drops(
    In velocity, Py_ssize_t step, const unsigned char* marks, Py_ssize_t length, Out sensor
) noexcept nogil:
    cdef double drop[STRIP]
    cdef Py_ssize_t i, start = 0
    cdef int lane, n
    while start < length:
        n = min(STRIP, length - start)
        for i in range(n):
            drop[i] = max(velocity[start + i - step] - velocity[start + i],
                          velocity[start + i] - velocity[start + i + step])
        lane = next_marked(marks + start, 0, n, NEAR | VOID)
        while lane < n:
            i, drop[lane] = start + lane, 0.0
            if not marks[i] & VOID:
                drop[lane] = max(beyond(marks[i], velocity + i, -step) - velocity[i],
                                 velocity[i] - beyond(marks[i + step], velocity + i, step))
            lane = next_marked(marks + start, lane + 1, n, NEAR | VOID)
        for i in range(n):
            sensor[start + i] = max(sensor[start + i], 0.5 * drop[i])
        start += n
