"""What the sweeps ask of a Riemann solver."""

from eno._compiled.arena cimport reserve, take
from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.strips cimport STRIP, copy_rows, lanes


cdef class RiemannSolver:
    def __init__(self, Law law not None):
        self.law = law
        self.strips = reserve(&self.arena, 3 * law.rows * STRIP)
        self.spare = reserve(&self.arena, max(law.variables, 2) * STRIP)

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        """The flux between two strips of states. Return how many iterations failed to converge.

        A lane whose states are not admissible may get any flux, and is no failure. A solver
        that sets `senses_shocks` gets in `aux` the least speed for each face's dissipation. In a
        velocity field, `aux` is the velocity.
        """
        return 0

    cdef int flux_in_place(self, const Faces* faces, double* scratch) noexcept nogil:
        """`flux`, for rows any distance apart. A solver that can read those saves the copies."""
        cdef int failures, rows = self.law.rows, n = faces.n
        cdef double* left = take(scratch, self.strips)
        cdef double* right = left + rows * STRIP
        cdef double* out = right + rows * STRIP
        if faces.pitch == faces.out_pitch == STRIP:
            return self.flux(faces.axis, faces.left, faces.right, faces.aux, n, faces.out, scratch)
        copy_rows(rows, faces.left, faces.pitch, lanes(n), left, STRIP)
        copy_rows(rows, faces.right, faces.pitch, lanes(n), right, STRIP)
        failures = self.flux(faces.axis, left, right, faces.aux, n, out, scratch)
        copy_rows(self.law.variables, out, STRIP, n, faces.out, faces.out_pitch)
        return failures

    cdef int flux_and_source(
        self, const Faces* faces, const Neighbours* cells, double* scratch
    ) noexcept nogil:
        """`flux_in_place` over a bed, where the two cells get different fluxes of normal momentum.
        It gives their mean, and in one more row the upper cell's less the lower one's."""
        return 0

    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        """If it `samples`: the exact solution in 1D at x / t = speed."""

    def set_grid_speeds(self, speeds):
        """Learn dx / dt along each axis. Only the Lax-Friedrichs flux has a use for it."""
        for axis in range(self.law.dims):
            self.grid_speeds[axis] = speeds[axis]

    def apply(self, int axis, left, right, out):
        """`flux` on arrays shaped (variables, points). States have any auxiliary rows."""
        cdef int n, rows = self.law.rows, failures = 0
        cdef Py_ssize_t start = 0, points = out.shape[1], block = rows * STRIP
        cdef const double* left_states = readable(left, rows * points)
        cdef const double* right_states = readable(right, rows * points)
        cdef double* fluxes = writable(out, self.law.variables * points)
        cdef Arena arena = Arena(0)
        cdef Piece lower = reserve(&arena, block), upper = reserve(&arena, block)
        cdef Piece found = reserve(&arena, block), zeros = reserve(&arena, STRIP)
        cdef Piece for_flux = reserve(&arena, self.arena.size)
        memory = aligned_zeros(arena.size)
        cdef double* scratch = writable(memory, arena.size)
        with nogil:
            while start < points:
                n = min(STRIP, points - start)
                copy_rows(rows, left_states + start, points, n, take(scratch, lower), STRIP)
                copy_rows(rows, right_states + start, points, n, take(scratch, upper), STRIP)
                failures += self.flux(axis, take(scratch, lower), take(scratch, upper),
                                      take(scratch, zeros), n, take(scratch, found),
                                      take(scratch, for_flux))
                copy_rows(self.law.variables, take(scratch, found), STRIP, n, fluxes + start,
                          points)
                start += n
        self.law.raise_errors()
        return failures
