from eno._compiled.arena cimport Arena
from eno._compiled.law cimport Law, Variables

cpdef enum Dissipation:
    ROE  # none: upwind each field
    ROE_FIXED  # the same, but LOCAL across a sonic point
    LOCAL  # the larger speed of the two cells at the face
    GLOBAL  # the largest speed on the grid
    PER_CELL  # applied in each cell, before taking differences


cdef struct Stencils:  # each pointer is at the cell above the first face
    const double* state
    const double* flux
    const double* speeds
    const double* damped  # f+ less f- if the dissipation is PER_CELL, else the state
    const double* old_state  # at the start of the step
    const double* shocks  # the shock sensor at the faces, or NULL
    const double* bases  # at the mean of each face's two states, or NULL if not found yet
    Py_ssize_t pitch, step
    bint later_stage


cdef struct Cells:  # the arrays of `Stencils`, to be filled
    double* state
    double* flux
    double* speeds
    double* damped
    double* old_state
    double* shocks
    double* bases
    Py_ssize_t pitch, step


cdef class CellSplitting:
    cdef Arena arena

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil


cdef class Splitter:
    cdef Law law
    cdef readonly int radius  # cells beyond the two at the face
    cdef double ratio  # dt / dx, for those that need it
    cdef bint uses_history
    cdef bint looks_around  # whether `evaluate` reads the stencils, so `split` needs only two cells
    cdef Variables batched  # whose bases it wants found for many strips at a time, or None
    cdef Arena arena

    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil
    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil


cdef inline Cells moved(Cells cells, Py_ssize_t by) noexcept nogil:
    return Cells(cells.state + by, cells.flux + by, cells.speeds + by, cells.damped + by,
                 cells.old_state + by, cells.shocks + by, cells.bases + by, cells.pitch,
                 cells.step)
