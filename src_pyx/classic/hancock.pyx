"""The MUSCL-Hancock scheme (van Leer 1984)."""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.gas cimport (
    Vector,
    either,
    flux_of,
    gas_of,
    is_admissible,
    load_state,
    minus,
    plus,
    store_state,
    times,
)
from eno._compiled.gas_waves cimport (
    COLD,
    Basis,
    Waves,
    basis_of,
    from_waves,
    stencil_waves,
    with_pressure_reflected,
)
from eno._compiled.lanes cimport WIDTH, opposite, rarely, some, spread
from eno._compiled.law cimport Variables
from eno._compiled.limiters cimport half_monotonised_central, limit
from eno._compiled.method cimport MC, Limiter
from eno._compiled.solver cimport Faces, RiemannSolver, solve_distinct
from eno._compiled.splitter cimport Cells, Splitter, Stencils, moved
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    VECTORS,
    Span,
    copy_rows,
    lanes,
    specialise,
    varying_lanes,
)


def fuse(Variables waves not None, Limiter limiter):
    """The class that takes the half step most quickly."""
    return GasHancock if waves.gamma and limiter == MC else Hancock


cdef class Hancock(Splitter):
    """Each cell's limited line moves on half a step by its own fluxes; then the Riemann flux.

    In place of a cell's flux and speeds it keeps the states on its lower and upper face.
    """

    cdef Variables waves
    cdef RiemannSolver solver
    cdef Limiter limiter
    cdef double parameter
    cdef double no_shocks[STRIP]
    cdef Piece faces, basis, jumps, slopes, fluxes, for_solver

    def __init__(self, Variables waves not None, RiemannSolver solver not None, Limiter limiter,
                 double parameter):
        self.law, self.waves, self.solver = solver.law, waves, solver
        self.radius, self.looks_around = 1, True
        self.limiter, self.parameter = limiter, parameter
        cdef Py_ssize_t rows = waves.count
        self.faces = reserve(&self.arena, 2 * rows * STRIP)
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)
        self.jumps = reserve(&self.arena, rows * STENCIL_PITCH)
        self.slopes = reserve(&self.arena, rows * POINTS_PITCH)
        self.fluxes = reserve(&self.arena, 2 * rows * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    cdef void evaluate(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef int first, count
        cdef Span span
        for first from 0 <= first < n by STRIP:
            count = min(STRIP, n - first)
            span = varying_lanes(self.law.variables, cells.state + first - cells.step, cells.pitch,
                                 cells.step, 2, count)
            if span.start < span.stop:
                self.half_step(axis, moved(cells, first + span.start), span.stop - span.start,
                               scratch)
            self.keep_averages(moved(cells, first), span.start)
            self.keep_averages(moved(cells, first + span.stop), count - span.stop)

    cdef inline void keep_averages(self, Cells cells, int n) noexcept nogil:
        copy_rows(self.law.variables, cells.state, cells.pitch, n, cells.flux, cells.pitch)
        copy_rows(self.law.variables, cells.state, cells.pitch, n, cells.speeds, cells.pitch)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Faces faces = Faces(cells.speeds - cells.step, cells.flux, cells.shocks, out,
                                 cells.pitch, out_pitch, axis, n)
        if cells.shocks == NULL:
            faces.aux = self.no_shocks
        solve_distinct(self.solver, faces, take(scratch, self.for_solver))

    cdef void half_step(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        """Find the states on the cells' faces. Where that fails, take their averages."""
        cdef const double* cell = cells.state
        cdef double* faces = take(scratch, self.faces)
        cdef Py_ssize_t row, i, at, rows = self.law.variables, block = rows * STRIP
        cdef double* basis = take(scratch, self.basis)
        cdef double* jumps = take(scratch, self.jumps)
        cdef double* slopes = take(scratch, self.slopes)
        cdef double* fluxes = take(scratch, self.fluxes)
        cdef double faults[STRIP]
        cdef double change, half_ratio = 0.5 * self.ratio
        self.waves.basis(axis, cell, cells.pitch, n, basis)
        self.waves.differences(axis, basis, cell - cells.step, cells.pitch, cells.step, 2, n, jumps)
        for row in range(rows):
            at = row * POINTS_PITCH
            limit(self.limiter, self.parameter, jumps + row * STENCIL_PITCH,
                  jumps + row * STENCIL_PITCH + STRIP, n, slopes + at)
            for i in range(at, at + lanes(n)):
                slopes[i], slopes[STRIP + i] = -0.5 * slopes[i], 0.5 * slopes[i]
        self.waves.restore(axis, basis, cell, cells.pitch, slopes, 2, n, faces, STRIP)
        for at in range(2 if self.law.has_wet_dry_limiter else 0):
            self.law.limit_wet_dry(cell, cells.pitch, n, faces + at * block, STRIP)
        self.law.flux_pair(axis, faces, faces + block, n, fluxes, fluxes + block)
        for row in range(rows):
            for at in range(row * STRIP, row * STRIP + lanes(n)):
                change = half_ratio * (fluxes[block + at] - fluxes[at])
                faces[at] -= change
                faces[block + at] -= change
        for at in range(2):
            if not self.law.check(faces + at * block, STRIP, n, faults):
                continue
            self.waves.mend(n, faces + at * block, STRIP)
            self.law.check(faces + at * block, STRIP, n, faults)
            for i in range(n):
                if faults[i]:
                    copy_rows(rows, cell + i, cells.pitch, 1, faces + at * block + i, STRIP)
        copy_rows(rows, faces, STRIP, n, cells.flux, cells.pitch)
        copy_rows(rows, faces + block, STRIP, n, cells.speeds, cells.pitch)


cdef class GasHancock(Hancock):
    """The half step fused, for a gas and the MC limiter."""

    cdef void half_step(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        specialise(self.law.dims, gas_half_step, axis, self.waves.gamma, self.waves.for_cold_gas,
                   0.5 * self.ratio, cells, n)


cdef inline void gas_half_step(
    int dims, int axis, double gamma, bint for_cold_gas, double half_ratio, Cells cells, int n
) noexcept nogil:
    cdef Basis bases[VECTORS]
    cdef Waves jumps[2]
    cdef Waves rise  # from the centre to the upper face
    cdef Vector own, lower, upper, change
    cdef Py_ssize_t i, wave
    for i from 0 <= i < n by WIDTH:
        bases[i // WIDTH] = basis_of(dims, gamma, COLD * for_cold_gas,
                                     load_state(dims, axis, cells.state + i, cells.pitch))
    for i from 0 <= i < n by WIDTH:
        stencil_waves(dims, axis, gamma, bases[i // WIDTH], cells.state + i - cells.step,
                      cells.pitch, cells.step, 2, jumps)
        for wave in range(dims + 2):
            rise.of[wave] = half_monotonised_central(jumps[0].of[wave], jumps[1].of[wave])
        change = from_waves(dims, gamma, bases[i // WIDTH], rise)
        own = load_state(dims, axis, cells.state + i, cells.pitch)
        lower, upper = minus(own, change), plus(own, change)
        change = times(spread(half_ratio),
                       minus(gas_flux(dims, gamma, upper), gas_flux(dims, gamma, lower)))
        lower, upper = minus(lower, change), minus(upper, change)
        if rarely(some(opposite(is_admissible(dims, lower) & is_admissible(dims, upper)))):
            lower = mended(dims, for_cold_gas, lower, own)
            upper = mended(dims, for_cold_gas, upper, own)
        store_state(dims, axis, lower, cells.flux + i, cells.pitch)
        store_state(dims, axis, upper, cells.speeds + i, cells.pitch)


cdef inline Vector mended(int dims, bint for_cold_gas, Vector value, Vector own) noexcept nogil:
    if for_cold_gas:
        value = with_pressure_reflected(dims, value)
    return either(is_admissible(dims, value), value, own)


cdef inline Vector gas_flux(int dims, double gamma, Vector q) noexcept nogil:
    return flux_of(q, gas_of(dims, gamma, q, spread(1) / q.mass))
