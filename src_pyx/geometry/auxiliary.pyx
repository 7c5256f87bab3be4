"""An auxiliary field, such as a velocity of advection, as the tiles load it."""

from eno._compiled.arrays cimport readable


cdef class TiledField:
    """`values` is shaped (axes, points, *cells), with the tiling's halo on every side.

    It holds each axis's own component: for finite volumes at the points of each cell's lower face,
    and for finite differences at its centre.
    """

    def __init__(self, Tiling tiling not None, values):
        self.tiling, self.points, self.array = tiling, values.shape[1], values
        self.values = readable(values, tiling.dims * self.points * tiling.padded_cells)

    cdef void load(self, const Tile* tile, int axis, int point, double* out) noexcept nogil:
        """Fill one row of a tile array."""
        self.tiling.load_padded(
            tile, self.values + (axis * self.points + point) * self.tiling.padded_cells,
            sizeof(double), out,
        )

    cdef double at(self, const Tile* tile, int axis, Py_ssize_t lane) noexcept nogil:
        """One lane's mean over its first and last point."""
        cdef Py_ssize_t at = 0
        cdef int k
        for k in range(self.tiling.dims):
            at *= self.tiling.shape[k] + 2 * self.tiling.halo
            at += self.tiling.position(tile, lane, k) + self.tiling.halo
        at += axis * self.points * self.tiling.padded_cells
        return 0.5 * (
            self.values[at] + self.values[at + (self.points - 1) * self.tiling.padded_cells]
        )
