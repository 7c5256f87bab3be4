"""What the sweeps ask of an equation. Each equation overrides these methods with strip kernels."""

from libc.limits cimport INT_MAX

from eno._compiled.arena cimport Arena, Piece, reserve, take
from eno._compiled.arrays cimport aligned_zeros, readable, writable
from eno._compiled.strips cimport POINTS_PITCH, STRIP, copy_rows, fill_rows, lanes

import numpy as np

MOST_VARIABLES = MAX_VARIABLES

cdef enum:
    FLUX_AND_SPEEDS
    FAULTS
    EIGENVECTORS


cdef class Law:
    """A conservation law in a given number of dimensions. States are conserved."""

    def __init__(self, int variables, int dims, int momentum, int auxiliary=0):
        if not (0 < variables <= MAX_VARIABLES - auxiliary and 0 < dims <= 3) or (
            momentum >= 0 and momentum + dims > variables
        ):
            raise ValueError("the law does not fit the kernels")
        self.variables, self.dims, self.momentum, self.errors = variables, dims, momentum, []
        self.most_threads, self.lanes_per_call = INT_MAX, STRIP
        self.auxiliary, self.rows = auxiliary, variables + auxiliary
        self.positive_rows[:] = [-1, -1]

    def set_critical_points(self, int axis, sonic_points, inflections):
        """Each is a list of (state, value)."""
        self.sonic_points[axis] = critical_points_of(sonic_points)
        self.inflections[axis] = critical_points_of(inflections)

    def raise_errors(self):
        if self.errors:
            try:
                raise self.errors[0]
            finally:
                self.errors.clear()

    cdef void set_constant(self, double value) noexcept nogil:
        self.constant = value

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

    cdef bint top_speeds(self, In state, int n, Out out) noexcept nogil:
        """A row for each axis: the largest |wave speed|. Return False if it has no short cut."""
        return False

    cdef void flux_pair(
        self, int axis, In left, In right, int n, Out of_left, Out of_right
    ) noexcept nogil:
        self.flux(axis, left, STRIP, n, of_left, STRIP)
        self.flux(axis, right, STRIP, n, of_right, STRIP)

    cdef void expect(self, const Batch* batch) noexcept nogil:
        """Hear whose fluxes and wave speeds may be asked for, until the next call. NULL is none."""

    cdef void eigenvectors(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """The row DEFECTIVE and those of both matrices. A law with its own Variables needs none."""

    cdef void mean_state(self, In left, In right, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        """The state at which to linearise: Roe's, if the law `has_roe_mean`."""
        cdef Py_ssize_t row, i
        for row in range(self.rows):
            for i in range(lanes(n)):
                out[row * STRIP + i] = 0.5 * (left[row * pitch + i] + right[row * pitch + i])

    cdef void limit_wet_dry(
        self, In cells, Py_ssize_t pitch, int n, double* values, Py_ssize_t values_pitch
    ) noexcept nogil:
        """Where a point value strays, put its cell's average. See `has_wet_dry_limiter`."""

    cdef int find_shores(
        self, In cells, const unsigned char* marks, Py_ssize_t pitch, Py_ssize_t step, int radius,
        int n, Out flags,
    ) noexcept nogil:
        """If it `has_bed`: flag the wet cells that must lower their order, with that order. Return
        0 if none do."""
        return 0

    cdef void face_source(
        self, In above, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
    ) noexcept nogil:
        """If it `has_bed`: its push between each cell's centre and that of the cell below."""

    cdef void pressure(self, In state, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        """The flux of normal momentum that is the same in every direction. This is right for a
        linear law, whose flux has no other part."""
        cdef double flux[MAX_VARIABLES * STRIP]
        self.flux(0, state, pitch, n, flux, STRIP)
        copy_rows(1, flux + self.momentum * STRIP, STRIP, lanes(n), out, STRIP)

    cdef bint is_linear(self, int field) noexcept nogil:
        """Whether a characteristic field is linearly degenerate, so that its jumps are contacts."""
        return False

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        """Two rows: the least and the greatest wave speed from one state to the other."""

    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        """Two rows: estimates of the first and last wave of the Riemann problem."""
        self.speed_range(axis, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        """Set `faults` to 1 where a state is not admissible, else to 0. Return 0 if all are."""
        return 0

    cdef void check_waves(
        self, int axis, In state, int n, Out faults, double* speeds
    ) noexcept nogil:
        """`check`, which also faults a state that has no wave speeds. `speeds` is room for them."""
        self.check(state, STRIP, n, faults)

    cdef int check_speeds(self, In speeds, int n, Out faults) noexcept nogil:
        """Count the admissible states whose speeds are not finite. If any is, set `faults`."""
        return 0

    cdef void shock_variable(
        self, int axis, In state, In flux, Py_ssize_t pitch, int n, Out out
    ) noexcept nogil:
        """One row that jumps at a shock, to switch an artificial dissipation on."""
        copy_rows(1, state, pitch, lanes(n), out, STRIP)

    cdef void remove_normal_velocity(
        self, int axis, double* state, Py_ssize_t pitch
    ) noexcept nogil:
        """Take away one lane's velocity into a wall."""
        if self.momentum >= 0:
            state[(self.momentum + axis) * pitch] = 0.0

    def evaluate(self, int axis, states):
        """The fluxes and the wave speeds of an array of states shaped (variables, points)."""
        return by_strips(self, FLUX_AND_SPEEDS, axis, states, 2 * self.variables).reshape(
            2, self.variables, states.shape[1])

    def faults(self, states):
        """1 for each of those states that is not admissible, else 0."""
        return by_strips(self, FAULTS, 0, states, 1)[0]

    def left_eigenvectors(self, int axis, states):
        """Shaped (waves, variables, points)."""
        cdef int size = self.variables
        rows = by_strips(self, EIGENVECTORS, axis, states, left_row(size, size, 0))
        return rows[left_row(size, 0, 0):].reshape(size, size, -1)

    def fastest(self, int axis, states):
        """The largest |wave speed| of each of those states."""
        return np.abs(self.evaluate(axis, states)[1]).max(axis=0)


cdef by_strips(Law law, int kernel, int axis, states, int rows):
    cdef Py_ssize_t start = 0, points = states.shape[1], block = law.variables * STRIP
    states = states[:law.rows]  # without any tracers
    cdef const double* source = readable(states, law.rows * points)
    cdef Arena arena = Arena(0)
    cdef Piece given = reserve(&arena, law.rows * STRIP), found = reserve(&arena, rows * STRIP)
    results, memory = np.empty((rows, points)), aligned_zeros(arena.size)
    cdef double* out = writable(results, results.size)
    cdef double* strip = take(writable(memory, arena.size), given)
    cdef double* values = take(writable(memory, arena.size), found)
    cdef int n
    while start < points:
        n = min(STRIP, points - start)
        copy_rows(law.rows, source + start, points, n, strip, STRIP)
        if kernel == FLUX_AND_SPEEDS:
            law.flux_and_speeds(axis, strip, STRIP, n, values, values + block)
        elif kernel == FAULTS:
            law.check(strip, STRIP, n, values)
        else:
            law.eigenvectors(axis, strip, STRIP, n, values, STRIP)
        copy_rows(rows, values, STRIP, n, out + start, points)
        start += n
    law.raise_errors()
    return results


cdef CriticalPoints critical_points_of(points) except *:
    cdef CriticalPoints critical
    if len(points) > MAX_CRITICAL_POINTS:
        raise ValueError(f"the flux or its derivative has more than {MAX_CRITICAL_POINTS} extrema")
    critical.count = len(points)
    for k, (state, value) in enumerate(points):
        critical.state[k], critical.value[k] = state, value
    return critical


cdef class Variables:
    """The fields in which a state is reconstructed."""

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil:
        """Work out, in `basis_rows` rows, what the other two methods need of each cell."""

    cdef void all_bases(
        self, int axis, In cells, Py_ssize_t pitch, int n, Out bases
    ) noexcept nogil:
        """If it `is_batched`: `basis` for any number of lanes, with the pitch of the cells."""

    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil:
        """`basis`, and the wave speeds, at Roe's mean. Only a basis of waves has it."""

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        """The fields of `count` successive differences between cells `step` apart.

        Each difference is a row of `out`, and each field's rows begin STENCIL_PITCH apart.
        """

    cdef void flux_differences(
        self, int axis, In basis, In first, In states, Py_ssize_t pitch, Py_ssize_t step, int count,
        int n, Out out,
    ) noexcept nogil:
        """`differences` of the fluxes of these states, less any source between their cells."""
        self.differences(axis, basis, first, pitch, step, count, n, out)

    cdef void restore_flux(
        self, int axis, In basis, In fluxes, In deviations, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """`restore`, for a strip of fluxes and one point."""
        self.restore(axis, basis, fluxes, STRIP, deviations, 1, n, out, out_pitch)

    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int radius, int n, Out out,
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

    cdef void mend(self, int n, double* values, Py_ssize_t pitch) noexcept nogil:
        """Make those reconstructed states admissible that miss by no more than truncation error."""

    def right_vectors(self, int axis, states):
        """What a unit of each field adds to each of some states, shaped (fields, rows, points)."""
        cdef Py_ssize_t start, field, rows = self.count, points = states.shape[1]
        cdef const double* source = readable(states, rows * points)
        memory = aligned_zeros((3 * rows + self.basis_rows) * STRIP + rows * POINTS_PITCH)
        result = np.empty((rows, rows, points))
        cdef double* out = writable(result, result.size)
        cdef double* cells = writable(memory, memory.size)
        cdef double* zeros = cells + rows * STRIP
        cdef double* values = zeros + rows * STRIP
        cdef double* units = values + rows * STRIP
        cdef double* basis = units + rows * POINTS_PITCH
        cdef double[2] unit = [1, 0]
        cdef int n
        for start from 0 <= start < points by STRIP:
            n = min(STRIP, points - start)
            copy_rows(rows, source + start, points, n, cells, STRIP)
            self.basis(axis, cells, STRIP, n, basis)
            for field in range(rows):
                fill_rows(1, &unit[0], n, units + field * POINTS_PITCH, STRIP)
                self.restore(axis, basis, zeros, STRIP, units, 1, n, values, STRIP)
                fill_rows(1, &unit[1], n, units + field * POINTS_PITCH, STRIP)
                copy_rows(rows, values, STRIP, n, out + field * rows * points + start, points)
        return result
