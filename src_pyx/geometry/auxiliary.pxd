from eno._compiled.lanes cimport Lanes, load, prefetch
from eno._compiled.strips cimport STRIP
from eno._compiled.tiling cimport Tile, Tiling

cdef enum:
    MOST_ROWS = 64


cdef class TiledField:
    cdef Tiling tiling
    cdef Py_ssize_t points
    cdef const double* values
    cdef object array

    cdef void load(self, const Tile* tile, int axis, int point, double* out) noexcept nogil
    cdef double at(self, const Tile* tile, int axis, Py_ssize_t lane) noexcept nogil


cdef class TiledRows:
    cdef int count
    cdef const double* rows[MOST_ROWS]
    cdef Py_ssize_t per_tile[MOST_ROWS]
    cdef list arrays

    cdef const double* at(self, const Tile* tile, int row) noexcept nogil


cdef inline Lanes load_ahead(const double* coefficients) noexcept nogil:
    """From one of TiledRows. They come from main memory, so ask for the next strip's as well."""
    prefetch(coefficients + STRIP)
    return load(coefficients)
