"""The solver's own kernels, callable from other extensions without the GIL.

A kernel is an object that holds its gamma or gravity. So that threads may differ in those, each
call borrows one of a few sets that were made at import.
"""

from libc.math cimport INFINITY, fabs, sqrt

from eno._compiled.arena cimport allow
from eno._compiled.faces cimport mirror_image, set_wall_flux
from eno._compiled.law cimport Law
from eno._compiled.method cimport Reconstruction
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, copy_rows, lanes

from eno._schemes.api_kernels import reconstructions, solvers

cdef extern from * nogil:
    """
    #define eno_borrow(flag) (!__atomic_exchange_n(flag, 1, __ATOMIC_ACQUIRE))
    #define eno_give_back(flag) __atomic_store_n(flag, 0, __ATOMIC_RELEASE)
    """
    bint borrow "eno_borrow"(int* flag)
    void give_back "eno_give_back"(int* flag)

cdef enum:
    SETS = 64
    LAX_FRIEDRICHS = 6  # after the solvers that need no speed of the grid
    MOST_VARIABLES = 5
    HIGHEST_ORDER = 9
    SOLVER_SCRATCH = 200 * STRIP


cdef struct Slot:
    int busy
    void* solver[SHALLOW_WATER + 1][3][LAX_FRIEDRICHS + 1]


cdef struct Request:
    int solver, equation
    double parameter
    int dims, axis
    double grid_speed
    bint at_wall  # where the side that is NULL is the other's mirror image


cdef Slot slots[SETS]
cdef void* methods[UPWIND + 1][HIGHEST_ORDER + 1]
cdef list kernels = []


cdef void* kept(kernel) except NULL:
    kernels.append(kernel)
    return <void*>kernel


for (_method, _order), _kernel in reconstructions():
    methods[_method][_order] = kept(<Reconstruction?>_kernel)
for _slot in range(SETS):
    for (_equation, _dims, _solver), _kernel in solvers():
        if (<RiemannSolver?>_kernel).arena.size > SOLVER_SCRATCH:
            raise ImportError("a Riemann solver needs more scratch memory than the C API has")
        slots[_slot].solver[_equation][_dims - 1][_solver] = kept(_kernel)


cdef int reach(int method, int order) noexcept nogil:
    if not (0 <= method <= UPWIND and 0 < order <= HIGHEST_ORDER and methods[method][order]):
        return -1
    return (<Reconstruction>methods[method][order]).radius


cdef int reconstruct(
    int method, int order, double option, Py_ssize_t n, const double* averages, double* lower,
    double* upper,
) noexcept nogil:
    cdef double differences[HIGHEST_ORDER * 2 * STRIP]
    cdef double deviations[2 * STRIP]
    cdef double unit[STRIP]
    cdef const double* cells
    cdef void* kernel
    cdef Py_ssize_t i, k, count, start = 0, status = OK, width = reach(method, order)
    if width < 0 or n < 0 or not (averages and lower and upper):
        return BAD_ARGUMENT
    if method != UPWIND and not (method == ENO) <= option < INFINITY:
        return BAD_ARGUMENT
    kernel = methods[method][order]
    for i in range(STRIP):
        unit[i] = sqrt(option)
        deviations[i] = deviations[STRIP + i] = 0.0
    while start < n:
        count, cells = min(STRIP, n - start), averages + start
        for k in range(2 * width):
            for i in range(lanes(count)):
                differences[k * STRIP + i] = cells[k + i + 1] - cells[k + i] if i < count else 0.0
        if method == ENO and order > 1:
            (<Reconstruction>kernel).apply_biased(option, differences, count, deviations)
        elif order > 1:
            (<Reconstruction>kernel).apply(0, differences, (<Reconstruction>kernel).table, unit,
                                           count, deviations)
        for i in range(count):
            lower[start + i] = cells[width + i] + deviations[i]
            upper[start + i] = cells[width + i] + deviations[STRIP + i]
            if not max(fabs(lower[start + i]), fabs(upper[start + i])) < INFINITY:
                status = NOT_ADMISSIBLE
        start += count
    return status


cdef int riemann_flux(
    int solver, int equation, double parameter, int dims, int axis, Py_ssize_t n,
    const double* left, const double* right, double* flux,
) noexcept nogil:
    if solver == LAX_FRIEDRICHS or not (left and right):
        return BAD_ARGUMENT
    return serve(Request(solver, equation, parameter, dims, axis, 0.0, False), n, left, right, flux)


