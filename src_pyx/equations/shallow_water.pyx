"""The shallow-water equations and their Riemann solvers. The bed may be dry.

The law's constant is gravity. The rows are the depth and its products with the velocities.
"""

from libc.math cimport INFINITY, NAN, fabs, sqrt

from eno._compiled.any_law cimport range_of_speeds
from eno._compiled.arrays cimport readable, writable
from eno._compiled.law cimport DEFECTIVE, Law, left_row, right_row
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out, lanes, select


cdef struct Water:  # seen along one axis
    double depth, u, celerity


cdef inline double per_depth(double amount, double depth) noexcept nogil:
    return select(depth > 0, amount / depth, 0.0)


cdef inline Water water_of(double gravity, double depth, double discharge) noexcept nogil:
    return Water(depth, per_depth(discharge, depth), sqrt(gravity * depth))


cdef inline double thrust(double gravity, double depth, double u) noexcept nogil:
    return depth * (u * u + 0.5 * gravity * depth)


cdef class ShallowWater(Law):
    def __init__(self, int dims, double gravity):
        super().__init__(dims + 1, dims, 1)
        self.constant, self.has_roe_mean, self.confines = gravity, True, True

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
        cdef Py_ssize_t i, row
        cdef Water water
        for row in range(left_row(size, size, 0)):
            for i in range(lanes(n)):
                out[row * out_pitch + i] = 0.0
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

    cdef void mean_state(self, In left, In right, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        cdef Py_ssize_t i, row
        cdef double a, b
        for i in range(lanes(n)):
            out[i] = 0.5 * (left[i] + right[i])
        for row in range(1, self.variables):
            for i in range(lanes(n)):
                a, b = sqrt(left[i]), sqrt(right[i])
                out[row * STRIP + i] = out[i] * per_depth(
                    per_depth(left[row * pitch + i], a) + per_depth(right[row * pitch + i], b),
                    a + b,
                )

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

    cdef void confine(
        self, In cells, Py_ssize_t pitch, int n, double* values, Py_ssize_t values_pitch
    ) noexcept nogil:
        """In a thin film a small error of discharge is a huge velocity, which stops the run."""
        cdef double wild[STRIP]
        cdef double gravity = self.constant, slip
        cdef Py_ssize_t i, row
        for i in range(lanes(n)):
            wild[i] = select(fabs(values[i] - cells[i]) < cells[i], 0.0, 1.0)
        for row in range(1, self.variables):
            for i in range(lanes(n)):
                slip = (values[row * values_pitch + i] / values[i]
                        - cells[row * pitch + i] / cells[i])
                wild[i] = select(slip * slip < gravity * cells[i], wild[i], 1.0)
        for row in range(self.variables):
            for i in range(lanes(n)):
                values[row * values_pitch + i] = select(
                    wild[i] != 0, cells[row * pitch + i], values[row * values_pitch + i])


cdef class HLLC(RiemannSolver):
    """HLL for the depth and the normal flow; the water carries its tangential velocity along."""

    cdef RiemannSolver hll

    def __init__(self, RiemannSolver hll not None):
        super().__init__(hll.law)
        self.hll = hll

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        self.hll.flux(axis, left, right, aux, n, out, scratch)
        if self.law.dims == 2:
            carry_along(axis, left, right, out, n, out + (2 - axis) * STRIP)
        return 0


cdef inline void carry_along(int axis, In left, In right, In mass, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i, across = (2 - axis) * STRIP
    for i in range(lanes(n)):
        out[i] = mass[i] * per_depth(select(mass[i] > 0, left[across + i], right[across + i]),
                                     select(mass[i] > 0, left[i], right[i]))


cdef struct Middle:  # between the two waves; the velocities differ only across a dry gap
    double depth, left_u, right_u


cdef struct Curve:  # the velocity lost across the left wave, and its derivative by depth
    double drop, slope


cdef inline Curve wave_curve(double gravity, Water side, double depth) noexcept nogil:
    cdef double root, celerity = sqrt(gravity * depth)
    if depth <= side.depth:
        return Curve(2 * (celerity - side.celerity), gravity / celerity)
    root = sqrt(0.5 * gravity * (1 + side.depth / depth)) / sqrt(side.depth)
    return Curve((depth - side.depth) * root,
                 root - 0.25 * gravity * (1 - side.depth / depth) / (root * depth))


cdef Middle middle_of(double gravity, Water left, Water right) noexcept nogil:
    """Newton's method on a rising, concave curve: from below the root it cannot overshoot."""
    cdef double left_edge = left.u + 2 * left.celerity, right_edge = right.u - 2 * right.celerity
    cdef double step, u, least = min(left.depth, right.depth)
    cdef double depth = (left_edge - right_edge) * (left_edge - right_edge) / (16 * gravity)
    cdef Curve a, b
    if left.depth == 0:
        return Middle(0.0, right_edge, right_edge)
    if right.depth == 0:
        return Middle(0.0, left_edge, left_edge)
    if left_edge <= right_edge:
        return Middle(0.0, left_edge, right_edge)
    if depth <= least:  # two rarefactions
        return Middle(depth, 0.5 * (left_edge + right_edge), 0.5 * (left_edge + right_edge))
    for _ in range(200):
        a, b = wave_curve(gravity, left, depth), wave_curve(gravity, right, depth)
        step = -((a.drop + b.drop) + (right.u - left.u)) / (a.slope + b.slope)
        if fabs(step) <= 1e-8 * depth:  # which leaves an error of its square
            u = 0.5 * ((left.u + right.u) + ((b.drop + b.slope * step) - (a.drop + a.slope * step)))
            return Middle(depth + step, u, u)
        depth = max(depth + step, least)
    return Middle(NAN, NAN, NAN)


cdef struct Edges:  # of the left wave
    double head, tail


cdef inline Edges left_wave(double gravity, Water side, double depth, double u) noexcept nogil:
    cdef double speed
    if side.depth == 0:
        return Edges(u, u)
    if depth <= side.depth:
        return Edges(side.u - side.celerity, u - sqrt(gravity * depth))
    speed = side.u - sqrt(0.5 * gravity * (depth + side.depth)) * sqrt(depth / side.depth)
    return Edges(speed, speed)


cdef inline Water mirrored(Water water) noexcept nogil:
    return Water(water.depth, -water.u, water.celerity)


cdef inline Water left_of_middle(
    double gravity, Water side, double depth, double u, double speed
) noexcept nogil:
    cdef Edges wave = left_wave(gravity, side, depth, u)
    cdef double celerity = (side.u + 2 * side.celerity - speed) / 3
    if speed <= wave.head:
        return side
    if speed >= wave.tail:
        return Water(depth, u, 0.0)
    return Water(celerity * celerity / gravity, speed + celerity, celerity)


cdef inline Water sample(
    double gravity, Water left, Water right, Middle middle, double speed
) noexcept nogil:
    if speed <= middle.left_u:
        return left_of_middle(gravity, left, middle.depth, middle.left_u, speed)
    if speed >= middle.right_u:
        return mirrored(
            left_of_middle(gravity, mirrored(right), middle.depth, -middle.right_u, -speed))
    return Water(middle.depth, 0.0, 0.0)


cdef class Exact(RiemannSolver):
    def __cinit__(self):
        self.samples = True

    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef double gravity = self.law.constant
        cdef Water a, b
        cdef int i
        for i in range(n):
            out[i], out[out_pitch + i] = left[i], left[pitch + i]
            if left[i] != right[i] or left[pitch + i] != right[pitch + i]:
                a = water_of(gravity, left[i], left[pitch + i])
                b = water_of(gravity, right[i], right[pitch + i])
                a = sample(gravity, a, b, middle_of(gravity, a, b), speed)
                out[i], out[out_pitch + i] = a.depth, a.depth * a.u

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Py_ssize_t i, normal = (1 + axis) * STRIP
        cdef double gravity = self.law.constant
        cdef Water a, b
        for i in range(n):
            a = water_of(gravity, left[i], left[normal + i])
            b = water_of(gravity, right[i], right[normal + i])
            if not fabs(a.u) + fabs(b.u) + a.celerity + b.celerity < INFINITY:
                a.depth = NAN
            elif a.depth != b.depth or a.u != b.u:
                a = sample(gravity, a, b, middle_of(gravity, a, b), 0.0)
            out[i], out[normal + i] = a.depth * a.u, thrust(gravity, a.depth, a.u)
        if self.law.dims == 2:
            carry_along(axis, left, right, out, n, out + (2 - axis) * STRIP)
        return 0


cdef class ExactSolution:
    """One Riemann problem. States are (depth, normal velocity)."""

    cdef double gravity
    cdef Water left, right
    cdef Middle middle

    def __init__(self, double gravity, left, right):
        self.gravity = gravity
        self.left = Water(left[0], left[1], sqrt(gravity * left[0]))
        self.right = Water(right[0], right[1], sqrt(gravity * right[0]))
        self.middle = middle_of(gravity, self.left, self.right)

    def outer_waves(self):
        """For the left and then the right wave: its two edges' speeds and the state inside."""
        cdef Middle middle = self.middle
        cdef Edges a = left_wave(self.gravity, self.left, middle.depth, middle.left_u)
        cdef Edges b = left_wave(self.gravity, mirrored(self.right), middle.depth, -middle.right_u)
        return (((a.head, a.tail), (middle.depth, middle.left_u)),
                ((-b.tail, -b.head), (middle.depth, middle.right_u)))

    def sample(self, speeds, out):
        """Fill `out`, shaped (2, points), with the states at x / t = speeds."""
        cdef Py_ssize_t i, n = speeds.size
        cdef const double* at = readable(speeds, n)
        cdef double* states = writable(out, 2 * n)
        cdef Water water
        for i in range(n):
            water = sample(self.gravity, self.left, self.right, self.middle, at[i])
            states[i], states[n + i] = water.depth, water.u
