"""The exact Riemann solver of shallow water. It branches, so it takes one face at a time."""

from libc.math cimport INFINITY, NAN, fabs, sqrt

from eno._compiled.arrays cimport readable, writable
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out
from eno._compiled.water cimport Water, carry_along, thrust, water_of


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
