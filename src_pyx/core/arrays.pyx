"""Checked pointers into NumPy arrays. None gives NULL, and the caller keeps the array alive."""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS,
    PyBUF_FORMAT,
    PyBUF_WRITABLE,
    PyBuffer_Release,
    PyObject_GetBuffer,
)

from eno._compiled.strips cimport VECTOR

import numpy as np


cdef void* start_of(object array, Py_ssize_t size, bytes kind, int access) except? NULL:
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | access)
    try:
        if <bytes>view.format != kind or view.len != size * view.itemsize:
            raise ValueError(f"a kernel needs {size} items of type {kind.decode()!r}")
        return view.buf
    finally:
        PyBuffer_Release(&view)


cdef const double* readable(object array, Py_ssize_t size) except? NULL:
    return <const double*>start_of(array, size, b"d", 0)


cdef double* writable(object array, Py_ssize_t size) except? NULL:
    return <double*>start_of(array, size, b"d", PyBUF_WRITABLE)


cdef unsigned char* flags(object array, Py_ssize_t size) except? NULL:
    return <unsigned char*>start_of(array, size, b"B", PyBUF_WRITABLE)


cdef object aligned_zeros(Py_ssize_t size):
    """Scratch memory that starts on a cache line."""
    block = np.zeros(size + VECTOR)
    cdef Py_ssize_t misplaced = <size_t>writable(block, size + VECTOR) // sizeof(double) % VECTOR
    return block[VECTOR - misplaced:][:size]
