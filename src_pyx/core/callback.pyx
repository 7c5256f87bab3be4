"""Calls a user's function on many states: compiled or traced directly, else with the GIL."""

from cpython.pycapsule cimport (
    PyCapsule_CheckExact,
    PyCapsule_GetContext,
    PyCapsule_GetName,
    PyCapsule_GetPointer,
)
from libc.math cimport NAN

from eno._compiled.arrays cimport readable, writable
from eno._compiled.strips cimport MAX_BATCH, STRIP, copy_rows

import numpy as np


cdef class Routine:
    """A function of each point that eno has compiled for itself."""

    cdef void run(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """Like any kernel, it rounds n up to whole vectors."""


cdef class Callback:
    """`function` is a capsule, or a UserFunction whose result for one state has `rows` entries. It
    is None for what is derived, which is called only while it has a routine.

    No exception can cross the sweeps. The first goes into `errors`, and the results are NaN.
    `failure` is the type of exception for a compiled function that reports one.
    """

    def __init__(self, name, function, int variables, int inputs, int rows, list errors not None,
                 failure):
        self.name, self.function, self.errors, self.failure = name, function, errors, failure
        self.variables, self.inputs, self.rows = variables, inputs, rows
        self.is_python = not PyCapsule_CheckExact(function)
        if not self.is_python:
            self.kernel = <Kernel>PyCapsule_GetPointer(function, PyCapsule_GetName(function))
            self.data = PyCapsule_GetContext(function)
        elif rows == variables and function is not None:  # room for a batch's results and states
            self.memory = np.empty((rows + inputs) * MAX_BATCH * STRIP)
            self.answers = writable(self.memory, self.memory.size)

    def use(self, Routine routine):
        """Run this in place of a Python function, or with None go back to that."""
        if routine is not None and (routine.inputs, routine.outputs) != (self.inputs, self.rows):
            raise ValueError(f"the routine does not fit the {self.name}")
        self.routine, self.is_python = routine, routine is None

    cdef void expect(self, const Batch* batch) noexcept nogil:
        """Python gets a whole batch in one call, since a strip would not repay the overhead."""
        if self.answers != NULL:
            self.batch, self.has_answers = batch, False

    cdef void call(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef Py_ssize_t row, i
        if self.routine is not None:
            self.routine.run(q, pitch, n, out, out_pitch)
            return
        cdef int status, strip = self.place_in_batch(q, pitch, n)
        if strip >= 0:
            if self.has_answers or self.answer_batch():
                copy_rows(self.rows, self.answers + self.batch.before[strip],
                          self.batch.before[self.batch.count], n, out, out_pitch)
                return
        elif self.is_python:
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

    cdef int place_in_batch(self, const double* q, Py_ssize_t pitch, Py_ssize_t n) noexcept nogil:
        """The strip that `q` begins, or -1."""
        cdef int strip
        for strip in range(self.batch.count if self.batch != NULL and pitch == STRIP else 0):
            if (q == self.batch.strips + strip * self.inputs * STRIP
                    and n <= self.batch.before[strip + 1] - self.batch.before[strip]):
                return strip
        return -1

    cdef bint answer_batch(self) noexcept nogil:
        cdef const int* before = self.batch.before
        cdef int strip, total = before[self.batch.count]
        cdef double* states = self.answers + self.rows * total
        for strip in range(self.batch.count):
            copy_rows(self.inputs, self.batch.strips + strip * self.inputs * STRIP, STRIP,
                      before[strip + 1] - before[strip], states + before[strip], total)
        self.has_answers = self.call_python(states, total, total, self.answers, total)
        return self.has_answers

    cdef bint call_python(
        self, const double* q, Py_ssize_t pitch, Py_ssize_t n, double* out, Py_ssize_t out_pitch
    ) noexcept with gil:
        if self.errors:
            return False
        try:
            states = np.empty((self.inputs, n))
            copy_rows(self.inputs, q, pitch, n, writable(states, self.inputs * n), n)
            values = self.function.call(states)
            if not scatter(values, self.variables, self.rows, n, out, out_pitch):
                values = self.function.gather(values, states.shape)
                copy_rows(self.rows, readable(values, self.rows * n), n, n, out, out_pitch)
            return True
        except BaseException as error:
            self.errors.append(error)
            return False

    cdef void report(self, int status) noexcept with gil:
        if status == OUT_OF_MEMORY:
            self.errors.append(MemoryError())
        elif not self.errors:
            self.errors.append(self.failure(f"the compiled {self.name} returned {status}"))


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
