"""The solvers that follow the Euler equations' wave curves: the exact one and Osher's.

They branch, so they take one face at a time. Each formula is written for the left wave; the right
wave is its mirror image, which makes the solvers symmetric to the last bit.
"""

from libc.math cimport INFINITY, NAN, expm1, fabs, log, pow, sqrt

from eno._compiled.arrays cimport readable, writable
from eno._compiled.gas cimport (
    Gas,
    Vector,
    conserved_of,
    flux_of,
    gas_of,
    load_state,
    minus,
    plus,
    store_state,
    times,
)
from eno._compiled.law cimport Law
from eno._compiled.solver cimport RiemannSolver
from eno._compiled.strips cimport STRIP, In, Out

cdef enum:
    MAX_ITERATIONS = 200

# Newton's method squares the error, so a step this small leaves only round-off.
cdef double TOLERANCE = 1e-8


cdef struct Side:
    Gas gas
    double sound


cdef struct Star:  # between the outer waves; the velocities differ only across a vacuum
    double pressure
    double left_u, right_u
    bint converged


cdef struct Curve:  # the velocity lost across the left wave, and its derivative by pressure
    double drop, slope


cdef inline double growth_of(double x, double exponent) noexcept nogil:
    """(1 + x)^exponent - 1, to round-off if `is_weak`: the binomial series is far quicker."""
    cdef double term = exponent * x, rest = 0.0
    cdef int k
    for k in range(1, 6):
        term *= (exponent - k) * (1.0 / (k + 1)) * x
        rest += term
    return exponent * x + rest


cdef inline bint is_weak(double x, double exponent) noexcept nogil:
    return fabs(x) * max(exponent, 1.0) < 2e-3


cdef inline double power(double ratio, double exponent) noexcept nogil:
    if is_weak(ratio - 1, exponent):
        return 1 + growth_of(ratio - 1, exponent)
    return pow(ratio, exponent)


cdef inline Side side_of(double gamma, Gas gas) noexcept nogil:
    return Side(gas, sqrt(gamma * gas.pressure / gas.density) if gas.density != 0 else 0.0)


cdef inline Side mirrored(Side side) noexcept nogil:
    side.gas.u = -side.gas.u
    return side


cdef inline Vector gas_flux(double gamma, Gas gas) noexcept nogil:
    return flux_of(conserved_of(3, gamma, gas), gas)


cdef inline Gas expanded(double gamma, Side side, double u, double sound) noexcept nogil:
    """The gas with the side's entropy and a given velocity and speed of sound."""
    cdef Gas gas = side.gas
    cdef double ratio = max(sound, 0.0) / side.sound
    cdef double thinning = power(ratio, 2 / (gamma - 1))
    gas.density *= thinning
    gas.pressure *= thinning * ratio * ratio
    gas.u = u
    return gas


cdef inline Curve wave_curve(double gamma, Side side, double pressure) noexcept nogil:
    cdef double offset, root, ratio, growth, rise = pressure - side.gas.pressure
    cdef double exponent = (gamma - 1) / (2 * gamma)
    if rise >= 0:
        offset = pressure + (gamma - 1) / (gamma + 1) * side.gas.pressure
        root = 1 / (sqrt(0.5 * (gamma + 1) * side.gas.density) * sqrt(offset))
        return Curve(rise * root, root * (1 - 0.5 * rise / offset))
    ratio = pressure / side.gas.pressure
    growth = (growth_of(ratio - 1, exponent) if is_weak(ratio - 1, exponent)
              else expm1(exponent * log(ratio)))
    return Curve(2 / (gamma - 1) * side.sound * growth,
                 side.sound * (1 + growth) / (gamma * pressure))


cdef struct Isentropic:  # the middle states if both waves were simple waves
    double left_u, right_u
    double left_sound, right_sound


