from eno._compiled.strips cimport In, Out

cdef enum:  # the rows that limit an ENO stencil
    ROOM_BELOW = 0  # usable cells on the lower side
    ROOM_ABOVE = 1
    TOP_ORDER = 2
    LIMIT_ROWS = 3

cdef enum:  # the rows that tell subcell resolution of the start of the step
    COURANT = 0
    LATER_STAGE = 1  # 0 in a step's first stage, else 1
    JUMPS = 2  # the differences, HISTORY_RADIUS on each side of the centre cell
    HISTORY_RADIUS = 4
    HISTORY_ROWS = 10

cpdef enum Limiter:  # of limiters.pxd
    GENERALISED_MINMOD
    VAN_LEER
    SUPERBEE
    VAN_ALBADA
    MC
    TWO_THIRDS_1
    TWO_THIRDS_2
    KAPPA

cpdef enum Formula:  # of uniform.pxd, or TABLE for a method that reads its coefficients
    TABLE
    MC_SLOPE
    ENO2
    ENO3
    ENO4
    WENO5
    WENO5_Z

cpdef enum Places:  # at which such a formula gives values
    UPPER_FACE
    BOTH_FACES
    GAUSS_POINTS  # as many as its order needs, if that is two or more


cdef class Reconstruction:
    cdef readonly int order, radius, points
    cdef bint stretched, uses_units, uses_history
    cdef Py_ssize_t entries, positions
    cdef const double* table
    cdef object table_array
    cdef Formula formula
    cdef Places places
    cdef const double* parameters  # of the formula

    cdef void apply(
        self, int field, In differences, In table, In extra, int n, Out deviations
    ) noexcept nogil
    cdef void excess(self, int field, In differences, In unit, int n, Out out) noexcept nogil
    cdef void apply_biased(self, double bias, In differences, int n, Out deviations) noexcept nogil
