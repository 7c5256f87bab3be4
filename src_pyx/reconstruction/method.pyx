"""What the sweeps ask of a reconstruction."""

from eno._compiled.arrays cimport readable
from eno._compiled.strips cimport MAX_POINTS, STENCIL_PITCH, STRIP


cdef class Reconstruction:
    """Values at fixed points of a cell, from the `reach` cells on each side of it.

    The table holds the method's coefficients: shaped (entries,) on a uniform grid, and
    (entries, cells) on a stretched one.
    """

    def __init__(self, int order, int reach, int points, table):
        if not (0 < points <= MAX_POINTS and 0 <= (2 * reach + 1) * STRIP <= STENCIL_PITCH):
            raise ValueError("the reconstruction does not fit a strip")
        self.order = order
        self.reach = reach
        self.points = points
        self.stretched = table.ndim == 2
        self.entries = table.shape[0]
        self.positions = table.shape[1] if self.stretched else 1
        self.table = readable(table, table.size)
        self.table_array = table

    cdef void apply(
        self, int fields, In differences, In table, In limits, int n, Out deviations
    ) noexcept nogil:
        """From each field's 2 reach differences, find its point values less the cell's average.

        On a stretched grid `table` is a strip with a row for each entry. `limits` is NULL, or
        says for each lane how far the stencil may go. Only ENO is ever given limits.
        """
