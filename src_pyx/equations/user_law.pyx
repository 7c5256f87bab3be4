"""A law whose kernels are a user's functions, with what they leave out derived."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport free, malloc

from eno._compiled.any_law cimport check_finite, range_of_speeds
from eno._compiled.callback cimport OUT_OF_MEMORY, Callback
from eno._compiled.elimination cimport gauss_jordan
from eno._compiled.jacobian cimport Jacobian
from eno._compiled.law cimport DEFECTIVE, MAX_VARIABLES, Law, left_row, right_row
from eno._compiled.strips cimport STRIP, In, Out, Batch, lanes, select

cdef enum:  # the functions of each axis
    FLUX
    SPEEDS
    RIGHT
    LEFT
    DERIVED_SPEEDS
    DERIVED_BASIS

# The condition number past which eigenvectors give way to the conserved variables.
cdef double DERIVED_LIMIT = 200, GIVEN_LIMIT = 1e8
CONDITION_LIMIT = DERIVED_LIMIT


cdef class UserLaw(Law):
    """`functions` has, for each axis, the Callbacks of the flux, the wave speeds and the right and
    left eigenvectors, of which all but the first may be None. Then come those for the speeds and
    the basis that a traced flux implies; `jacobian` serves without them. `sizes` are the variables'
    natural units."""

    cdef list functions
    cdef void* function[3][6]
    cdef Callback admissible
    cdef Jacobian jacobian
    cdef double sizes[MAX_VARIABLES]

    def __init__(self, functions, Callback admissible, Jacobian jacobian, sizes, int momentum,
                 list errors not None, int coefficients=0):
        cdef Callback callback
        super().__init__(len(sizes), len(functions), momentum, coefficients)
        self.functions, self.admissible, self.jacobian = list(functions), admissible, jacobian
        self.errors = errors
        self.make_way_for(admissible)
        for k in range(self.variables):
            self.sizes[k] = sizes[k]
        for axis in range(self.dims):
            for k, callback in enumerate(functions[axis]):
                if callback is not None:
                    self.function[axis][k] = <void*>callback
                    self.make_way_for(callback if k < DERIVED_SPEEDS else None)

    def leave_to_python(self):
        """For a function that can no longer be traced. The sweeps go on a strip at a time."""
        self.most_threads = 1

    cdef inline bint derives(self, int axis, int part) noexcept nogil:
        return not (<Callback>self.function[axis][part]).is_python

    cdef make_way_for(self, Callback callback):
        """A Python function holds the GIL, and only many lanes repay the cost of calling it."""
        if callback is not None and callback.is_python:
            self.most_threads, self.lanes_per_call = 1, INT_MAX

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        (<Callback>self.function[axis][FLUX]).call(state, pitch, n, out, out_pitch)

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        if self.derives(axis, DERIVED_SPEEDS):
            (<Callback>self.function[axis][DERIVED_SPEEDS]).call(state, pitch, n, out, out_pitch)
        elif self.function[axis][SPEEDS] == NULL:
            self.jacobian.decompose(<Callback>self.function[axis][FLUX], state, pitch, n, out, NULL,
                                    out_pitch)
        else:
            (<Callback>self.function[axis][SPEEDS]).call(state, pitch, n, out, out_pitch)
            if self.function[axis][RIGHT] == NULL:  # whose order they would have to keep
                sort_rows(self.variables, n, out, out_pitch)

    cdef void expect(self, const Batch* batch) noexcept nogil:
        cdef int axis
        for axis in range(self.dims):
            (<Callback>self.function[axis][FLUX]).expect(batch)
            if self.function[axis][SPEEDS] != NULL:
                (<Callback>self.function[axis][SPEEDS]).expect(batch)

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        range_of_speeds(self, axis, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        cdef double allowed[STRIP]
        cdef Py_ssize_t i, count = check_finite(self.variables, state, pitch, n, faults)
        if self.admissible is None:
            return count
        self.admissible.call(state, pitch, n, allowed, STRIP)
        count = 0
        for i in range(n):
            faults[i] = select(allowed[i] > 0, faults[i], 1.0)
            count += faults[i] != 0
        return count

    cdef void check_waves(
        self, int axis, In state, int n, Out faults, double* speeds
    ) noexcept nogil:
        cdef Py_ssize_t i
        self.check(state, STRIP, n, faults)
        self.wave_speeds(axis, state, STRIP, n, speeds, STRIP)
        for i in range(n):
            faults[i] += speeds[i] != speeds[i]

    cdef int check_speeds(self, In speeds, int n, Out faults) noexcept nogil:
        cdef Py_ssize_t i, count = 0, last = (self.variables - 1) * STRIP
        for i in range(n):
            faults[i] = select(fabs(speeds[i]) + fabs(speeds[last + i]) < INFINITY, 0.0, 1.0)
            count += faults[i] != 0
        return count

    cdef void eigenvectors(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double* right = out + right_row(self.variables, 0, 0) * out_pitch
        cdef double* left = out + left_row(self.variables, 0, 0) * out_pitch
        cdef double limit = GIVEN_LIMIT
        cdef Py_ssize_t i, start = 0
        if self.derives(axis, DERIVED_BASIS):
            (<Callback>self.function[axis][DERIVED_BASIS]).call(state, pitch, n, out, out_pitch)
            return
        if self.function[axis][RIGHT] == NULL:
            self.jacobian.decompose(<Callback>self.function[axis][FLUX], state, pitch, n, NULL,
                                    right, out_pitch)
            limit = DERIVED_LIMIT
        else:
            (<Callback>self.function[axis][RIGHT]).call(state, pitch, n, right, out_pitch)
        if self.function[axis][LEFT] != NULL:
            (<Callback>self.function[axis][LEFT]).call(state, pitch, n, left, out_pitch)
            for i in range(lanes(n)):
                out[DEFECTIVE * out_pitch + i] = 0.0
            return
        cdef double* table = <double*>malloc(
            2 * self.variables * self.variables * STRIP * sizeof(double))
        if table == NULL:
            (<Callback>self.function[axis][FLUX]).report(OUT_OF_MEMORY)
        while start < n and table != NULL:
            self.invert(limit, min(STRIP, n - start), out + start, out_pitch, table)
            start += STRIP
        free(table)

    cdef void invert(
        self, double limit, int n, double* basis, Py_ssize_t pitch, double* table
    ) noexcept nogil:
        """Find the left eigenvectors from the right ones."""
        cdef Py_ssize_t i, j, k, row, size = self.variables, line = 2 * size * STRIP
        cdef double* right = basis + right_row(size, 0, 0) * pitch
        cdef double* left = basis + left_row(size, 0, 0) * pitch
        cdef double factor[STRIP]
        cdef double largest[STRIP]
        cdef double unit
        cdef int diagonal
        for row in range(size):
            unit = 1 / self.sizes[row]
            for j in range(size):
                for i in range(lanes(n)):
                    table[row * line + j * STRIP + i] = right[(row * size + j) * pitch + i] * unit
                    table[row * line + (size + j) * STRIP + i] = unit * (row == j)
        gauss_jordan(size, 2 * size, n, table)

        for i in range(lanes(n)):
            basis[DEFECTIVE * pitch + i] = 0.0
        for k in range(size):  # the product of the sizes of each wave's two vectors
            for i in range(lanes(n)):
                factor[i] = largest[i] = 0.0
            for j in range(size):
                unit = self.sizes[j]
                for i in range(lanes(n)):
                    left[(k * size + j) * pitch + i] = table[k * line + (size + j) * STRIP + i]
                    factor[i] += fabs(left[(k * size + j) * pitch + i]) * unit
                    largest[i] = max(largest[i], fabs(right[(j * size + k) * pitch + i]) / unit)
            for i in range(lanes(n)):
                if not factor[i] * largest[i] < limit:
                    basis[DEFECTIVE * pitch + i] = 1.0
        for i in range(n):
            for k in range(size * size if basis[DEFECTIVE * pitch + i] else 0):
                unit, diagonal = self.sizes[k // size], k % (size + 1) == 0
                right[k * pitch + i], left[k * pitch + i] = diagonal * unit, diagonal / unit


cdef inline void sort_rows(int rows, int n, double* values, Py_ssize_t pitch) noexcept nogil:
    """A NaN goes to both ends of its lane."""
    cdef Py_ssize_t first, second, i
    cdef double a, b
    for first in range(rows):
        for second in range(first + 1, rows):
            for i in range(n):
                a, b = values[first * pitch + i], values[second * pitch + i]
                values[first * pitch + i] = min(a, b) + 0 * (a + b)
                values[second * pitch + i] = max(a, b) + 0 * (a + b)
