"""Calls a user's function on many states: a compiled one directly, a Python one with the GIL."""

from cpython.pycapsule cimport (
    PyCapsule_CheckExact,
    PyCapsule_GetContext,
    PyCapsule_GetName,
    PyCapsule_GetPointer,
)
from libc.math cimport NAN

from eno._compiled.arrays cimport readable, writable
from eno._compiled.strips cimport copy_rows

import numpy as np


cdef class Callback:
    """`function` is a capsule, or a UserFunction whose result for one state has `rows` entries.

    No exception can cross the sweeps. The first goes into `errors`, and the results are NaN.
    """

    def __init__(self, name, function, int variables, int rows, list errors not None):
        self.name, self.function, self.errors = name, function, errors
        self.variables, self.rows = variables, rows
        self.is_python = not PyCapsule_CheckExact(function)
        if not self.is_python:
            self.kernel = <Kernel>PyCapsule_GetPointer(function, PyCapsule_GetName(function))
            self.data = PyCapsule_GetContext(function)

    cdef void call(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t row, i
        cdef int status
        if self.is_python:
            if self.call_python(q, pitch, n, out, out_pitch):
                return
        else:
            status = self.kernel(q, pitch, out, out_pitch, n, self.data)
            if status == 0:
                return
            self.report(status)
        for row in range(self.rows):
            for i in range(n):
                out[row * out_pitch + i] = NAN

    cdef bint call_python(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept with gil:
        if self.errors:
            return False
        try:
            states = np.empty((self.variables, n))
            copy_rows(self.variables, q, pitch, n, writable(states, self.variables * n), n)
            values = self.function.call(states)
            if not scatter(values, self.variables, self.rows, n, out, out_pitch):
                values = self.function.gather(values, states.shape)
                copy_rows(self.rows, readable(values, self.rows * n), n, n, out, out_pitch)
            return True
        except BaseException as error:
            self.errors.append(error)
            return False

    cdef void report(self, int status) noexcept with gil:
        from eno._errors import StateError
        if status == OUT_OF_MEMORY:
            self.errors.append(MemoryError())
        elif not self.errors:
            self.errors.append(StateError(f"the compiled {self.name} returned {status}"))


cdef bint scatter(
    value, int variables, int rows, Py_ssize_t n, double* out, Py_ssize_t pitch
) except -1:
    """The usual results go straight to their rows. Return False for any other."""
    cdef double number
    cdef Py_ssize_t i
    if type(value) is np.ndarray:
        shape = (variables,) * ((rows > 1) + (rows > variables)) + (n,)
        if value.shape != shape or value.dtype != np.float64 or not value.flags.c_contiguous:
            return False
        copy_rows(rows, readable(value, rows * n), n, n, out, pitch)
    elif rows == 1 and type(value) in (int, float):
        number = value
        for i in range(n):
            out[i] = number
    elif rows > 1 and type(value) in (list, tuple) and len(value) == variables:
        rows //= variables
        for i in range(variables):
            if not scatter(value[i], variables, rows, n, out + i * rows * pitch, pitch):
                return False
    else:
        return False
    return True
