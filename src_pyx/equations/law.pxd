from eno._compiled.frames cimport Frames
from eno._compiled.strips cimport In, Out

cdef enum:
    MAX_SONIC_POINTS = 8

cdef enum:  # the first rows of a basis, if the variables have units
    UNIT = 0  # the natural size of every field
    SOUND = 1  # the speed that makes it the size of the field's flux


cdef class Law:
    cdef readonly int variables, dims
    cdef readonly int momentum  # the row of the x momentum, or -1 if the law has none

    # Where a scalar law's flux turns, in rising order.
    cdef int sonic_points
    cdef double sonic_state[MAX_SONIC_POINTS]
    cdef double sonic_flux[MAX_SONIC_POINTS]

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void flux_and_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
    ) noexcept nogil
    cdef bint is_linear(self, int field) noexcept nogil
    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil
    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil
    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil
    cdef void halt(self, int axis, bint fully, double* state) noexcept nogil


cdef class Variables:
    cdef int count, dims
    cdef readonly bint has_units
    cdef bint straightens

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil
    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil
    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil
    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int reach, int n, Out out,
    ) noexcept nogil
    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil
