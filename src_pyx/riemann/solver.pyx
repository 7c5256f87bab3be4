"""What the sweeps ask of a Riemann solver."""

from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.strips cimport STRIP, copy_rows


cdef class RiemannSolver:
    def __init__(self, Law law not None):
        self.law, self.pitch = law, STRIP
        self.scratch_size = (2 * law.variables + 2) * STRIP

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        """The flux between two strips of states. Return how many iterations failed to converge.

        A lane whose states are not admissible may get any flux, and is no failure. A solver
        that sets `senses_shocks` gets in `aux` the least speed for each face's dissipation. In a
        wind, `aux` is its velocity.
        """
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
        """`flux` on arrays shaped (variables, points)."""
        cdef int n, rows = self.law.variables, failures = 0
        cdef Py_ssize_t start = 0, points = out.shape[1], block = rows * STRIP
        cdef const double* left_states = readable(left, rows * points)
        cdef const double* right_states = readable(right, rows * points)
        cdef double* fluxes = writable(out, rows * points)
        memory = aligned_zeros(3 * block + STRIP + self.scratch_size)
        cdef double* strips = writable(memory, memory.size)
        with nogil:
            while start < points:
                n = min(STRIP, points - start)
                copy_rows(rows, left_states + start, points, n, strips, STRIP)
                copy_rows(rows, right_states + start, points, n, strips + block, STRIP)
                failures += self.flux(axis, strips, strips + block, strips + 3 * block, n,
                                      strips + 2 * block, strips + 3 * block + STRIP)
                copy_rows(rows, strips + 2 * block, STRIP, n, fluxes + start, points)
                start += n
        self.law.raise_errors()
        return failures
