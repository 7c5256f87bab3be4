"""Records the flux of momentum into the walls."""

from eno._compiled.arrays cimport writable
from eno._compiled.law cimport Law
from eno._compiled.term cimport Term
from eno._compiled.tiling cimport FACE, VOID, Tile, Tiling, is_open_side, next_marked


cdef class WallFluxes(Term):
    """`out` is shaped (axes, 2, components, *cells), for the lower and upper face of each cell."""

    cdef double* out
    cdef object array

    def __init__(self, Tiling tiling, Law law, out not None):
        super().__init__(tiling, law)
        if law.momentum < 0:
            raise ValueError("this law has no momentum")
        self.array, self.out = out, writable(out, 2 * tiling.dims * tiling.dims * tiling.cells)

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef int k, end, cell, dims = self.tiling.dims, size = self.tiling.volume
        cdef int lane = next_marked(marks, self.tiling.stride[axis], size, FACE)
        while lane < size:
            end = marks[lane] & VOID != 0
            cell = lane - end * self.tiling.stride[axis]
            if self.tiling.owns(tile, cell) and not (is_open_side(marks[lane])
                                                     or marks[cell] & VOID):
                for k in range(dims):
                    self.out[((2 * axis + end) * dims + k) * self.tiling.cells
                             + self.tiling.flat_at(tile, cell)] = (
                        (2 * end - 1) * fluxes[(self.law.momentum + k) * self.tiling.pitch + lane])
            lane = next_marked(marks, lane + 1, size, FACE)
