"""Wave speeds and eigenvectors from a flux that is not traced: centred differences, then LAPACK."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.math cimport INFINITY, NAN, fabs
from libc.stdlib cimport free, malloc

from eno._compiled.callback cimport OUT_OF_MEMORY

cdef double STEP = 2.0**-17  # balances truncation against round-off, at 1e-10 each
# Round-off alone moves a double root of a defective matrix off the real axis by 1e-5.
cdef double IMAGINARY = 1e-4


cdef class Jacobian:
    """A variable's unit is its own size, but at least its `floor`."""

    def __init__(self, floor):
        self.size = len(floor)
        for k in range(self.size):
            self.floor[k] = floor[k]

    def load(self):
        """Call this before any use. A traced flux needs no LAPACK, which is slow to import."""
        if self.size > 1:
            from scipy.linalg import cython_lapack  # at run time, so that the build needs no SciPy
            capsule = cython_lapack.__pyx_capi__["dgeev"]
            self.dgeev = <Dgeev>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))

    cdef void decompose(
        self, Callback flux, const double* state, Py_ssize_t pitch, int n, double* speeds,
        double* vectors, Py_ssize_t out_pitch,
    ) noexcept nogil:
        """Fill `speeds`, or the right `vectors`, with NaN where the law is not hyperbolic."""
        cdef Py_ssize_t i, j, k, at, size = self.size, width = 2 * size * n
        cdef Py_ssize_t rows = size if vectors == NULL else size * size
        cdef double* out = speeds if vectors == NULL else vectors
        cdef double* moved = <double*>malloc((flux.inputs + size) * width * sizeof(double))
        cdef double* fluxes = moved + flux.inputs * width
        cdef double matrix[MAX_VARIABLES * MAX_VARIABLES]
        cdef double units[MAX_VARIABLES]
        cdef double step
        if moved == NULL:
            flux.report(OUT_OF_MEMORY)
            return
        for j in range(flux.inputs):
            for k in range(size):
                for i in range(n):
                    at, step = j * width + 2 * k * n + i, 0.0
                    if j == k:
                        step = STEP * max(fabs(state[j * pitch + i]), self.floor[j])
                    moved[at] = state[j * pitch + i] - step
                    moved[at + n] = state[j * pitch + i] + step
        flux.call(moved, width, width, fluxes, width)

        for i in range(n):
            if i and repeats(flux.inputs, state + i, pitch):
                for j in range(rows):
                    out[j * out_pitch + i] = out[j * out_pitch + i - 1]
                continue
            for k in range(size):
                units[k] = max(fabs(state[k * pitch + i]), self.floor[k])
            for k in range(size):
                at = 2 * k * n + i
                step = moved[k * width + at + n] - moved[k * width + at]
                for j in range(size):  # by columns, and in those units
                    matrix[k * size + j] = (
                        (fluxes[j * width + at + n] - fluxes[j * width + at]) / step
                        * (units[k] / units[j])
                    )
            if vectors != NULL:
                self.solve(matrix, units, NULL, vectors + i, out_pitch)
            elif size > 1:
                self.solve(matrix, units, speeds + i, NULL, out_pitch)
            else:
                speeds[i] = matrix[0]
        free(moved)

    cdef void solve(
        self, double* matrix, const double* units, double* speeds, double* vectors,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef double real[MAX_VARIABLES]
        cdef double imaginary[MAX_VARIABLES]
        cdef double columns[MAX_VARIABLES * MAX_VARIABLES]
        cdef double work[8 * MAX_VARIABLES]
        cdef double norm = 0.0
        cdef int j, k, rank, size = self.size, room = 8 * MAX_VARIABLES, info = 1
        cdef char no = b"N", wanted = b"N" if vectors == NULL else b"V"
        for k in range(size * size):
            norm += fabs(matrix[k])
        if norm < INFINITY:
            self.dgeev(&no, &wanted, &size, matrix, &size, real, imaginary, columns, &size, columns,
                       &size, work, &room, &info)
        for k in range(0 if info else size):
            # Within that, the real and imaginary parts of a pair span a double root's vectors.
            info |= fabs(imaginary[k]) > IMAGINARY * norm / size
        for k in range(size):
            rank = k if info else 0
            for j in range(0 if info else size):
                rank += real[j] < real[k] or (real[j] == real[k] and j < k)
            if vectors == NULL:
                speeds[rank * out_pitch] = NAN if info else real[k]
                continue
            for j in range(size):
                vectors[(j * size + rank) * out_pitch] = (
                    NAN if info else columns[k * size + j] * units[j]
                )


cdef inline bint repeats(int size, const double* lane, Py_ssize_t pitch) noexcept nogil:
    cdef int k
    for k in range(size):
        if lane[k * pitch] != lane[k * pitch - 1]:
            return False
    return True
