# eno's kernels on plain doubles, for Cython. docs/embedding.md describes them; include/eno.h has
# the same for C. States and fluxes are conserved, with variable k of point i at [k * n + i].

cpdef enum Status:
    OK = 0
    BAD_ARGUMENT = 1
    NOT_ADMISSIBLE = 2  # a state that no flow can have, or a result that is not finite
    NOT_CONVERGED = 3

cpdef enum Equation:  # with the meaning of `parameter`
    ADVECTION = 0  # the velocity
    BURGERS = 1
    BUCKLEY_LEVERETT = 2
    EULER = 3  # gamma
    SHALLOW_WATER = 4  # gravity

cpdef enum Solver:
    EXACT = 0
    ROE = 1
    OSHER = 2
    HLL = 3
    HLLC = 4
    RUSANOV = 5

cpdef enum Method:  # with the meaning of `option`
    ENO = 0  # the bias
    WENO = 1  # eps
    WENO_Z = 2  # eps
    UPWIND = 3

cpdef enum End:
    LOWER = 0
    UPPER = 1

cdef int reach(int method, int order) noexcept nogil

cdef int reconstruct(
    int method, int order, double option, Py_ssize_t n, const double* averages, double* lower,
    double* upper,
) noexcept nogil

cdef int riemann_flux(
    int solver, int equation, double parameter, int dims, int axis, Py_ssize_t n,
    const double* left, const double* right, double* flux,
) noexcept nogil

cdef int lax_friedrichs_flux(
    double grid_speed, int equation, double parameter, int dims, int axis, Py_ssize_t n,
    const double* left, const double* right, double* flux,
) noexcept nogil

cdef int wall_flux(
    int solver, int equation, double parameter, int dims, int axis, int end, Py_ssize_t n,
    const double* inside, double* flux,
) noexcept nogil

cdef int inflow_flux(
    int solver, int equation, double parameter, int dims, int axis, int end, Py_ssize_t n,
    const double* inside, const double* outside, double* flux,
) noexcept nogil
