"""An auxiliary field, such as a velocity of advection, as the tiles load it."""

from eno._compiled.arrays cimport readable
from eno._compiled.tiling cimport MARGIN

import numpy as np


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


cdef class TiledRows:
    """Coefficients of the cells or their lower faces that never change, laid out tile by tile.

    Each row comes from `Tiling.tiled`, or is one number for all cells, or None for zero.
    """

    def __init__(self, Tiling tiling not None, rows):
        if len(rows) > MOST_ROWS:
            raise ValueError("there are too many rows")
        self.count = len(rows)
        self.arrays = [np.full(tiling.pitch, x) if isinstance(x, float) else x for x in rows]
        for k, row in enumerate(self.arrays):
            if row is not None:
                self.per_tile[k] = 0 if isinstance(rows[k], float) else tiling.pitch
                self.rows[k] = MARGIN + readable(
                    row, tiling.pitch + (tiling.tiles - 1) * self.per_tile[k])

    cdef const double* at(self, const Tile* tile, int row) noexcept nogil:
        """A row of a tile array, or NULL."""
        if row >= self.count or self.rows[row] == NULL:
            return NULL
        return self.rows[row] + tile.index * self.per_tile[row]
