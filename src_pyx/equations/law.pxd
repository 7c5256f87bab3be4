from eno._compiled.frames cimport Frames
from eno._compiled.strips cimport In, Out, Batch

cdef enum:
    MAX_VARIABLES = 16
    MAX_CRITICAL_POINTS = 64

cdef enum:  # the first rows of a basis, if the variables have units
    UNIT = 0  # the natural size of every field
    SOUND = 1  # the speed that makes it the size of the field's flux

cdef enum:  # the first row of a basis of matrices
    DEFECTIVE = 0  # 1 where the vectors stand in for eigenvectors that are missing, else 0


cdef inline int right_row(int size, int variable, int wave) noexcept nogil:
    return 1 + variable * size + wave


cdef inline int left_row(int size, int wave, int variable) noexcept nogil:
    return 1 + (size + wave) * size + variable


cdef struct CriticalPoints:  # where a function of a scalar state has its extrema, in rising order
    int count
    double state[MAX_CRITICAL_POINTS]
    double value[MAX_CRITICAL_POINTS]


cdef class Law:
    cdef readonly int variables, dims
    cdef readonly int auxiliary, rows  # a state's rows are the variables, then such fields as a bed
    cdef readonly int momentum  # the row of the x component of what a wall reflects, or -1
    cdef double constant  # such as gamma
    cdef readonly list errors  # that a user's functions have raised
    cdef readonly int most_threads  # that may call it at once
    cdef int lanes_per_call  # that `flux`, `wave_speeds` and `eigenvectors` take, and prefer
    cdef bint has_roe_mean, has_wet_dry_limiter, has_bed
    cdef int positive_rows[2]  # the first and last of the variables that must be, or -1
    cdef CriticalPoints sonic_points[3]  # of a scalar law's flux along each axis
    cdef CriticalPoints inflections[3]  # of its wave speed

    cdef void set_constant(self, double value) noexcept nogil
    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void flux_and_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
    ) noexcept nogil
    cdef bint top_speeds(self, In state, int n, Out out) noexcept nogil
    cdef void flux_pair(
        self, int axis, In left, In right, int n, Out of_left, Out of_right
    ) noexcept nogil
    cdef void expect(self, const Batch* batch) noexcept nogil
    cdef void eigenvectors(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void mean_state(self, In left, In right, Py_ssize_t pitch, int n, Out out) noexcept nogil
    cdef void limit_wet_dry(
        self, In cells, Py_ssize_t pitch, int n, double* values, Py_ssize_t values_pitch
    ) noexcept nogil
    cdef int find_shores(
        self, In cells, const unsigned char* marks, Py_ssize_t pitch, Py_ssize_t step, int radius,
        int n, Out flags,
    ) noexcept nogil
    cdef void face_source(
        self, In above, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
    ) noexcept nogil
    cdef void pressure(self, In state, Py_ssize_t pitch, int n, Out out) noexcept nogil
    cdef bint is_linear(self, int field) noexcept nogil
    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil
    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil
    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil
    cdef void check_waves(
        self, int axis, In state, int n, Out faults, double* speeds
    ) noexcept nogil
    cdef int check_speeds(self, In speeds, int n, Out faults) noexcept nogil
    cdef void shock_variable(
        self, int axis, In state, In flux, Py_ssize_t pitch, int n, Out out
    ) noexcept nogil
    cdef void remove_normal_velocity(
        self, int axis, double* state, Py_ssize_t pitch
    ) noexcept nogil


cdef class Variables:
    cdef int count, dims, basis_rows
    cdef readonly bint has_units
    cdef double gamma  # if these are the waves of an ideal gas, else 0
    cdef bint has_roe_mean, straightens, is_batched
    cdef public bint for_cold_gas  # whether a gas's waves depart from the exact ones at a high Mach

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil
    cdef void all_bases(
        self, int axis, In cells, Py_ssize_t pitch, int n, Out bases
    ) noexcept nogil
    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil
    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil
    cdef void flux_differences(
        self, int axis, In basis, In first, In states, Py_ssize_t pitch, Py_ssize_t step, int count,
        int n, Out out,
    ) noexcept nogil
    cdef void restore_flux(
        self, int axis, In basis, In fluxes, In deviations, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil
    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int radius, int n, Out out,
    ) noexcept nogil
    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil
    cdef void mend(self, int n, double* values, Py_ssize_t pitch) noexcept nogil
