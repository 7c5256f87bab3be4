from eno._compiled.law cimport Variables

cpdef enum Viscosity:
    ROE  # none: upwind each field
    ROE_FIXED  # the same, but LOCAL across a sonic point
    LOCAL  # the larger speed of the two cells at the face
    GLOBAL  # the largest speed on the grid
    PER_CELL  # applied in each cell, before taking differences


cdef struct Stencils:  # each pointer is at the cell above the first face
    const double* state
    const double* flux
    const double* speeds
    const double* viscous  # f+ less f- if the viscosity is PER_CELL, else the state
    const double* old_state  # at the start of the step
    const double* shocks  # the shock sensor at the faces, or NULL
    const double* bases  # at the mean of each face's two states, or NULL if not found yet
    Py_ssize_t pitch, step
    bint later_stage


cdef class Splitter:
    cdef readonly int reach  # cells beyond the two at the face
    cdef double ratio  # dt / dx, for those that need it
    cdef bint uses_history
    cdef bint states_suffice  # so that it needs no cell's flux or speeds
    cdef Variables batched  # whose bases it wants found for many strips at a time, or None
    cdef Py_ssize_t scratch_size

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil
