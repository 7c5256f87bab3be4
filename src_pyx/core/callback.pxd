from libc.stdint cimport intptr_t

from eno._compiled.strips cimport VECTOR, Batch

cdef enum:
    OUT_OF_MEMORY = -0x7FFFFFFF  # a status of our own

ctypedef int (*Kernel)(
    const double* q, intptr_t q_stride, double* out, intptr_t out_stride, intptr_t n, void* data
) noexcept nogil


cdef inline double* on_cache_line(double* room) noexcept nogil:
    """The first such place in an array that has a vector to spare."""
    return room + (-(<intptr_t>room // 8) & (VECTOR - 1))


cdef class Routine:
    cdef readonly int inputs, outputs  # rows

    cdef void run(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil


cdef class Callback:
    cdef Routine routine  # that stands in for the function, or None
    cdef Kernel kernel
    cdef void* data
    cdef object function, name, failure
    cdef public list errors
    cdef int variables, inputs, rows  # its inputs are the variables and any coefficients
    cdef bint is_python
    cdef const Batch* batch
    cdef bint has_answers  # for the whole batch
    cdef double* answers
    cdef object memory

    cdef void expect(self, const Batch* batch) noexcept nogil
    cdef void call(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef int place_in_batch(self, const double* q, Py_ssize_t pitch, Py_ssize_t n) noexcept nogil
    cdef bint answer_batch(self) noexcept nogil
    cdef bint call_python(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept with gil
    cdef void report(self, int status) noexcept with gil
