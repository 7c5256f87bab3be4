"""What the sweeps ask of a curvilinear grid.

Each cell or face has a local frame, turned so that the sweep's axis is its normal. In that frame
the Cartesian kernels apply as they are. What SIZE and GAIN hold depends on who asks:

    a reconstruction    the Jacobian's mean where the averages are; that over its value at a point
    a flux              the length of the face
    a stage             one over the cell's width; one over its area
"""

from eno._compiled.arrays cimport readable
from eno._compiled.frames cimport SIZE
from eno._compiled.law cimport Law
from eno._compiled.tiling cimport MARGIN, Tiling


cdef class Metric:
    """Each of `rows` comes from `Tiling.tiled`."""

    def __init__(self, Tiling tiling not None, Law law not None, rows):
        if not SIZE < len(rows) <= METRIC_ROWS or tiling.dims != 2:
            raise ValueError("the metric does not fit the grid")
        self.variables, self.momentum, self.pitch = law.rows, law.momentum, tiling.pitch
        self.arrays, self.rows = list(rows), len(rows)
        for k in range(self.rows):
            self.row[k] = readable(rows[k], tiling.tiles * tiling.pitch) + MARGIN

    cdef Frames at(self, const Tile* tile, Py_ssize_t lane) noexcept nogil:
        cdef Frames frames
        cdef int k
        for k in range(self.rows):
            frames.row[k] = self.row[k] + tile.index * self.pitch + lane
        return frames

    cdef void straighten(
        self, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step, int radius, int n,
        Out out,
    ) noexcept nogil:
        """Give each lane the stencil that it would have on a uniform grid, in its own frame.

        Cell m becomes u[0] + (u[m] - u[0]) SIZE[m] / SIZE[0], or less of that ratio where WEIGHT is
        under 1. `cells` and `out` are at cell 0; in `out`, cells are STRIP and variables
        STENCIL_PITCH apart.
        """

    cdef void turn(
        self, const Frames* frames, double sense, int n, double* states, Py_ssize_t pitch
    ) noexcept nogil:
        """Turn the momentum into each lane's frame if `sense` is 1, or out of it if -1."""

    cdef void scale(self, In factor, int n, Out values, Py_ssize_t pitch) noexcept nogil:
        """Multiply the row of each variable."""
