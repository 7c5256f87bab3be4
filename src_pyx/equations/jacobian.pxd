from eno._compiled.callback cimport Callback
from eno._compiled.law cimport MAX_VARIABLES

ctypedef void (*Dgeev)(
    char* left, char* right, int* n, double* a, int* lda, double* real, double* imaginary,
    double* vl, int* ldvl, double* vr, int* ldvr, double* work, int* lwork, int* info,
) noexcept nogil


cdef class Jacobian:
    cdef int size
    cdef double floor[MAX_VARIABLES]
    cdef Dgeev dgeev

    cdef void decompose(
        self, Callback flux, const double* state, Py_ssize_t pitch, int n, double* speeds,
        double* vectors, Py_ssize_t out_pitch,
    ) noexcept nogil
    cdef void solve(
        self, double* matrix, const double* units, double* speeds, double* vectors,
        Py_ssize_t out_pitch,
    ) noexcept nogil
