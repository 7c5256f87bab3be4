"""What the finite-difference sweep asks of a flux splitting."""

from eno._compiled.strips cimport copy_rows


cdef class CellSplitting:
    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """Find f+ less f- in a strip of cells."""


cdef class Splitter:
    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """Find what `split` reads of the cells, beside their states."""
        self.law.flux_and_speeds(axis, cells.state, cells.pitch, n, cells.flux, cells.speeds)

    cdef void split_constant(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        """`split`, to the same bits, where nothing varies along the axis."""
        copy_rows(self.law.variables, cells.flux, cells.pitch, n, out, out_pitch)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        """The numerical flux at a strip of faces."""
