from eno._compiled.strips cimport In, Out

cdef enum:  # the rows that limit an ENO stencil
    ROOM_BELOW = 0  # usable cells on the lower side
    ROOM_ABOVE = 1
    TOP_ORDER = 2
    AT_OUTFLOW = 3  # 1 in a cell that has an outflow face, else 0
    LIMIT_ROWS = 4


cdef class Reconstruction:
    cdef readonly int order, reach, points
    cdef bint stretched, uses_units
    cdef Py_ssize_t entries, positions
    cdef const double* table
    cdef object table_array

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil
