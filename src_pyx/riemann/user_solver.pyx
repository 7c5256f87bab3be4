"""A user's own numerical flux."""

from libc.math cimport NAN

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.arrays cimport readable, writable
from eno._compiled.callback cimport Routine
from eno._compiled.law cimport Law
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out, copy_rows, lanes

import numpy as np

cdef enum:
    MAX_CALLS = 12

MOST_CALLS = MAX_CALLS


cdef class UserSolver(RiemannSolver):
    """`function(axis, left, right)` is in Python, and takes states with their auxiliary rows.

    Once it is traced, it is a routine for the argument of each call that it makes to the law, and
    one for its result. Each reads a table of the two states and of the law's answers so far.
    """

    cdef object function
    cdef list parts
    cdef void* routines[MAX_CALLS + 1]
    cdef bint asks_speeds[MAX_CALLS]
    cdef int calls  # -1 in Python
    cdef Piece table, argument

    def __init__(self, Law law, function):
        super().__init__(law)
        self.function, self.calls = function, -1
        self.table = reserve(&self.arena, (2 + MAX_CALLS) * law.variables * STRIP)
        self.argument = reserve(&self.arena, law.rows * STRIP)

    def use(self, routines, asks_speeds):
        """With no routines it runs in Python, on one thread."""
        cdef Routine routine
        cdef int size = self.law.variables
        self.calls, self.parts = -1, list(routines)
        for k, routine in enumerate(self.parts):
            if k > MAX_CALLS or routine.inputs > (2 + k) * size or routine.outputs != size:
                raise ValueError("the routines do not fit the law")
            self.routines[k] = <void*>routine
        for k in range(len(self.parts) - 1):
            self.asks_speeds[k] = asks_speeds[k]
        self.calls = len(self.parts) - 1
        if self.calls < 0:
            self.law.most_threads = 1

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Py_ssize_t i, k, size = self.law.variables, block = size * STRIP
        cdef double* table = take(scratch, self.table)
        cdef double* argument = take(scratch, self.argument)
        if self.calls < 0:
            if not self.call_python(axis, left, right, n, out):
                for i in range(block):
                    out[i] = NAN
            return 0
        copy_rows(size, left, STRIP, lanes(n), table, STRIP)
        copy_rows(size, right, STRIP, lanes(n), table + block, STRIP)
        for k in range(size, self.law.rows):
            for i in range(k * STRIP, k * STRIP + lanes(n)):
                argument[i] = 0.5 * (left[i] + right[i])
        for k in range(self.calls):
            (<Routine>self.routines[k]).run(table, STRIP, n, argument, STRIP)
            if self.asks_speeds[k]:
                self.law.wave_speeds(axis, argument, STRIP, n, table + (2 + k) * block, STRIP)
            else:
                self.law.flux(axis, argument, STRIP, n, table + (2 + k) * block, STRIP)
        (<Routine>self.routines[self.calls]).run(table, STRIP, n, out, STRIP)
        return 0

    cdef bint call_python(
        self, int axis, const double* left, const double* right, int n, double* out
    ) noexcept with gil:
        cdef int rows = self.law.rows, size = self.law.variables
        if self.law.errors:
            return False
        try:
            sides = np.empty((2, rows, n))
            copy_rows(rows, left, STRIP, n, writable(sides[0], rows * n), n)
            copy_rows(rows, right, STRIP, n, writable(sides[1], rows * n), n)
            fluxes = self.function(axis, *sides)
            copy_rows(size, readable(fluxes, size * n), n, n, out, STRIP)
            return True
        except BaseException as error:
            self.law.errors.append(error)
            return False
