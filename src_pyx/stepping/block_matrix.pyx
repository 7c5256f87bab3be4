"""A sparse matrix with a square block for each pair of neighbouring cells, and its incomplete LU
factors (Saad 2003, 10.3).

The pattern is in compressed rows: row i has the blocks from starts[i] up to starts[i + 1], in the
order of their columns. Vectors are shaped (variables, cells), and have row i at places[i].
"""

from libc.math cimport fabs, isfinite

from eno._compiled.arrays cimport readable, writable

import numpy as np

cdef enum:
    SMALL = 5  # blocks up to this size get loops of their own, which unroll


def colour(const Py_ssize_t[::1] starts, const Py_ssize_t[::1] columns):
    """A colour for each column of a symmetric pattern, such that no row has one twice."""
    cdef Py_ssize_t cell, near, far, row, least, cells = starts.shape[0] - 1
    result = np.full(cells, cells, dtype=np.intp)
    cdef Py_ssize_t[::1] colours = result, barred_for = np.full(cells + 1, -1, dtype=np.intp)
    with nogil:
        for cell in range(cells):
            for near in range(starts[cell], starts[cell + 1]):
                row = columns[near]
                for far in range(starts[row], starts[row + 1]):
                    barred_for[colours[columns[far]]] = cell
            least = 0
            while barred_for[least] == cell:
                least += 1
            colours[cell] = least
    return result


cdef struct Factors:
    Py_ssize_t cells
    const Py_ssize_t* starts
    const Py_ssize_t* columns
    const Py_ssize_t* diagonal
    const Py_ssize_t* places
    double* blocks  # each by columns; the diagonal ones are inverted
    double* spare  # a vector by cells, and then two blocks


cdef class BlockMatrix:
    """`colours` has, for each block, the colour of its column, or -1 if it is only room for the
    factors' fill."""

    cdef Factors factors
    cdef const Py_ssize_t[::1] starts, columns, diagonal, colours, places
    cdef double[::1] entries, lu, spare
    cdef int size

    def __init__(self, int size, starts, columns, diagonal, colours, places):
        self.size, self.starts, self.columns = size, starts, columns
        self.diagonal, self.colours, self.places = diagonal, colours, places
        if len(places) != len(diagonal) or not starts[len(places)] == len(columns) == len(colours):
            raise ValueError("the parts of the pattern do not fit each other")
        self.entries, self.lu = np.zeros((2, len(columns) * size * size))
        self.spare = np.zeros((len(diagonal) + 2 * size) * size)
        self.factors = Factors(len(diagonal), &self.starts[0], &self.columns[0], &self.diagonal[0],
                               &self.places[0], &self.lu[0], &self.spare[0])

    def set_columns(self, Py_ssize_t colour, int variable, product):
        """From the matrix's product with ones in one variable of the cells of one colour."""
        cdef Py_ssize_t cell, at, row, size = self.size, cells = self.factors.cells
        cdef const double* values = readable(product, size * cells)
        with nogil:
            for cell in range(cells):
                for at in range(self.starts[cell], self.starts[cell + 1]):
                    for row in range(size if self.colours[at] == colour else 0):
                        self.entries[(at * size + variable) * size + row] = (
                            values[row * cells + self.places[cell]])

    def factor(self, shift):
        """Factor the diagonal matrix of each cell's `shift`, less this one. Return whether the
        factors are finite."""
        cdef const double* added = readable(shift, self.factors.cells)
        cdef Py_ssize_t at, k, size = self.size
        cdef bint is_finite
        with nogil:
            for at in range(self.lu.shape[0]):
                self.lu[at] = -self.entries[at]
            for at in range(self.factors.cells):
                for k in range(size):
                    self.lu[(self.diagonal[at] * size + k) * size + k] += added[self.places[at]]
            if size == 3:
                is_finite = decompose(3, self.factors)
            elif size == 4:
                is_finite = decompose(4, self.factors)
            elif size == 5:
                is_finite = decompose(5, self.factors)
            else:
                is_finite = decompose(size, self.factors)
        return is_finite

    def solve(self, vector):
        """The factors' inverse, times a vector."""
        result = np.empty_like(vector)
        cdef const double* given = readable(vector, self.size * self.factors.cells)
        cdef double* out = writable(result, self.size * self.factors.cells)
        with nogil:
            if self.size == 3:
                substitute(3, self.factors, given, out)
            elif self.size == 4:
                substitute(4, self.factors, given, out)
            elif self.size == 5:
                substitute(5, self.factors, given, out)
            else:
                substitute(self.size, self.factors, given, out)
        return result


