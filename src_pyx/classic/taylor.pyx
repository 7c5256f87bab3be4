"""The one-step ENO scheme of Harten, Engquist, Osher and Chakravarthy (1987), in 1D.

Each cell's polynomial in x becomes one in x and t, by q_t = -f(q)_x (Casper 4.28). Those
derivatives are not written out: the flux is evaluated on power series, a coefficient at a time.
x runs from -1/2 to 1/2 across the cell, and t from 0 to 1 over the step.
"""

from libc.math cimport INFINITY

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.gas cimport Vector, either, is_admissible, load_state, store_state
from eno._compiled.gas_waves cimport COLD, Basis, Waves, basis_of, from_waves, stencil_waves
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    less,
    load,
    magnitude,
    pick,
    positive,
    spread,
    store,
    zero,
)
from eno._compiled.non_convex cimport find_non_convex_jumps
from eno._compiled.solver cimport Faces, RiemannSolver, solve_distinct
from eno._compiled.splitter cimport Cells, Splitter, Stencils
from eno._compiled.strips cimport (
    STRIP,
    VECTOR,
    VECTORS,
    Span,
    copy_rows,
    lanes,
    specialise,
    varying_lanes,
)
from eno._compiled.uniform cimport Polynomial, eno, outer_node, smaller

cdef enum:
    TERMS = 4  # of a polynomial of the highest degree
    MAX_ENDS = 4


cdef struct Series:
    Lanes of[TERMS][TERMS]  # [k][m] is the coefficient of t^k x^m


cdef struct Job:  # a strip of cells
    const double* state
    Py_ssize_t pitch, step
    int n
    double ratio  # dt / dx
    double share  # one over ENO's bias
    double* ends  # the states on the lower and the upper face, at each Gauss point in time
    Py_ssize_t ends_pitch


