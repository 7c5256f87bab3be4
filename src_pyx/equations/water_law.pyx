"""The shallow-water equations. The bed may be dry.

The law's constant is gravity. The rows are the depth and its products with the velocities, and
then the height of the bed, if it has one.
"""

from libc.math cimport INFINITY, fabs, sqrt

from eno._compiled.any_law cimport range_of_speeds
from eno._compiled.law cimport DEFECTIVE, Law, left_row, right_row
from eno._compiled.strips cimport STRIP, In, Out, lanes, select, specialise
from eno._compiled.tiling cimport VOID
from eno._compiled.water cimport Water, bed_force, per_depth, thrust, water_of

cdef extern from *:
    const double DRY "1e-8"  # of a neighbour's depth
    const double FILM "3.0"  # second differences of the bed


cdef class ShallowWater(Law):
    def __init__(self, int dims, double gravity, bint has_bed=False):
        super().__init__(dims + 1, dims, 1, has_bed)
        self.has_bed = has_bed
        self.positive_rows[:] = [0, 0]
        self.constant, self.has_roe_mean, self.has_wet_dry_limiter = gravity, True, True

    cdef bint is_linear(self, int field) noexcept nogil:
        return self.dims == 2 and field == 1

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef const double* discharge = state + (1 + axis) * pitch
        cdef double u[STRIP]
        cdef double gravity = self.constant
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            u[i] = per_depth(discharge[i], state[i])
            out[i] = select(state[i] > 0, discharge[i], 0.0)
        for i in range(lanes(n)):
            out[(1 + axis) * out_pitch + i] = thrust(gravity, state[i], u[i])
        for i in range(lanes(n) if self.dims == 2 else 0):
            out[(2 - axis) * out_pitch + i] = u[i] * state[(2 - axis) * pitch + i]

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        cdef double* fastest = out + self.dims * out_pitch
        cdef double u[STRIP]
        cdef double gravity = self.constant
        cdef Py_ssize_t i
        cdef Water water
        for i in range(lanes(n)):
            water = water_of(gravity, state[i], state[(1 + axis) * pitch + i])
            out[i], u[i], fastest[i] = water.u - water.celerity, water.u, water.u + water.celerity
        for i in range(lanes(n) if self.dims == 2 else 0):
            out[out_pitch + i] = u[i]

    cdef void eigenvectors(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        """Amplitudes are depths. On a dry bed any basis will do, so it takes a unit celerity."""
        cdef int size = self.variables, last = size - 1, normal = 1 + axis, across = 2 - axis
        cdef double u[STRIP]
        cdef double c[STRIP]
        cdef double half[STRIP]  # 1 / (2 c)
        cdef double gravity = self.constant, v
        cdef Py_ssize_t i
        cdef Water water
        for i in range(lanes(n)):
            water = water_of(gravity, state[i], state[normal * pitch + i])
            u[i] = water.u
            # Beyond this Froude number the two waves are too nearly parallel to be told apart.
            c[i] = select(water.celerity > 0, max(water.celerity, fabs(water.u) / 16), 1.0)
            half[i] = 0.5 / c[i]
            out[DEFECTIVE * out_pitch + i] = select(c[i] == water.celerity, 0.0, 1.0)
        for i in range(lanes(n)):
            out[right_row(size, 0, 0) * out_pitch + i] = 1.0
            out[right_row(size, 0, last) * out_pitch + i] = 1.0
            out[right_row(size, normal, 0) * out_pitch + i] = u[i] - c[i]
            out[right_row(size, normal, last) * out_pitch + i] = u[i] + c[i]
        for i in range(lanes(n)):
            out[left_row(size, 0, 0) * out_pitch + i] = (c[i] + u[i]) * half[i]
            out[left_row(size, 0, normal) * out_pitch + i] = -half[i]
            out[left_row(size, last, 0) * out_pitch + i] = (c[i] - u[i]) * half[i]
            out[left_row(size, last, normal) * out_pitch + i] = half[i]
        for i in range(lanes(n) if self.dims == 2 else 0):
            v = per_depth(state[across * pitch + i], state[i])
            out[right_row(3, across, 0) * out_pitch + i] = v
            out[right_row(3, across, 1) * out_pitch + i] = c[i]
            out[right_row(3, across, 2) * out_pitch + i] = v
            out[left_row(3, 1, 0) * out_pitch + i] = -2 * half[i] * v
            out[left_row(3, 1, across) * out_pitch + i] = 2 * half[i]
        for i in range(lanes(n) if self.dims == 2 else 0):
            out[right_row(3, 0, 1) * out_pitch + i] = 0.0
            out[right_row(3, normal, 1) * out_pitch + i] = 0.0
            out[left_row(3, 1, normal) * out_pitch + i] = 0.0
        for i in range(lanes(n) if self.dims == 2 else 0):
            out[left_row(3, 0, across) * out_pitch + i] = 0.0
            out[left_row(3, 2, across) * out_pitch + i] = 0.0

    cdef void mean_state(self, In left, In right, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        specialise(self.dims, roe_mean, left, right, pitch, n, out)

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        range_of_speeds(self, axis, left, right, n, out)

    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        """The speeds if both waves were rarefactions, which holds at a dry front too."""
        cdef Py_ssize_t i, normal = (1 + axis) * STRIP
        cdef double gravity = self.constant, u, c
        cdef Water a, b
        for i in range(lanes(n)):
            a = water_of(gravity, left[i], left[normal + i])
            b = water_of(gravity, right[i], right[normal + i])
            u = 0.5 * (a.u + b.u) + (a.celerity - b.celerity)
            c = 0.5 * (a.celerity + b.celerity) + 0.25 * (a.u - b.u)
            out[i] = select(a.depth > 0, min(a.u - a.celerity, u - c), b.u - 2 * b.celerity)
            out[STRIP + i] = select(b.depth > 0, max(b.u + b.celerity, u + c), a.u + 2 * a.celerity)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        cdef const double* last = state + self.dims * pitch
        cdef Py_ssize_t i, count = 0
        cdef bint good
        for i in range(lanes(n)):
            good = (state[i] >= 0) & (state[i] + fabs(state[pitch + i]) + fabs(last[i]) < INFINITY)
            faults[i] = select(good, 0.0, 1.0)
            count += not good
        return count

    cdef void limit_wet_dry(
        self, In cells, Py_ssize_t pitch, int n, double* values, Py_ssize_t values_pitch
    ) noexcept nogil:
        """In a thin film a small error of discharge is a huge velocity, which stops the run."""
        specialise(self.dims, limit_wet_dry, self.rows, self.constant, cells, pitch, n, values,
                   values_pitch)

    cdef int find_shores(
        self, In cells, const unsigned char* marks, Py_ssize_t pitch, Py_ssize_t step, int radius,
        int n, Out flags,
    ) noexcept nogil:
        """A dry cell's surface is its bed, which says nothing of the water's. And a film that is
        thinner than the errors of the bed would be trapped behind them, and gather speed."""
        cdef const double* bed = cells + self.variables * pitch
        cdef Py_ssize_t i, count
        if radius == 2:
            count = find_shallows(2, cells, bed, step, n, flags)
        else:
            count = find_shallows(radius, cells, bed, step, n, flags)
        for i in range(n if count else 0):
            if flags[i]:
                flags[i] = (1 if is_shore(cells + i, bed + i, marks + i, step, 1)
                            else 2 * is_shore(cells + i, bed + i, marks + i, step, radius))
        return count

    cdef void face_source(
        self, In above, Py_ssize_t pitch, Py_ssize_t step, int n, Out out
    ) noexcept nogil:
        cdef const double* bed = above + self.variables * pitch
        cdef double gravity = self.constant
        cdef Py_ssize_t i
        for i in range(n):
            out[i] = bed_force(gravity, above[i - step], above[i], bed[i] - bed[i - step])

    cdef void pressure(self, In state, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        cdef double gravity = self.constant
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = thrust(gravity, state[i], 0.0)


cdef inline double bend_of(const double* bed, Py_ssize_t step) noexcept nogil:
    return fabs((bed[step] + bed[-step]) - 2 * bed[0])


cdef inline int find_shallows(
    int radius, const double* depth, const double* bed, Py_ssize_t step, int n, Out flags
) noexcept nogil:
    """Flag at least the wet cells that `is_shore` holds for."""
    cdef Py_ssize_t i, k, count = 0
    cdef double least
    cdef bint is_clear
    for i in range(lanes(n)):
        least = depth[i]
        for k in range(1, radius + 1):
            least = min(least, min(depth[i - k * step], depth[i + k * step]))
        is_clear = (depth[i] <= 0) | (least > DRY * depth[i] + FILM * bend_of(bed + i, step))
        flags[i] = select(is_clear, 0.0, 1.0)
        count += not is_clear
    return count


cdef inline bint is_shore(
    const double* depth, const double* bed, const unsigned char* marks, Py_ssize_t step, int radius
) noexcept nogil:
    """What a solid holds does not count."""
    cdef double bend = 0.0 if (marks[-step] | marks[step]) & VOID else bend_of(bed, step)
    cdef int k
    for k in range(-radius, radius + 1):
        if depth[k * step] <= DRY * depth[0] + FILM * bend and not marks[k * step] & VOID:
            return True
    return False


cdef inline void roe_mean(
    int dims, In left, In right, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, row
    cdef double a, b, depth, share
    for i in range(lanes(n)):
        a, b, depth = sqrt(left[i]), sqrt(right[i]), 0.5 * (left[i] + right[i])
        out[i], share = depth, per_depth(depth, a + b)
        a, b = per_depth(share, a), per_depth(share, b)
        for row in range(1, dims + 1):
            out[row * STRIP + i] = a * left[row * pitch + i] + b * right[row * pitch + i]


cdef inline void limit_wet_dry(
    int dims, int rows, double gravity, In cells, Py_ssize_t pitch, int n, Out values,
    Py_ssize_t values_pitch,
) noexcept nogil:
    cdef double wild[STRIP]
    cdef double ratio, slip, inverse
    cdef Py_ssize_t i, row, count = 0
    cdef bint tame
    for i in range(lanes(n)):
        tame, inverse = fabs(values[i] - cells[i]) < cells[i], 1 / cells[i]
        ratio = values[i] * inverse
        for row in range(1, dims + 1):  # the change of each velocity, times that ratio
            slip = (values[row * values_pitch + i] - ratio * cells[row * pitch + i]) * inverse
            tame &= slip * slip < gravity * values[i] * ratio
        wild[i] = select(tame, 0.0, 1.0)
        count += not tame
    for row in range(rows if count else 0):
        for i in range(lanes(n)):
            values[row * values_pitch + i] = select(
                wild[i] != 0, cells[row * pitch + i], values[row * values_pitch + i])
