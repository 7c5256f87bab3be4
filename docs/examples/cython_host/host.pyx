# cython: freethreading_compatible=True
"""A host code in Cython, with its own loop round eno's kernels."""

from eno cimport cython_api as eno

import numpy as np


def face_fluxes(const double[:, ::1] cells, double gamma):
    """HLLC fluxes between the WENO5 values of a 1D gas, which has three ghost cells at each end."""
    cdef Py_ssize_t row, faces = cells.shape[1] - 2 * eno.reach(eno.WENO, 5) - 1
    cdef double[:, ::1] left = np.empty((3, faces)), right = np.empty((3, faces))
    cdef double[:, ::1] flux = np.empty((3, faces))
    cdef double[::1] unused = np.empty(faces)
    cdef int status = eno.OK
    with nogil:
        for row in range(3):
            status |= eno.reconstruct(eno.WENO, 5, 1e-6, faces, &cells[row, 0], &unused[0],
                                      &left[row, 0])
            status |= eno.reconstruct(eno.WENO, 5, 1e-6, faces, &cells[row, 1], &right[row, 0],
                                      &unused[0])
        if status == eno.OK:
            status = eno.riemann_flux(eno.HLLC, eno.EULER, gamma, 1, 0, faces, &left[0, 0],
                                      &right[0, 0], &flux[0, 0])
    if status != eno.OK:
        raise ValueError(f"eno's status is {status}")
    return np.asarray(flux)
