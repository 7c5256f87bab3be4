"""What the finite-difference sweep asks of a flux splitting."""


cdef class Splitter:
    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        """The numerical flux at a strip of faces."""
