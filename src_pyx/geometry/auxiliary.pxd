from eno._compiled.tiling cimport Tile, Tiling


cdef class TiledField:
    cdef Tiling tiling
    cdef Py_ssize_t points
    cdef const double* values
    cdef object array

    cdef void load(self, const Tile* tile, int axis, int point, double* out) noexcept nogil
    cdef double at(self, const Tile* tile, int axis, Py_ssize_t lane) noexcept nogil
