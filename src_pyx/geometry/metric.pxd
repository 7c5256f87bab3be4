from eno._compiled.frames cimport METRIC_ROWS, Frames
from eno._compiled.strips cimport In, Out
from eno._compiled.tiling cimport Tile


cdef class Metric:
    cdef int variables, momentum, rows
    cdef Py_ssize_t pitch
    cdef const double* row[METRIC_ROWS]
    cdef list arrays

    cdef Frames at(self, const Tile* tile, Py_ssize_t lane) noexcept nogil
    cdef void straighten(
        self, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step, int radius, int n,
        Out out,
    ) noexcept nogil
    cdef void turn(
        self, const Frames* frames, double sense, int n, double* states, Py_ssize_t pitch
    ) noexcept nogil
    cdef void scale(self, In factor, int n, Out values, Py_ssize_t pitch) noexcept nogil