cdef inline Isentropic simple_waves(
    double gamma, Side left, Side right, double sense
) noexcept nogil:
    """`sense` is 1 if the wave u - c is on the left, as in nature, and -1 if u + c is."""
    cdef Isentropic middle
    cdef double exponent = (gamma - 1) / (2 * gamma), stretch = sense * 2 / (gamma - 1)
    cdef double left_share = left.sound, right_share = right.sound, scale
    if left.gas.pressure < right.gas.pressure:
        right_share *= power(left.gas.pressure / right.gas.pressure, exponent)
    elif right.gas.pressure < left.gas.pressure:
        left_share *= power(right.gas.pressure / left.gas.pressure, exponent)
    scale = max((left.sound + right.sound) - (right.gas.u - left.gas.u) / stretch, 0.0) / (
        left_share + right_share
    )
    middle.left_sound, middle.right_sound = scale * left_share, scale * right_share
    middle.left_u = left.gas.u + stretch * (left.sound - middle.left_sound)
    middle.right_u = right.gas.u - stretch * (right.sound - middle.right_sound)
    if scale > 0:
        middle.left_u = middle.right_u = 0.5 * (middle.left_u + middle.right_u)
    return middle


cdef Star star_of(double gamma, Side left, Side right, int max_iterations) noexcept nogil:
    """Solve for the middle pressure.

    The sum of the wave curves rises and is concave, so from its second step on Newton's method
    climbs to the root and cannot overshoot.
    """
    cdef double lowest = min(left.gas.pressure, right.gas.pressure)
    cdef double parting = right.gas.u - left.gas.u, escape = 2 / (gamma - 1)
    cdef double pressure, step, u, left_edge, right_edge
    cdef Curve of_left, of_right
    cdef Isentropic middle

    left_edge, right_edge = left.gas.u + escape * left.sound, right.gas.u - escape * right.sound
    if left.gas.density == 0:
        return Star(0.0, right_edge, right_edge, True)
    if right.gas.density == 0:
        return Star(0.0, left_edge, left_edge, True)
    if left_edge <= right_edge:
        return Star(0.0, left_edge, right_edge, True)

    pressure = max(lowest, 0.5 * (left.gas.pressure + right.gas.pressure) - 0.125 * parting * (
        (left.gas.density + right.gas.density) * (left.sound + right.sound)
    ))
    for _ in range(max_iterations):
        of_left, of_right = wave_curve(gamma, left, pressure), wave_curve(gamma, right, pressure)
        step = -((of_left.drop + of_right.drop) + parting) / (of_left.slope + of_right.slope)
        if fabs(step) <= TOLERANCE * pressure:
            u = 0.5 * ((left.gas.u + right.gas.u) + (
                (of_right.drop + of_right.slope * step) - (of_left.drop + of_left.slope * step)
            ))
            return Star(pressure + step, u, u, True)
        if pressure == lowest and step < 0:  # two rarefactions, which have a closed form
            middle = simple_waves(gamma, left, right, 1)
            pressure = 0.5 * (expanded(gamma, left, 0, middle.left_sound).pressure
                              + expanded(gamma, right, 0, middle.right_sound).pressure)
            return Star(pressure, middle.left_u, middle.right_u, True)
        pressure = max(pressure + step, lowest)
    return Star(NAN, NAN, NAN, False)


cdef struct Wave:  # the left wave; a shock's head and tail coincide
    double head, tail
    Gas behind


cdef inline Wave left_wave(double gamma, Side side, double pressure, double u) noexcept nogil:
    cdef Gas behind = side.gas
    cdef double ratio, speed, sound, mix = (gamma - 1) / (gamma + 1)
    behind.u, behind.pressure = u, pressure
    if side.gas.density == 0:
        return Wave(u, u, behind)
    ratio = pressure / side.gas.pressure
    if ratio > 1:
        behind.density *= (ratio + mix) / (mix * ratio + 1)
        speed = side.gas.u - side.sound * sqrt(1 + (gamma + 1) / (2 * gamma) * (ratio - 1))
        return Wave(speed, speed, behind)
    behind.density *= power(ratio, 1 / gamma)
    sound = side.sound * ratio * (side.gas.density / behind.density) if behind.density else 0.0
    return Wave(side.gas.u - side.sound, u - sqrt(sound * side.sound), behind)


