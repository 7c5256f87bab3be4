"""Gives the faces round a convex corner, or another singular place, the fluxes of another scheme.

The flow at a corner is singular, so it is rough on every grid. ENO and WENO then make false
entropy, which lies along the wall downstream like a boundary layer, and separates at the first
shock.
"""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.strips cimport STRIP, VECTOR
from eno._compiled.tiling cimport CORNER, Runs, Tile, Tiling, next_marked


cdef class Corners(FaceFluxes):
    cdef Tiling tiling
    cdef FaceFluxes scheme, at_corners
    cdef Piece strip, for_scheme, for_corners

    def __init__(self, Tiling tiling not None, FaceFluxes scheme not None,
                 FaceFluxes at_corners not None):
        self.tiling, self.scheme, self.at_corners = tiling, scheme, at_corners
        self.strip = reserve(&self.arena, tiling.flux_rows * STRIP)
        self.for_scheme = reserve(&self.arena, scheme.arena.size)
        self.for_corners = reserve(&self.arena, at_corners.arena.size)

    cdef void set_step(self, double dt) noexcept nogil:
        self.scheme.set_step(dt)

    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil:
        self.scheme.start(tile, only_axis, take(scratch, self.for_scheme))

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef int run, first, stop, n, row, i, rows = self.tiling.flux_rows - self.tiling.tracers
        cdef double* strip = take(scratch, self.strip)
        cdef double* for_corners = take(scratch, self.for_corners)
        self.scheme.fill(tile, axis, adjoint, fluxes, take(scratch, self.for_scheme))
        cdef Py_ssize_t lowered = tile.lowered
        for run in range(runs.count if tile.marked & CORNER else 0):
            first = runs.first + run * runs.step
            stop = first + runs.length
            first = next_marked(marks, first, stop, CORNER)
            while first < stop:
                n = VECTOR
                while n < STRIP and next_marked(marks + first + n, 0, VECTOR, CORNER) < VECTOR:
                    n += VECTOR
                n = min(n, stop - first)
                self.at_corners.fill_strip(tile, axis, adjoint, first, n, strip, for_corners)
                for i in range(n):
                    for row in range(rows if marks[first + i] & CORNER else 0):
                        fluxes[row * self.tiling.pitch + first + i] = strip[row * STRIP + i]
                first = next_marked(marks, first + n, stop, CORNER)
        tile.lowered = lowered
