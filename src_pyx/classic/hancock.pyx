"""The MUSCL-Hancock scheme (van Leer 1984)."""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.law cimport Variables
from eno._compiled.limiters cimport limit
from eno._compiled.method cimport Limiter
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.splitter cimport Splitter, Stencils
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, copy_rows, fill_rows, lanes


cdef class Hancock(Splitter):
    """Each cell's limited line moves on half a step by its own fluxes; then the Riemann flux."""

    cdef Variables waves
    cdef RiemannSolver solver
    cdef Limiter limiter
    cdef double parameter
    cdef Piece below, above, shocks, basis, jumps, slopes, fluxes, for_solver

    def __init__(self, Variables waves not None, RiemannSolver solver not None, Limiter limiter,
                 double parameter):
        self.law, self.waves, self.solver, self.radius = solver.law, waves, solver, 1
        self.limiter, self.parameter = limiter, parameter
        cdef Py_ssize_t rows = waves.count
        self.below = reserve(&self.arena, 2 * rows * STRIP)
        self.above = reserve(&self.arena, 2 * rows * STRIP)
        self.shocks = reserve(&self.arena, STRIP)
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)
        self.jumps = reserve(&self.arena, rows * STENCIL_PITCH)
        self.slopes = reserve(&self.arena, rows * POINTS_PITCH)
        self.fluxes = reserve(&self.arena, 2 * rows * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    cdef void evaluate(
        self, int axis, const double* state, Py_ssize_t pitch, int n, double* flux, double* speeds
    ) noexcept nogil:
        """It reads only the states."""

    cdef void split_constant(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        """Its flux rounds differently from the cells' own, so one face is worked out in full."""
        cdef double* flux = take(scratch, self.shocks)
        cdef int row
        if cells.step != 1:  # the lanes may still differ
            self.split(axis, cells, n, adjoint, out, out_pitch, scratch)
            return
        self.split(axis, cells, 1, adjoint, out, out_pitch, scratch)
        for row in range(self.law.variables):
            flux[row] = out[row * out_pitch]
        fill_rows(self.law.variables, flux, n, out, out_pitch)

    cdef void split(
        self, int axis, Stencils cells, int n, bint adjoint, double* out, Py_ssize_t out_pitch,
        double* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t i, rows = self.law.variables, block = rows * STRIP
        cdef double* below = take(scratch, self.below)  # the two faces of the cells below
        cdef double* right = take(scratch, self.above)
        cdef double* shocks = take(scratch, self.shocks)
        cdef double* left = below + block
        cdef double* upper = right + block
        self.half_step(axis, cells.state, cells, n, right, scratch)
        self.half_step(axis, cells.state - cells.step, cells, min(cells.step, n), below, scratch)
        if cells.step < n:  # the strip itself has the rest of the cells below
            copy_rows(rows, upper, STRIP, lanes(n) - cells.step, left + cells.step, STRIP)
        for i in range(lanes(n)):
            shocks[i] = 0.0 if cells.shocks == NULL else cells.shocks[i]
        self.solver.flux(axis, left, right, shocks, n, upper, take(scratch, self.for_solver))
        copy_rows(rows, upper, STRIP, n, out, out_pitch)

    cdef void half_step(
        self, int axis, const double* cell, Stencils cells, int n, double* faces, double* scratch
    ) noexcept nogil:
        """The states on the cells' lower and then upper faces. Their averages, if that fails."""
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