cdef inline Gas left_of_contact(
    double gamma, Side side, double pressure, double u, double speed
) noexcept nogil:
    cdef Wave wave
    cdef double sound
    if pressure <= side.gas.pressure and speed <= side.gas.u - side.sound:
        return side.gas
    wave = left_wave(gamma, side, pressure, u)
    if speed <= wave.head:
        return side.gas
    if speed >= wave.tail:
        return wave.behind
    sound = (2 * side.sound + (gamma - 1) * (side.gas.u - speed)) / (gamma + 1)
    return expanded(gamma, side, speed + sound, sound)


cdef inline Gas sample(double gamma, Side left, Side right, Star star, double speed) noexcept nogil:
    """The exact solution at x / t = speed."""
    cdef Gas gas = left.gas
    if speed <= star.left_u:
        return left_of_contact(gamma, left, star.pressure, star.left_u, speed)
    if speed >= star.right_u:
        gas = left_of_contact(gamma, mirrored(right), star.pressure, -star.right_u, -speed)
        gas.u = -gas.u
        return gas
    gas.density, gas.u, gas.pressure = 0.0, speed, 0.0
    return gas


cdef class WaveSolver(RiemannSolver):
    cdef bint solve(self, Side left, Side right, Vector* flux) noexcept nogil:
        """The flux between two different, admissible states. Return whether it was found."""
        return False

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef int i, dims = self.law.dims, failures = 0
        cdef Vector a, b, flux
        cdef Gas left_gas, right_gas
        cdef double gamma = self.law.constant
        for i in range(n):
            a = load_state(dims, axis, left + i, STRIP)
            b = load_state(dims, axis, right + i, STRIP)
            left_gas = gas_of(3, gamma, a, 1 / a.mass if a.mass else 0.0)
            right_gas = gas_of(3, gamma, b, 1 / b.mass if b.mass else 0.0)
            flux = flux_of(a, left_gas)
            if not (is_gas(left_gas) and is_gas(right_gas)):
                flux = times(NAN, flux)
            elif not same(a, b):
                failures += not self.solve(
                    side_of(gamma, left_gas), side_of(gamma, right_gas), &flux
                )
            store_state(dims, axis, flux, out + i, STRIP)
        return failures


cdef inline bint is_gas(Gas gas) noexcept nogil:
    """Positive and finite, or a vacuum."""
    if gas.density == 0:
        return gas.pressure == 0
    return 0 < gas.density < INFINITY and 0 < gas.pressure / gas.density < INFINITY


cdef inline bint same(Vector a, Vector b) noexcept nogil:
    return (a.mass == b.mass and a.normal == b.normal and a.energy == b.energy
            and a.tangential[0] == b.tangential[0] and a.tangential[1] == b.tangential[1])


cdef inline bint is_still(Gas gas, Gas side) noexcept nogil:
    return gas.density == side.density and gas.u == side.u and gas.pressure == side.pressure


cdef inline bint outruns(double gamma, Side left, Side right) noexcept nogil:
    """A quick proof that every wave moves right: a standing shock would be too strong."""
    cdef double excess = 2 / (gamma + 1) * (left.gas.u * left.gas.u - left.sound * left.sound)
    return (left.gas.u > left.sound and excess > left.gas.u * (left.gas.u - right.gas.u)
            and left.gas.pressure + left.gas.density * excess > right.gas.pressure)


