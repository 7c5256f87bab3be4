"""Mixes a gas across the faces between very thin cells.

An upwind flux does not damp a shear or an entropy wave that runs along a face. So without viscosity
each layer of such cells keeps a flow of its own, which never settles.
"""

from libc.math cimport sqrt

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.auxiliary cimport TiledRows
from eno._compiled.face_fluxes cimport FaceFluxes
from eno._compiled.tiling cimport FACE, VOID, Runs, Tile, Tiling


cdef class ThinCells(FaceFluxes):
    """A face's flux loses the jump between its two cells, times sqrt(E / rho), times the lesser of
    their `weights`. Those have a row for each axis."""

    cdef Tiling tiling
    cdef FaceFluxes scheme
    cdef TiledRows weights
    cdef Piece for_scheme

    def __init__(self, Tiling tiling not None, FaceFluxes scheme not None,
                 TiledRows weights not None):
        self.tiling, self.scheme, self.weights = tiling, scheme, weights
        self.for_scheme = reserve(&self.arena, scheme.arena.size)

    cdef void set_step(self, double dt) noexcept nogil:
        self.scheme.set_step(dt)

    cdef void start(self, const Tile* tile, int only_axis, double* scratch) noexcept nogil:
        self.scheme.start(tile, only_axis, take(scratch, self.for_scheme))

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef const double* weights = self.weights.at(tile, axis)
        cdef Py_ssize_t run, first, lane, row, at, pitch = self.tiling.pitch
        cdef Py_ssize_t step = self.tiling.stride[axis]
        cdef const double* density = tile.state
        cdef const double* energy = tile.state + (self.tiling.variables - 1) * pitch
        cdef Runs runs = self.tiling.runs_along(tile, axis, 0, 1)
        cdef double mixing
        self.scheme.fill(tile, axis, adjoint, fluxes, take(scratch, self.for_scheme))
        for run in range(0 if weights == NULL else runs.count):
            first = runs.first + run * runs.step
            for lane in range(first, first + runs.length):
                mixing = (1 - 2 * adjoint) * min(weights[lane - step], weights[lane])
                if mixing == 0 or marks[lane] & (FACE | VOID):
                    continue
                mixing *= sqrt((energy[lane - step] + energy[lane])
                               / (density[lane - step] + density[lane]))
                for row in range(self.tiling.variables):
                    at = row * pitch + lane
                    fluxes[at] -= mixing * (tile.state[at] - tile.state[at - step])
