from libc.stdint cimport intptr_t

cdef enum:
    OUT_OF_MEMORY = -0x7FFFFFFF  # a status of our own

ctypedef int (*Kernel)(
    const double* q, intptr_t q_stride, double* out, intptr_t out_stride, intptr_t n, void* data
) noexcept nogil


cdef class Callback:
    cdef Kernel kernel
    cdef void* data
    cdef object function, name
    cdef list errors
    cdef int variables, rows
    cdef bint is_python

    cdef void call(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef bint call_python(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept with gil
    cdef void report(self, int status) noexcept with gil
