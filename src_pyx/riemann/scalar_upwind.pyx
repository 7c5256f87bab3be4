"""Upwind fluxes for any scalar law, convex or not."""

from libc.math cimport INFINITY, fabs

from eno._compiled.any_law cimport between, godunov_flux
from eno._compiled.arena cimport take
from eno._compiled.law cimport MAX_VARIABLES, Law
from eno._compiled.solver cimport EntropyFix, RiemannSolver, fixed_speed
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef class Godunov(RiemannSolver):
    """The flux of the exact solution."""

    def __cinit__(self):
        self.samples = True

    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        """The state whose f(u) - speed u is Godunov's flux: an end, or where f'(u) = speed."""
        cdef double best[STRIP]
        cdef double lower[STRIP]
        cdef double upper[STRIP]
        cdef double middle[STRIP]
        cdef double value[STRIP]
        cdef double other[STRIP]
        cdef double rooted[STRIP]
        cdef int i, piece, pieces = self.law.inflections[0].count + 1
        for i in range(lanes(n)):
            best[i], out[i] = INFINITY, left[i]
        self.try_states(left, left, right, speed, n, best, out)
        self.try_states(right, left, right, speed, n, best, out)
        for piece in range(pieces):  # on each of which f' is monotone
            for i in range(lanes(n)):
                lower[i], upper[i] = left[i], right[i]
                if piece:
                    lower[i] = max(lower[i], self.law.inflections[0].state[piece - 1])
                    upper[i] = max(upper[i], self.law.inflections[0].state[piece - 1])
                if piece < pieces - 1:
                    lower[i] = min(lower[i], self.law.inflections[0].state[piece])
                    upper[i] = min(upper[i], self.law.inflections[0].state[piece])
            self.law.wave_speeds(0, lower, STRIP, n, value, STRIP)
            self.law.wave_speeds(0, upper, STRIP, n, other, STRIP)
            for i in range(lanes(n)):
                rooted[i] = (value[i] < speed) & (speed < other[i])
            for _ in range(54):
                for i in range(lanes(n)):
                    middle[i] = select(rooted[i] != 0, 0.5 * (lower[i] + upper[i]), left[i])
                self.law.wave_speeds(0, middle, STRIP, n, value, STRIP)
                for i in range(lanes(n)):
                    lower[i] = select(value[i] < speed, middle[i], lower[i])
                    upper[i] = select(value[i] < speed, upper[i], middle[i])
            self.try_states(middle, left, right, speed, n, best, out)

    cdef void try_states(
        self, const double* states, const double* left, const double* right, double speed, int n,
        Out best, Out chosen,
    ) noexcept nogil:
        cdef double flux[STRIP]
        cdef double cost
        cdef int i
        self.law.flux(0, states, STRIP, n, flux, STRIP)
        for i in range(lanes(n)):
            cost = select(left[i] < right[i], 1.0, -1.0) * (flux[i] - speed * states[i])
            chosen[i] = select(cost < best[i], states[i], chosen[i])
            best[i] = min(best[i], cost)

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double* fluxes = take(scratch, self.spare)
        self.law.flux_pair(axis, left, right, n, fluxes, fluxes + STRIP)
        godunov_flux(self.law, axis, left, right, fluxes, fluxes + STRIP, n, out)
        return 0


cdef class EngquistOsher(RiemannSolver):
    """The mean flux, less half the variation of the flux from the left state to the right."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double* right_flux = take(scratch, self.spare)
        cdef double reached[STRIP]  # the flux so far, on the way up from the lesser state
        cdef double variation[STRIP]
        cdef double sonic_state, sonic_flux, turn
        cdef Py_ssize_t i, k
        self.law.flux_pair(axis, left, right, n, out, right_flux)
        for i in range(lanes(n)):
            reached[i] = select(left[i] < right[i], out[i], right_flux[i])
            variation[i] = 0.0
        for k in range(self.law.sonic_points[axis].count):
            sonic_state = self.law.sonic_points[axis].state[k]
            sonic_flux = self.law.sonic_points[axis].value[k]
            for i in range(lanes(n)):
                turn = select(between(sonic_state, left[i], right[i]), sonic_flux, reached[i])
                variation[i] += fabs(turn - reached[i])
                reached[i] = turn
        for i in range(lanes(n)):
            variation[i] += fabs(select(left[i] < right[i], right_flux[i], out[i]) - reached[i])
            out[i] = 0.5 * (
                (out[i] + right_flux[i]) - select(left[i] < right[i], variation[i], -variation[i])
            )
        return 0


cdef class Roe(RiemannSolver):
    """Upwinding by the speed of the jump (Casper 4.36)."""

    cdef EntropyFix fix
    cdef double floor

    def __init__(self, Law law, EntropyFix fix, double floor):
        super().__init__(law)
        self.fix = fix
        self.floor = floor

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double* right_flux = take(scratch, self.spare)
        cdef double left_speed[STRIP]
        cdef double right_speed[STRIP]
        cdef EntropyFix fix = self.fix
        cdef double jump, mean, speed, least = self.floor
        cdef Py_ssize_t i
        self.law.flux_pair(axis, left, right, n, out, right_flux)
        self.law.wave_speeds(axis, left, STRIP, n, left_speed, STRIP)
        self.law.wave_speeds(axis, right, STRIP, n, right_speed, STRIP)
        for i in range(lanes(n)):
            jump = right[i] - left[i]
            mean = (right_flux[i] - out[i]) / select(jump == 0, 1.0, jump)
            speed = fixed_speed(fix, left_speed[i], mean, right_speed[i], least,
                                max(fabs(left_speed[i]), fabs(right_speed[i])))
            out[i] = 0.5 * ((out[i] + right_flux[i]) - speed * jump)
        return 0


cdef class Donor(RiemannSolver):
    """Advection in a velocity field. With the velocity given, every upwind solver comes to this."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = aux[i] * select(aux[i] > 0, left[i], right[i])
        return 0


cdef class Advected(RiemannSolver):
    """The flux a f(u), from a solver for f. Where a is negative, the two sides change places."""

    cdef RiemannSolver solver

    def __init__(self, RiemannSolver solver not None):
        super().__init__(solver.law)
        self.solver, self.arena = solver, solver.arena

    def set_grid_speeds(self, speeds):
        self.solver.set_grid_speeds(speeds)

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef double upwind[MAX_VARIABLES * STRIP]
        cdef double downwind[MAX_VARIABLES * STRIP]
        cdef Py_ssize_t i, row, at
        for row in range(self.law.rows):
            for i in range(lanes(n)):
                at = row * STRIP + i
                upwind[at] = select(aux[i] > 0, left[at], right[at])
                downwind[at] = select(aux[i] > 0, right[at], left[at])
        cdef int failures = self.solver.flux(axis, upwind, downwind, aux, n, out, scratch)
        for i in range(lanes(n)):
            out[i] *= aux[i]
        return failures