cdef class Taylor(Splitter):
    """The mean of the Riemann fluxes at the Gauss points of the step."""

    cdef RiemannSolver solver
    cdef int degree
    cdef double share
    cdef double no_shocks[STRIP]
    cdef Py_ssize_t ends_pitch
    cdef Piece ends, later_flux, for_solver

    def __init__(self, RiemannSolver solver not None, int order, int radius, double bias):
        self.law, self.solver, self.share = solver.law, solver, 1 / bias
        if self.law.dims != 1 or not 2 <= order <= TERMS or radius < max(order - 1, 2):
            raise ValueError("the Taylor series are in 1D, of orders 2 to 4, and need their cells")
        self.degree, self.radius, self.looks_around = order - 1, radius, True
        self.ends_pitch = 2 * STRIP + VECTOR  # gathered faces share no cells
        self.ends = reserve(&self.arena, MAX_ENDS * self.law.variables * self.ends_pitch)
        self.later_flux = reserve(&self.arena, self.law.variables * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """The cells have no room for four states each, so `split` finds them."""

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t first, row, i, rows = self.law.variables, block = rows * self.ends_pitch
        cdef double* ends = take(scratch, self.ends)
        cdef double* later = take(scratch, self.later_flux)
        cdef Faces faces = Faces(ends + block, ends + cells.step, cells.shocks, out,
                                 self.ends_pitch, out_pitch, axis, n)
        if cells.shocks == NULL:
            faces.aux = self.no_shocks
        for first from 0 <= first < n + cells.step by STRIP:
            self.find_ends(Job(
                cells.state - cells.step + first, cells.pitch, cells.step,
                min(STRIP, n + cells.step - first), self.ratio, self.share, ends + first,
                self.ends_pitch,
            ))
        solve_distinct(self.solver, faces, take(scratch, self.for_solver))
        if count_ends(self.degree) == 2:
            return
        faces.left, faces.right = faces.left + 2 * block, faces.right + 2 * block
        faces.out, faces.out_pitch = later, STRIP
        solve_distinct(self.solver, faces, take(scratch, self.for_solver))
        for row in range(rows):
            for i in range(n):
                out[row * out_pitch + i] = 0.5 * (out[row * out_pitch + i] + later[row * STRIP + i])

    cdef void find_ends(self, Job job) noexcept nogil:
        """Where nothing varies, they are the cell's average."""
        cdef int end, rows = self.law.variables
        cdef double* ends
        cdef Job part = job
        cdef Span span = varying_lanes(rows, job.state - self.degree * job.step, job.pitch,
                                       job.step, 2 * self.degree, job.n)
        part.state, part.ends = job.state + span.start, job.ends + span.start
        part.n = span.stop - span.start
        if part.n:
            self.expand(part)
        for end in range(count_ends(self.degree)):
            ends = job.ends + end * rows * job.ends_pitch
            copy_rows(rows, job.state, job.pitch, span.start, ends, job.ends_pitch)
            copy_rows(rows, job.state + span.stop, job.pitch, job.n - span.stop, ends + span.stop,
                      job.ends_pitch)

    cdef void expand(self, Job job) noexcept nogil:
        """Find the ends from the series. A cell with one that is not admissible stays flat."""


cdef class ScalarTaylor(Taylor):
    """A law gives only f', so f'' and f''' are its differences over the cell's own range of values.
    That is exact for a cubic flux, and keeps the order for any other."""

    cdef void expand(self, Job job) noexcept nogil:
        cdef double in_x[TERMS * STRIP]
        cdef double probes[3 * STRIP]
        cdef double speeds[3 * STRIP]
        cdef double shares[STRIP]
        cdef int k
        cdef bint lowers = find_non_convex_jumps(self.law, 0, job.state, job.step, 1, 1, job.n,
                                                 shares)
        specialise(self.degree, fit_scalar, job, &shares[0] if lowers else NULL, &in_x[0],
                   &probes[0])
        for k in range(3):
            self.law.wave_speeds(0, probes + k * STRIP, STRIP, job.n, speeds + k * STRIP, STRIP)
        specialise(self.degree, expand_scalar, job, &in_x[0], &speeds[0])


cdef class GasTaylor(Taylor):
    """ENO acts on the waves of each cell's average."""

    cdef void expand(self, Job job) noexcept nogil:
        specialise(self.degree, expand_gas, self.law.constant, job)


cdef inline void fit(int degree, double share, const Lanes* jumps, Lanes* in_x) noexcept nogil:
    """The coefficients of ENO's polynomial, less the cell's average."""
    cdef Polynomial p
    if degree == 1:
        in_x[0], in_x[1] = zero(), smaller(jumps[0], jumps[1])
        return
    p = eno(degree + 1, spread(share), jumps)
    in_x[0], in_x[1], in_x[2] = (-1.0 / 24) * p.second, 0.5 * p.rise, 0.5 * p.second
    if degree == 3:
        in_x[1], in_x[3] = in_x[1] - (5.0 / 24) * p.third, (1.0 / 6) * p.third


cdef inline Lanes product(const Series* a, const Series* b, int k, int m) noexcept nogil:
    """The coefficient of t^k x^m in a b."""
    return a.of[0][0] * b.of[k][m] + other_terms(a, b, k, m)


cdef inline Lanes other_terms(const Series* a, const Series* b, int k, int m) noexcept nogil:
    """Of `product`: all those without b's own coefficient of t^k x^m."""
    cdef Lanes total = spread(-0.0)
    cdef int i, j
    for i in range(k + 1):
        for j in range(m + 1):
            if i or j:
                total += a.of[i][j] * b.of[k - i][m - j]
    return total


cdef inline void obey_law(Series* q, double ratio, int k, int m, Lanes flux) noexcept nogil:
    """q_t = -f_x turns the flux's coefficient of t^k x^m into q's of t^(k+1) x^(m-1)."""
    if m:
        q.of[k + 1][m - 1] = (-ratio * (m / (k + 1.0))) * flux


cdef inline int count_ends(int degree) noexcept nogil:
    return 2 if degree == 1 else MAX_ENDS


cdef inline Lanes at_end(int degree, const Series* q, int end) noexcept nogil:
    cdef double x = 0.5 if end % 2 else -0.5
    cdef double t = 0.5 if degree == 1 else 0.5 + (2 * (end // 2) - 1) * outer_node(2)
    cdef Lanes term, total = zero()
    cdef int k, m
    for m in range(degree, -1, -1):
        term = q.of[degree - m][m]
        for k in range(degree - m - 1, -1, -1):
            term = term * t + q.of[k][m]
        total = term if m == degree else total * x + term
    return total


cdef inline Lanes half_range(int degree, const Lanes* in_x) noexcept nogil:
    cdef Lanes total = zero()
    cdef int m
    for m in range(1, degree + 1):
        total += 0.5 * magnitude(in_x[m])
    return total


cdef inline void fit_scalar(
    int degree, Job job, const double* shares, double* in_x, double* probes
) noexcept nogil:
    """Each polynomial keeps only its share, if there are any. `probes` are where f' is wanted."""
    cdef Lanes jumps[2 * TERMS]
    cdef Lanes found[TERMS]
    cdef const double* cell
    cdef Py_ssize_t i, k
    for i from 0 <= i < lanes(job.n) by WIDTH:
        for k in range(2 * degree):
            cell = job.state + i + (k - degree) * job.step
            jumps[k] = load(cell + job.step) - load(cell)
        fit(degree, job.share, jumps, found)
        for k in range(degree + 1):
            if shares != NULL:
                found[k] *= load(shares + i)
            store(in_x + k * STRIP + i, found[k])
        for k in range(3):
            store(probes + k * STRIP + i,
                  load(job.state + i) + (k - 1.0) * half_range(degree, found))


cdef inline void expand_scalar(
    int degree, Job job, const double* in_x, const double* speeds
) noexcept nogil:
    """With d = u less its average and s = d / half_range, f is f(average) + d (a + b s + c s^2)."""
    cdef Series d, s, secant
    cdef Lanes a, b, c, scale, lower, upper, average
    cdef Lanes values[MAX_ENDS]
    cdef Mask is_good
    cdef Py_ssize_t i
    cdef int k, m, end
    for i from 0 <= i < job.n by WIDTH:
        for m in range(degree + 1):
            d.of[0][m] = load(in_x + m * STRIP + i)
        scale = half_range(degree, d.of[0])
        scale = pick(positive(scale), spread(1) / scale, zero())
        lower, a, upper = load(speeds + i), load(speeds + STRIP + i), load(speeds + 2 * STRIP + i)
        b, c = 0.25 * (upper - lower), (1.0 / 6) * ((upper + lower) - (a + a))
        for k in range(degree):
            for m in range(degree + 1 - k):
                s.of[k][m] = scale * d.of[k][m]
                secant.of[k][m] = b * s.of[k][m] + c * product(&s, &s, k, m)
                if k == m == 0:
                    secant.of[k][m] += a
                obey_law(&d, job.ratio, k, m, product(&secant, &d, k, m))
        average, is_good = load(job.state + i), positive(spread(1))
        for end in range(count_ends(degree)):
            values[end] = average + at_end(degree, &d, end)
            is_good &= less(magnitude(values[end]), spread(INFINITY))
        for end in range(count_ends(degree)):
            store(job.ends + end * job.ends_pitch + i, pick(is_good, values[end], average))


cdef inline void expand_gas(int degree, double gamma, Job job) noexcept nogil:
    cdef Basis bases[VECTORS]
    cdef Waves in_x[TERMS]
    cdef Series mass, momentum, energy
    cdef Vector average, term
    cdef Vector values[MAX_ENDS]
    cdef Mask is_good
    cdef Py_ssize_t i
    cdef int m, end
    for i from 0 <= i < job.n by WIDTH:
        bases[i // WIDTH] = basis_of(1, gamma, COLD, load_state(1, 0, job.state + i, job.pitch))
    for i from 0 <= i < job.n by WIDTH:
        # 1. The polynomials in x.
        average = load_state(1, 0, job.state + i, job.pitch)
        fit_waves(degree, gamma, bases[i // WIDTH], job, i, in_x)
        for m in range(degree + 1):
            term = from_waves(1, gamma, bases[i // WIDTH], in_x[m])
            mass.of[0][m], momentum.of[0][m], energy.of[0][m] = term.mass, term.normal, term.energy
        mass.of[0][0] += average.mass
        momentum.of[0][0] += average.normal
        energy.of[0][0] += average.energy
        # 2. The terms in t.
        obey_euler(degree, gamma, job.ratio, &mass, &momentum, &energy)
        # 3. The values on the faces.
        is_good = positive(mass.of[0][0])
        for end in range(count_ends(degree)):
            values[end] = average
            values[end].mass = at_end(degree, &mass, end)
            values[end].normal = at_end(degree, &momentum, end)
            values[end].energy = at_end(degree, &energy, end)
            is_good &= is_admissible(1, values[end])
        for end in range(count_ends(degree)):
            store_state(1, 0, either(is_good, values[end], average),
                        job.ends + 3 * end * job.ends_pitch + i, job.ends_pitch)


cdef inline void fit_waves(
    int degree, double gamma, Basis basis, Job job, Py_ssize_t lane, Waves* in_x
) noexcept nogil:
    cdef Waves jumps[2 * TERMS]
    cdef Lanes of_one[2 * TERMS]
    cdef Lanes found[TERMS]
    cdef int wave, k
    stencil_waves(1, 0, gamma, basis, job.state + lane - degree * job.step, job.pitch, job.step,
                  2 * degree, jumps)
    for wave in range(3):
        for k in range(2 * degree):
            of_one[k] = jumps[k].of[wave]
        fit(degree, job.share, of_one, found)
        for k in range(degree + 1):
            in_x[k].of[wave] = found[k]


cdef inline void obey_euler(
    int degree, double gamma, double ratio, Series* mass, Series* momentum, Series* energy
) noexcept nogil:
    """The fluxes are rho u, rho u^2 + p and (E + p) u."""
    cdef Series u, enthalpy
    cdef Lanes inertia, pressure, volume = spread(1) / mass.of[0][0]
    cdef int k, m
    for k in range(degree):
        for m in range(degree + 1 - k):
            u.of[k][m] = volume * (momentum.of[k][m] - other_terms(mass, &u, k, m))
            inertia = product(momentum, &u, k, m)
            pressure = (gamma - 1) * (energy.of[k][m] - 0.5 * inertia)
            enthalpy.of[k][m] = energy.of[k][m] + pressure
            obey_law(mass, ratio, k, m, momentum.of[k][m])
            obey_law(momentum, ratio, k, m, inertia + pressure)
            obey_law(energy, ratio, k, m, product(&enthalpy, &u, k, m))
