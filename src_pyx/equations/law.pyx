"""What the sweeps ask of an equation. Each equation overrides these methods with strip kernels."""

from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.strips cimport STRIP, copy_rows

import numpy as np


cdef class Law:
    """A conservation law in a given number of dimensions. States are conserved."""

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """The physical flux along an axis."""

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """The eigenvalues of the flux Jacobian, one row each, slowest first."""

    cdef void flux_and_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
    ) noexcept nogil:
        """Both of those, with the pitch of the state. A law may share their work."""
        self.flux(axis, state, pitch, n, flux, pitch)
        self.wave_speeds(axis, state, pitch, n, speeds, pitch)

    cdef bint is_linear(self, int field) noexcept nogil:
        """Whether a characteristic field is linearly degenerate, so that its jumps are contacts."""
        return False

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        """Two rows: the least and the greatest wave speed from one state to the other."""

    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        """Two rows: estimates of the first and last wave of the Riemann problem."""
        self.speed_range(axis, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        """Set `faults` to 1 where a state is not admissible, else to 0. Return their number."""
        return 0

    cdef void halt(self, int axis, bint fully, double* state) noexcept nogil:
        """Take away one lane's velocity into a wall: all, or what may be truncation error."""

    def evaluate(self, int axis, states):
        """The fluxes and the wave speeds of an array of states shaped (variables, points)."""
        cdef Py_ssize_t start = 0, points = states.shape[1], block = self.variables * STRIP
        cdef const double* source = readable(states, self.variables * points)
        results, memory = np.empty((2, self.variables, points)), aligned_zeros(3 * block)
        cdef double* out = writable(results, results.size)
        cdef double* strips = writable(memory, memory.size)
        cdef int n
        while start < points:
            n = min(STRIP, points - start)
            copy_rows(self.variables, source + start, points, n, strips, STRIP)
            self.flux_and_speeds(axis, strips, STRIP, n, strips + block, strips + 2 * block)
            copy_rows(2 * self.variables, strips + block, STRIP, n, out + start, points)
            start += n
        return results

    def fastest(self, int axis, states):
        """The largest |wave speed| of each of those states."""
        return np.abs(self.evaluate(axis, states)[1]).max(axis=0)


cdef class Variables:
    """The fields in which a state is reconstructed."""

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil:
        """Work out, in up to BASIS_ROWS rows, what the other two methods need of each cell."""

    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil:
        """`basis`, and the wave speeds, at Roe's mean. Only variables with units have it."""

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        """The fields of `count` successive differences between cells `step` apart.

        Each difference is a row of `out`, and each field's rows begin STENCIL_PITCH apart.
        """

    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int reach, int n, Out out,
    ) noexcept nogil:
        """`Metric.straighten` and `differences` in one pass: a short cut, if `straightens`."""

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        """For each point, the state whose fields differ from the cell's by `deviations`.

        Each point is a row of `deviations`, and each field's rows begin POINTS_PITCH apart. Return
        True only if every state is known to be admissible, which saves a pass to check them.
        """
        return False
