"""Any solver, in a medium whose coefficients may jump at the face.

The flux is continuous there but the state is not, so dissipation of the state would be wrong. Those
faces split the jump of the flux instead, into each side's own waves (Bale et al. 2002).
"""

from libc.math cimport INFINITY, fabs

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.elimination cimport gauss_jordan
from eno._compiled.law cimport DEFECTIVE, MAX_VARIABLES, left_row, right_row
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out, copy_rows, lanes

cdef double JUMP = 1e-3  # of a coefficient's size: less is truncation error, or does no harm
cdef double STILL = 1e-6  # of the fastest wave: a speed that is zero but for round-off


cdef class Interface(RiemannSolver):
    cdef RiemannSolver solver
    cdef Piece states, fluxes, speeds, bases, table, found, for_solver

    def __init__(self, RiemannSolver solver not None):
        super().__init__(solver.law)
        cdef int size = self.law.variables
        self.solver = solver
        self.states = reserve(&self.arena, 2 * self.law.rows * STRIP)
        self.fluxes = reserve(&self.arena, 2 * size * STRIP)
        self.speeds = reserve(&self.arena, 2 * size * STRIP)
        self.bases = reserve(&self.arena, 2 * left_row(size, size, 0) * STRIP)
        self.table = reserve(&self.arena, size * (size + 1) * STRIP)
        self.found = reserve(&self.arena, size * STRIP)
        self.for_solver = reserve(&self.arena, solver.arena.size)

    def set_grid_speeds(self, speeds):
        self.solver.set_grid_speeds(speeds)

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef int chosen[STRIP]
        cdef int i, k, side, count = 0, size = self.law.variables, rows = self.law.rows
        cdef int failures = self.solver.flux(axis, left, right, aux, n, out,
                                             take(scratch, self.for_solver))
        cdef double* states = take(scratch, self.states)
        cdef double* found = take(scratch, self.found)
        for i in range(n):
            for k in range(size, rows):
                if fabs(right[k * STRIP + i] - left[k * STRIP + i]) > JUMP * (
                        fabs(right[k * STRIP + i]) + fabs(left[k * STRIP + i])):
                    chosen[count], count = i, count + 1
                    break
        if not count:
            return failures
        for k in range(lanes(count)):
            i = chosen[min(k, count - 1)]
            copy_rows(rows, left + i, STRIP, 1, states + k, STRIP)
            copy_rows(rows, right + i, STRIP, 1, states + rows * STRIP + k, STRIP)
            copy_rows(size, out + i, STRIP, 1, found + k, STRIP)
        for side in range(2):
            self.law.flux_and_speeds(axis, states + side * rows * STRIP, STRIP, count,
                                     take(scratch, self.fluxes) + side * size * STRIP,
                                     take(scratch, self.speeds) + side * size * STRIP)
        if size == 1:
            self.supply_and_demand(axis, count, found, scratch)
        else:
            self.split_jump(axis, count, found, scratch)
        for k in range(count):
            copy_rows(size, found + k, STRIP, 1, out + chosen[k], STRIP)
        return failures

    cdef void split_jump(self, int axis, int n, double* out, double* scratch) noexcept nogil:
        """A face keeps its flux if a wave is sonic there, or the waves are no basis."""
        cdef int i, k, row, side, size = self.law.variables, block = left_row(size, size, 0) * STRIP
        cdef const double* fluxes = take(scratch, self.fluxes)
        cdef const double* speeds = take(scratch, self.speeds)
        cdef double* bases = take(scratch, self.bases)
        cdef double* table = take(scratch, self.table)
        cdef double senses[MAX_VARIABLES]
        cdef double waves[MAX_VARIABLES]
        cdef double total
        cdef bint usable
        for side in range(2):
            self.law.eigenvectors(axis, take(scratch, self.states) + side * self.law.rows * STRIP,
                                  STRIP, n, bases + side * block, STRIP)
        for i in range(lanes(n)):
            find_senses(size, speeds + min(i, n - 1), senses)
            for row in range(size):
                for k in range(size):
                    table[(row * (size + 1) + k) * STRIP + i] = bases[
                        (senses[k] > 0) * block + right_row(size, row, k) * STRIP + min(i, n - 1)]
                table[(row * (size + 1) + size) * STRIP + i] = (
                    fluxes[(size + row) * STRIP + i] - fluxes[row * STRIP + i])
        gauss_jordan(size, size + 1, n, table)
        for i in range(n):
            usable = find_senses(size, speeds + i, senses) and not (
                bases[DEFECTIVE * STRIP + i] or bases[block + DEFECTIVE * STRIP + i])
            for k in range(size):
                waves[k] = senses[k] * table[(k * (size + 1) + size) * STRIP + i]
                usable &= fabs(waves[k]) < INFINITY
            for row in range(size if usable else 0):
                total = 0.0
                for k in range(size):
                    total += waves[k] * bases[
                        (senses[k] > 0) * block + right_row(size, row, k) * STRIP + i]
                out[row * STRIP + i] = 0.5 * (
                    (fluxes[row * STRIP + i] + fluxes[(size + row) * STRIP + i]) - total)

    cdef void supply_and_demand(
        self, int axis, int n, double* out, double* scratch
    ) noexcept nogil:
        """Godunov's flux for a scalar law (Adimurthi, Jaffre and Gowda 2004): the upwind side's,
        but no more than the other side can carry away."""
        cdef double capacity[2][STRIP]
        cdef double bend[2][STRIP]
        cdef const double* states = take(scratch, self.states)
        cdef const double* fluxes = take(scratch, self.fluxes)
        cdef const double* speeds = take(scratch, self.speeds)
        cdef int i, side, block = self.law.rows * STRIP
        cdef double a, b
        for side in range(2):
            self.find_extrema(axis, states + side * block, states + (1 - side) * block,
                              speeds + side * STRIP, n, capacity[side], bend[side],
                              take(scratch, self.strips))
        for i in range(n):
            # A side whose waves leave the face offers its extremum, if it has one.
            a = fluxes[i] if speeds[i] >= 0 else capacity[0][i]
            b = fluxes[STRIP + i] if speeds[STRIP + i] <= 0 else capacity[1][i]
            side = speeds[STRIP + i] > 0
            if speeds[i] >= 0 and speeds[STRIP + i] <= 0:
                out[i] = min(a, b) if (bend[0][i] + bend[1][i] < 0 if bend[0][i] * bend[1][i] > 0
                                       else states[i] < states[block + i]) else max(a, b)
            elif bend[side][i] and (speeds[i] >= 0 or bend[0][i]):
                out[i] = min(a, b) if bend[side][i] < 0 else max(a, b)
            elif speeds[i] >= 0 or speeds[STRIP + i] <= 0:
                out[i] = a if speeds[i] >= 0 else b

    cdef void find_extrema(
        self, int axis, In states, In others, In speeds, int n, Out fluxes, Out bend,
        double* trial,
    ) noexcept nogil:
        """The flux at a nearby sonic point, by the secant method, and the sign of its curvature
        there. That is 0 if none is found."""
        cdef double before[STRIP]
        cdef double speed_before[STRIP]
        cdef double speed[STRIP]
        cdef double slope
        cdef int i, unsettled = n
        copy_rows(self.law.rows, states, STRIP, lanes(n), trial, STRIP)
        for i in range(n):
            before[i], speed_before[i], bend[i] = states[i], speeds[i], 0.0
            trial[i] += 1e-3 * (fabs(states[i]) + fabs(others[i]) or 1.0)
        for _ in range(12):
            self.law.wave_speeds(axis, trial, STRIP, n, speed, STRIP)
            unsettled = 0
            for i in range(n):
                slope = (speed[i] - speed_before[i]) / (trial[i] - before[i])
                if bend[i] or not fabs(speed[i] - speed_before[i]) > 1e-7 * fabs(speeds[i]):
                    continue
                if fabs(speed[i]) <= 1e-5 * max(fabs(speeds[i]), fabs(speed_before[i])):
                    bend[i] = 1.0 if slope > 0 else -1.0
                else:
                    before[i], speed_before[i] = trial[i], speed[i]
                    trial[i] -= speed[i] / slope
                    unsettled += 1
            if not unsettled:
                break
        self.law.flux(axis, trial, STRIP, n, fluxes, STRIP)


cdef inline bint find_senses(int size, const double* speeds, double* out) noexcept nogil:
    """Each wave's direction, from its speeds on both sides. Return whether those agree."""
    cdef double a, b, fastest = 0.0
    cdef bint agree = True
    cdef int k
    for k in range(2 * size):
        fastest = max(fastest, fabs(speeds[k * STRIP]))
    for k in range(size):
        a, b = speeds[k * STRIP], speeds[(size + k) * STRIP]
        out[k] = 0.0 if max(fabs(a), fabs(b)) <= STILL * fastest else 1.0 if a + b > 0 else -1.0
        agree &= out[k] == 0 or a * b > 0
    return agree
