"""The splittings that are applied in each cell, before any difference is taken."""

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, writable
from eno._compiled.law cimport Law, Variables
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.splitter cimport Cells, CellSplitting
from eno._compiled.strips cimport POINTS_PITCH, STENCIL_PITCH, STRIP, copy_rows, fill_rows, lanes


cdef class LargestSpeed(CellSplitting):
    """f+ less f- in each cell: its largest wave speed times its state (Katzer and Osher's NFU)."""

    cdef Law law
    cdef const double* zeros
    cdef object memory

    def __init__(self, Law law not None):
        self.law, self.memory = law, aligned_zeros(law.variables * STRIP)
        self.zeros = writable(self.memory, self.memory.size)

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, last = (self.law.variables - 1) * cells.pitch
        for row in range(self.law.variables):
            for i in range(lanes(n)):
                cells.damped[row * cells.pitch + i] = cells.state[row * cells.pitch + i] * max(
                    -cells.speeds[i], cells.speeds[last + i]
                )


cdef class AbsoluteJacobian(LargestSpeed):
    """R |D| L times the state (NFA). For a gas that is Steger and Warming's splitting."""

    cdef Variables waves
    cdef Piece basis, pair, amplitudes, scaled

    def __init__(self, Law law, Variables waves not None):
        super().__init__(law)
        self.waves = waves
        self.basis = reserve(&self.arena, waves.basis_rows * STRIP)
        self.pair = reserve(&self.arena, 2 * law.variables * STRIP)
        self.amplitudes = reserve(&self.arena, law.variables * STENCIL_PITCH)
        self.scaled = reserve(&self.arena, law.variables * POINTS_PITCH)

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, rows = self.law.variables
        cdef double* basis = take(scratch, self.basis)
        cdef double* pair = take(scratch, self.pair)  # the state is its difference from zero
        cdef double* amplitudes = take(scratch, self.amplitudes)
        cdef double* scaled = take(scratch, self.scaled)
        cdef double speed
        copy_rows(rows, self.zeros, STRIP, lanes(n), pair, STRIP)
        copy_rows(rows, cells.state, cells.pitch, lanes(n), pair + rows * STRIP, STRIP)
        self.waves.basis(axis, cells.state, cells.pitch, n, basis)
        self.waves.differences(axis, basis, pair, STRIP, rows * STRIP, 1, n, amplitudes)
        for row in range(rows):
            for i in range(lanes(n)):
                speed = cells.speeds[row * cells.pitch + i]
                scaled[row * POINTS_PITCH + i] = (
                    max(speed, -speed) * amplitudes[row * STENCIL_PITCH + i]
                )
        self.waves.restore(axis, basis, self.zeros, STRIP, scaled, 1, n, cells.damped, cells.pitch)


cdef class SplitFlux(LargestSpeed):
    """From a solver of the form f+(left) + f-(right), against one fixed state: a gas's vacuum,
    or a scalar law's first sonic point."""

    cdef RiemannSolver solver
    cdef Piece states, fixed, upward, downward, for_solver

    def __init__(self, Law law, RiemannSolver solver not None):
        super().__init__(law)
        self.solver = solver
        self.states = reserve(&self.arena, law.variables * STRIP)
        self.fixed = reserve(&self.arena, law.variables * STRIP)
        self.upward = reserve(&self.arena, law.variables * STRIP)
        self.downward = reserve(&self.arena, law.variables * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    cdef void fill(self, int axis, Cells cells, int n, double* scratch) noexcept nogil:
        cdef Py_ssize_t row, i, rows = self.law.variables
        cdef double* states = take(scratch, self.states)
        cdef double* fixed = take(scratch, self.fixed)
        cdef double* upward = take(scratch, self.upward)
        cdef double* downward = take(scratch, self.downward)
        cdef double* for_solver = take(scratch, self.for_solver)
        copy_rows(rows, cells.state, cells.pitch, lanes(n), states, STRIP)
        copy_rows(rows, self.zeros, STRIP, lanes(n), fixed, STRIP)
        if self.law.sonic_points[axis].count:
            fill_rows(1, self.law.sonic_points[axis].state, n, fixed, STRIP)
        self.solver.flux(axis, states, fixed, self.zeros, n, upward, for_solver)
        self.solver.flux(axis, fixed, states, self.zeros, n, downward, for_solver)
        for row in range(rows):
            for i in range(lanes(n)):
                cells.damped[row * cells.pitch + i] = (
                    upward[row * STRIP + i] - downward[row * STRIP + i]
                )
