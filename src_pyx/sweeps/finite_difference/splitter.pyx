"""What the finite-difference sweep asks of a flux splitting."""


cdef class CellSplitting:
    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """Find f+ less f- in a strip of cells."""


cdef class Splitter:
    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """Find what `split` reads of the cells, beside their states."""
        self.law.flux_and_speeds(axis, cells.state, cells.pitch, n, cells.flux, cells.speeds)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        """The numerical flux at a strip of faces."""