cdef class Exact(WaveSolver):
    """Godunov's flux: that of the exact solution on the face."""

    cdef public int max_iterations

    def __cinit__(self):
        self.max_iterations, self.samples = MAX_ITERATIONS, True

    cdef void sample(
        self, In left, In right, Py_ssize_t pitch, double speed, int n, Out out,
        Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef double gamma = self.law.constant
        cdef Vector a, b
        cdef Side first, second
        cdef Gas gas
        cdef int i
        for i in range(n):
            a, b = load_state(1, 0, left + i, pitch), load_state(1, 0, right + i, pitch)
            first = side_of(gamma, gas_of(1, gamma, a, 1 / a.mass))
            second = side_of(gamma, gas_of(1, gamma, b, 1 / b.mass))
            if not same(a, b) and is_gas(first.gas) and is_gas(second.gas):
                gas = sample(gamma, first, second,
                             star_of(gamma, first, second, self.max_iterations), speed)
                if not is_still(gas, first.gas):  # which keeps its bits, as does the other side
                    a = b if is_still(gas, second.gas) else conserved_of(1, gamma, gas)
            store_state(1, 0, a, out + i, out_pitch)

    cdef bint solve(self, Side left, Side right, Vector* flux) noexcept nogil:
        cdef double gamma = self.law.constant
        cdef Star star
        cdef Gas gas
        if outruns(gamma, left, right):
            flux[0] = gas_flux(gamma, left.gas)
            return True
        if outruns(gamma, mirrored(right), mirrored(left)):
            flux[0] = gas_flux(gamma, right.gas)
            return True
        star = star_of(gamma, left, right, self.max_iterations)
        gas = sample(gamma, left, right, star, 0.0)
        if star.left_u == 0 == star.right_u:  # a contact at rest, which favours neither side
            gas.u, gas.pressure = 0.0, star.pressure
        flux[0] = gas_flux(gamma, gas)
        return star.converged


cdef inline double upwind(double speed) noexcept nogil:
    return 0.5 * (1 + (speed > 0) - (speed < 0))


cdef class Osher(WaveSolver):
    """Osher's integral of |A| along simple waves; `sense` is 1 for the P order, -1 for O."""

    cdef double sense

    def __init__(self, Law law, double sense):
        super().__init__(law)
        self.sense = sense

    cdef bint solve(self, Side left, Side right, Vector* flux) noexcept nogil:
        cdef Isentropic middle = simple_waves(self.law.constant, left, right, self.sense)
        cdef Vector from_right = self.half(mirrored(right), -middle.right_u, middle.right_sound)
        from_right.normal = -from_right.normal
        flux[0] = minus(self.half(left, middle.left_u, middle.left_sound), from_right)
        return True

    cdef Vector half(self, Side side, double u, double sound) noexcept nogil:
        """The left wave's share: the flux counts wherever the path's wave speed changes sign."""
        cdef double gamma = self.law.constant, sense = self.sense
        cdef double start = upwind(side.gas.u - sense * side.sound), end = upwind(u - sense * sound)
        cdef double sonic = (2 * side.sound + sense * (gamma - 1) * side.gas.u) / (gamma + 1)
        cdef Vector total = times(start, gas_flux(gamma, side.gas))
        if end != start:
            total = plus(total, times(
                end - start, gas_flux(gamma, expanded(gamma, side, sense * sonic, sonic))))
        if upwind(u) != end:
            total = plus(total, times(
                upwind(u) - end, gas_flux(gamma, expanded(gamma, side, u, sound))))
        return total


cdef class ExactSolution:
    """One Riemann problem. States are (density, normal velocity, pressure)."""

    cdef double gamma
    cdef Side left, right
    cdef Star star

    def __init__(self, double gamma, left, right):
        self.gamma = gamma
        self.left = side_of(gamma, Gas(left[0], left[1], [0.0, 0.0], left[2]))
        self.right = side_of(gamma, Gas(right[0], right[1], [0.0, 0.0], right[2]))
        self.star = star_of(gamma, self.left, self.right, MAX_ITERATIONS)

    def outer_waves(self):
        """For the left and then the right wave: its two edges' speeds and the state inside."""
        cdef Wave a = left_wave(self.gamma, self.left, self.star.pressure, self.star.left_u)
        cdef Wave b = left_wave(
            self.gamma, mirrored(self.right), self.star.pressure, -self.star.right_u
        )
        return (
            ((a.head, a.tail), (a.behind.density, a.behind.u, a.behind.pressure)),
            ((-b.tail, -b.head), (b.behind.density, -b.behind.u, b.behind.pressure)),
        )

    def sample(self, speeds, out):
        """Fill `out`, shaped (3, points), with the states at x / t = speeds."""
        cdef Py_ssize_t i, n = speeds.size
        cdef const double* at = readable(speeds, n)
        cdef double* states = writable(out, 3 * n)
        cdef Gas gas
        with nogil:
            for i in range(n):
                gas = sample(self.gamma, self.left, self.right, self.star, at[i])
                states[i], states[n + i], states[2 * n + i] = gas.density, gas.u, gas.pressure