cdef inline void add_product(
    int size, double sign, const double* block, const double* vector, double* total
) noexcept nogil:
    cdef int row, column
    cdef double term
    for row in range(size):
        term = 0.0
        for column in range(size):
            term += block[column * size + row] * vector[column]
        total[row] += sign * term


cdef inline bint decompose(int size, Factors lu) noexcept nogil:
    cdef Py_ssize_t cell, at, pivot, own, theirs, k, area = size * size
    cdef double* block
    for cell in range(lu.cells):
        for at in range(lu.starts[cell], lu.diagonal[cell]):
            pivot, block = lu.columns[at], lu.blocks + at * area
            for k in range(area):
                lu.spare[k], block[k] = block[k], 0.0
            for k in range(size):
                add_product(size, 1, lu.spare, lu.blocks + lu.diagonal[pivot] * area + k * size,
                            block + k * size)
            own = at + 1
            for theirs in range(lu.diagonal[pivot] + 1, lu.starts[pivot + 1]):
                while own < lu.starts[cell + 1] - 1 and lu.columns[own] < lu.columns[theirs]:
                    own += 1
                for k in range(size if lu.columns[own] == lu.columns[theirs] else 0):
                    add_product(size, -1, block, lu.blocks + theirs * area + k * size,
                                lu.blocks + own * area + k * size)
        if not invert(size, lu.blocks + lu.diagonal[cell] * area, lu.spare):
            return False
    return True


cdef inline bint invert(int size, double* block, double* copy) noexcept nogil:
    """In place, by Gauss-Jordan elimination with pivots."""
    cdef int k, m, line, best
    cdef double factor, total = 0.0
    for k in range(size * size):
        copy[k], block[k] = block[k], k % (size + 1) == 0
    for k in range(size):
        best = k
        for line in range(k + 1, size):
            if fabs(copy[line * size + k]) > fabs(copy[best * size + k]):
                best = line
        factor = 1 / copy[best * size + k]
        for m in range(size):
            swap_and_scale(copy + k * size + m, copy + best * size + m, factor)
            swap_and_scale(block + k * size + m, block + best * size + m, factor)
        for line in range(size):
            factor = copy[line * size + k]
            for m in range(size if line != k else 0):
                copy[line * size + m] -= factor * copy[k * size + m]
                block[line * size + m] -= factor * block[k * size + m]
    for k in range(size * size):
        total += block[k]
    return isfinite(total)


cdef inline void swap_and_scale(double* pivot, double* other, double factor) noexcept nogil:
    cdef double value = other[0]
    other[0] = pivot[0]
    pivot[0] = factor * value


cdef inline void substitute(int size, Factors lu, const double* given, double* out) noexcept nogil:
    cdef Py_ssize_t cell, at, k, area = size * size
    cdef double small[SMALL]
    cdef double* total = &small[0] if size <= SMALL else lu.spare + lu.cells * size
    for cell in range(lu.cells):
        for k in range(size):
            total[k] = given[k * lu.cells + lu.places[cell]]
        for at in range(lu.starts[cell], lu.diagonal[cell]):
            add_product(size, -1, lu.blocks + at * area, lu.spare + lu.columns[at] * size, total)
        for k in range(size):
            lu.spare[cell * size + k] = total[k]
    for cell in reversed(range(lu.cells)):
        for k in range(size):
            total[k], lu.spare[cell * size + k] = lu.spare[cell * size + k], 0.0
        for at in reversed(range(lu.diagonal[cell] + 1, lu.starts[cell + 1])):
            add_product(size, -1, lu.blocks + at * area, lu.spare + lu.columns[at] * size, total)
        add_product(size, 1, lu.blocks + lu.diagonal[cell] * area, total, lu.spare + cell * size)
        for k in range(size):
            out[k * lu.cells + lu.places[cell]] = lu.spare[cell * size + k]
