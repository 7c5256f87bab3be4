"""Finds the shocks that lie across a face, for the H-correction (Sanders, Morano and Druguet 1998).

A face at right angles to a shock sees no jump, so an upwind flux hardly damps what the shock sheds
there, and the front breaks up. The sensor is half the drop in velocity into or out of a cell along
the other axes. It is zero at a contact, and O(h) in smooth flow, where the jumps are O(h^order).
"""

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
    Tiling tiling, Law law, Metric across, const Tile* tile, int axis, double* sensor,
    double* velocity,
) noexcept nogil:
    """Fill one row of a tile array, for the cells on both sides of the faces of an axis.

    On a curvilinear grid, `across` has the cells' frames for the other axis.
    """
    cdef int margin[3]
    cdef double turned[3 * STRIP]
    cdef int other, k, n
    cdef Py_ssize_t run, start, stop, i, step, pitch = tiling.pitch
    cdef Runs wide, runs
    cdef const double* own
    cdef bint first = True
    margin[0] = margin[1] = margin[2] = 1
    wide = tiling.runs(tile, margin, margin)
    runs = tiling.runs_along(tile, axis, 1, 1)
    for other in range(tiling.dims):
        if other == axis:
            continue
        step = tiling.stride[other]
        for k in range(tiling.dims):
            for run in range(wide.count if k == other or across is not None else 0):
                start = wide.first + run * wide.step
                divide(tile.state + (law.momentum + k) * pitch + start, tile.state + start,
                       wide.length, velocity + k * pitch + start)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            stop = start + runs.length
            if first:
                for i in range(start, stop):
                    sensor[i] = 0.0
            while start < stop:
                n, own = min(STRIP, stop - start), velocity + other * pitch + start
                if across is None:
                    add_drops(own, step, tile.marks[other] + start, step, n, sensor + start)
                else:
                    for k in range(3):
                        component(across.at(tile, start), other, velocity + start + (k - 1) * step,
                                  pitch, n, turned + k * STRIP)
                    add_drops(turned + STRIP, STRIP, tile.marks[other] + start, step, n,
                              sensor + start)
                start += n
        first = False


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


cdef inline void add_drops(
    In velocity, Py_ssize_t step, const unsigned char* marks, Py_ssize_t marks_step, int n,
    Out sensor,
) noexcept nogil:
    cdef double drop[STRIP]
    cdef Py_ssize_t i
    for i in range(n):
        drop[i] = max(velocity[i - step] - velocity[i], velocity[i] - velocity[i + step])
    i = next_marked(marks, 0, n, NEAR | VOID)
    while i < n:
        drop[i] = 0.0
        if not marks[i] & VOID:
            drop[i] = max(beyond(marks[i], velocity + i, -step) - velocity[i],
                          velocity[i] - beyond(marks[i + marks_step], velocity + i, step))
        i = next_marked(marks, i + 1, n, NEAR | VOID)
    for i in range(n):
        sensor[i] = max(sensor[i], 0.5 * drop[i])
