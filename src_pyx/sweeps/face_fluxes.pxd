from eno._compiled.tiling cimport Tile


cdef class FaceFluxes:
    cdef Py_ssize_t scratch_size

    cdef void fill(
        self, Tile* tile, int axis, bint adjoint, double* fluxes, double* scratch
    ) noexcept nogil