cdef int lax_friedrichs_flux(
    double grid_speed, int equation, double parameter, int dims, int axis, Py_ssize_t n,
    const double* left, const double* right, double* flux,
) noexcept nogil:
    if not (0 <= grid_speed < INFINITY and left and right):
        return BAD_ARGUMENT
    return serve(Request(LAX_FRIEDRICHS, equation, parameter, dims, axis, grid_speed, False), n,
                 left, right, flux)


cdef int wall_flux(
    int solver, int equation, double parameter, int dims, int axis, int end, Py_ssize_t n,
    const double* inside, double* flux,
) noexcept nogil:
    cdef Request request = Request(solver, equation, parameter, dims, axis, 0.0, True)
    if solver == LAX_FRIEDRICHS or not (LOWER <= end <= UPPER and inside):
        return BAD_ARGUMENT
    if end == UPPER:
        return serve(request, n, inside, NULL, flux)
    return serve(request, n, NULL, inside, flux)


cdef int inflow_flux(
    int solver, int equation, double parameter, int dims, int axis, int end, Py_ssize_t n,
    const double* inside, const double* outside, double* flux,
) noexcept nogil:
    if not LOWER <= end <= UPPER:
        return BAD_ARGUMENT
    if end == LOWER:
        inside, outside = outside, inside
    return riemann_flux(solver, equation, parameter, dims, axis, n, inside, outside, flux)


cdef int serve(
    Request request, Py_ssize_t n, const double* left, const double* right, double* flux
) noexcept nogil:
    cdef double scratch[SOLVER_SCRATCH]
    cdef int status, slot = 0
    cdef double least = 1.0 if request.equation == EULER else (
        0.0 if request.equation == SHALLOW_WATER else -INFINITY)
    if not (
        0 <= request.solver <= LAX_FRIEDRICHS and 0 <= request.equation <= SHALLOW_WATER
        and 0 <= request.axis < request.dims <= 3 and least < request.parameter < INFINITY
        and n >= 0 and flux and slots[0].solver[request.equation][request.dims - 1][request.solver]
    ):
        return BAD_ARGUMENT
    while not borrow(&slots[slot].busy):
        slot = (slot + 1) % SETS
    status = solve(
        <RiemannSolver>slots[slot].solver[request.equation][request.dims - 1][request.solver],
        request, n, left, right, flux, scratch,
    )
    allow(scratch, SOLVER_SCRATCH)  # the stack must keep no guards
    give_back(&slots[slot].busy)
    return status


cdef int solve(
    RiemannSolver solver, Request request, Py_ssize_t n, const double* left, const double* right,
    double* flux, double* scratch,
) noexcept nogil:
    cdef double lower[MOST_VARIABLES * STRIP]
    cdef double upper[MOST_VARIABLES * STRIP]
    cdef double out[MOST_VARIABLES * STRIP]
    cdef double aux[STRIP]
    cdef int i, row, count, rows = solver.law.variables
    cdef Py_ssize_t start = 0
    cdef double* inside = &lower[0] if left else &upper[0]
    cdef double* outside = &upper[0] if left else &lower[0]
    solver.law.set_constant(request.parameter)
    solver.grid_speeds[request.axis] = request.grid_speed
    while start < n:
        count = min(STRIP, n - start)
        if not (load(solver.law, (left if left else right) + start, n, count, lower, aux)
                and load(solver.law, (right if right else left) + start, n, count, upper, aux)):
            return NOT_ADMISSIBLE
        for i in range(lanes(count) if request.at_wall else 0):
            mirror_image(solver.law, request.axis, inside + i, outside + i, STRIP)
        if solver.flux(request.axis, lower, upper, aux, count, out, scratch):
            return NOT_CONVERGED
        for i in range(count):
            if request.at_wall:
                set_wall_flux(solver.law, request.axis, out + i, STRIP)
            for row in range(rows):
                if not fabs(out[row * STRIP + i]) < INFINITY:
                    return NOT_ADMISSIBLE
        copy_rows(rows, out, STRIP, count, flux + start, n)
        start += count
    return OK


cdef inline bint load(
    Law law, const double* states, Py_ssize_t pitch, int n, double* strip, double* faults
) noexcept nogil:
    """Copy in a strip, and return whether it is admissible, which leaves `faults` all zero."""
    cdef int row, i
    for row in range(law.variables):
        for i in range(lanes(n)):
            strip[row * STRIP + i] = states[row * pitch + min(i, n - 1)]
    return law.check(strip, STRIP, n, faults) == 0
