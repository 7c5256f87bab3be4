"""The Euler equations of an ideal gas, in one, two or three dimensions."""

from libc.math cimport INFINITY, sqrt

from eno._compiled.any_law cimport range_of_speeds
from eno._compiled.frames cimport COSINE, SINE, SIZE, WEIGHT, Frames, turn_vector, weigh
from eno._compiled.gas cimport (
    Fan,
    Gas,
    Mean,
    Vector,
    combine,
    conserved_of,
    dot,
    einfeldt_fan,
    face_of,
    flux_of,
    gas_of,
    load,
    load_face,
    momentum_squared,
    store,
    sum_of_waves,
)
from eno._compiled.law cimport SOUND, UNIT, Law, Variables
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    In,
    Out,
    lanes,
    select,
    specialise,
    specialise_count,
)

cdef enum:  # the rest of a characteristic basis
    SLOWNESS = 2  # 1 / sound
    VELOCITY = 3  # normal, then tangential

# A gas is cold where its speed of sound, squared, is under this share of its own speed's: above
# Mach 10. The exact waves are then nearly parallel, and would magnify every error.
cdef double COLD = 0.01


cdef class Euler(Law):
    """Its constant is gamma."""

    def __init__(self, int dims, double gamma):
        super().__init__(dims + 2, dims, 1)
        self.constant = gamma

    cdef void flux(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        specialise(self.dims, flux, axis, self.constant, state, pitch, n, out, out_pitch)

    cdef void wave_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out out, Py_ssize_t out_pitch
    ) noexcept nogil:
        specialise(self.dims, wave_speeds, axis, self.constant, state, pitch, n, out, out_pitch)

    cdef void flux_and_speeds(
        self, int axis, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
    ) noexcept nogil:
        specialise(self.dims, flux_and_speeds, axis, self.constant, state, pitch, n, flux, speeds)

    cdef bint is_linear(self, int field) noexcept nogil:
        return 0 < field <= self.dims

    cdef void speed_range(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        range_of_speeds(self, axis, left, right, n, out)

    cdef void fan_speeds(self, int axis, In left, In right, int n, Out out) noexcept nogil:
        specialise(self.dims, fan_speeds, axis, self.constant, left, right, n, out)

    cdef int check(self, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
        return specialise_count(self.dims, check, state, pitch, n, faults)

    cdef void shock_variable(
        self, int axis, In state, In flux, Py_ssize_t pitch, int n, Out out
    ) noexcept nogil:
        """The pressure."""
        cdef Py_ssize_t i
        for i in range(lanes(n)):
            out[i] = flux[(1 + axis) * pitch + i] - flux[i] * flux[i] / state[i]

    cdef void remove_normal_velocity(self, int axis, double* state) noexcept nogil:
        """It keeps the pressure."""
        cdef double* normal = state + (1 + axis) * STRIP
        state[(1 + self.dims) * STRIP] -= 0.5 * normal[0] * (normal[0] * (1 / state[0]))
        normal[0] = 0.0


cdef inline void flux(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Vector q
    for i in range(lanes(n)):
        q = load(dims, axis, state + i, pitch)
        store(dims, axis, flux_of(q, gas_of(dims, gamma, q, 1 / q.mass)), out + i, out_pitch)


cdef inline void store_speeds(
    int dims, double u, double sound, double* lane, Py_ssize_t pitch
) noexcept nogil:
    cdef int k
    lane[0] = u - sound
    for k in range(dims):
        lane[(1 + k) * pitch] = u
    lane[(1 + dims) * pitch] = u + sound


cdef inline void wave_speeds(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Gas gas
    for i in range(lanes(n)):
        gas = load_gas(dims, axis, gamma, state + i, pitch)
        store_speeds(dims, gas.u, sound_of(gamma, gas), out + i, out_pitch)


cdef inline void flux_and_speeds(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Gas gas
    for i in range(lanes(n)):
        gas = load_gas(dims, axis, gamma, state + i, pitch)
        store(dims, axis, flux_of(load(dims, axis, state + i, pitch), gas), flux + i, pitch)
        store_speeds(dims, gas.u, sound_of(gamma, gas), speeds + i, pitch)


cdef inline double sound_of(double gamma, Gas gas) noexcept nogil:
    return sqrt(gamma * gas.pressure * (1 / gas.density))  # shares the division of `load_gas`


cdef inline void fan_speeds(
    int dims, int axis, double gamma, In left, In right, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Fan fan
    for i in range(lanes(n)):
        fan = einfeldt_fan(load_face(dims, axis, gamma, left + i, right + i))
        out[i] = fan.slowest
        out[STRIP + i] = fan.fastest


cdef inline bint admissible(int dims, Vector q) noexcept nogil:
    # Just under 2, so that the pressure is positive however a kernel rounds it.
    cdef double bound = (2 - 1e-14) * q.mass * q.energy
    return (q.mass > 0) & (momentum_squared(dims, q) < bound) & (bound < INFINITY)


cdef inline int check(int dims, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    cdef bint good
    for i in range(lanes(n)):
        good = admissible(dims, load(dims, dims - 1, state + i, pitch))
        faults[i] = select(good, 0.0, 1.0)
        count += not good
    return count


cdef class Characteristic(Variables):
    """Amplitudes of the waves u - c, entropy, shear and u + c, all in units of density."""

    cdef double gamma

    def __init__(self, int dims, double gamma):
        self.count = dims + 2
        self.dims = dims
        self.gamma = gamma
        self.basis_rows = VELOCITY + dims
        self.has_units = self.has_roe_mean = self.straightens = True

    cdef void basis(self, int axis, In cells, Py_ssize_t pitch, int n, Out basis) noexcept nogil:
        specialise(self.dims, wave_basis, axis, self.gamma, COLD * self.for_cold_gas, cells, pitch,
                   n, basis)

    cdef void roe_basis(
        self, int axis, In left, In right, Py_ssize_t pitch, int n, Out basis, Out speeds
    ) noexcept nogil:
        specialise(self.dims, roe_basis, axis, self.gamma, COLD * self.for_cold_gas, left, right,
                   pitch, n, basis, speeds)

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef int done = 0
        # Two at once share their loads. More would need more pointers than there are registers.
        while count - done >= 2:
            specialise(self.dims, to_waves, 2, axis, self.gamma, basis, first + done * step,
                       pitch, step, n, out + done * STRIP)
            done += 2
        if done < count:
            specialise(self.dims, to_waves, 1, axis, self.gamma, basis, first + done * step,
                       pitch, step, n, out + done * STRIP)

    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int radius, int n, Out out,
    ) noexcept nogil:
        cdef int pair
        for pair in range(radius):
            curved_to_waves(2, axis, self.gamma, basis, frames[0], cells,
                            (2 * pair - radius) * step, pitch, step, n, out + 2 * pair * STRIP)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point, faults = 0
        for point in range(points):
            faults += specialise_count(
                self.dims, from_waves, axis, self.gamma, basis, cells, pitch,
                deviations + point * STRIP, n, out + point * self.count * out_pitch, out_pitch,
            )
        return faults == 0

    cdef void mend(self, int n, double* values, Py_ssize_t pitch) noexcept nogil:
        if self.for_cold_gas:
            specialise(self.dims, reflect_pressure, n, values, pitch)


cdef inline void reflect_pressure(int dims, int n, double* values, Py_ssize_t pitch) noexcept nogil:
    """A cold gas's pressure is lost in the error of its kinetic energy, and may come out negative.
    Lowering the order there would spoil the density, which is accurate."""
    cdef Py_ssize_t i
    cdef Vector q
    cdef double kinetic
    for i in range(n):
        q = load(dims, dims - 1, values + i, pitch)
        kinetic = 0.5 * momentum_squared(dims, q) / q.mass
        if (1 - COLD) * kinetic < q.energy < kinetic:
            values[(1 + dims) * pitch + i] = 2 * kinetic - q.energy


cdef inline void wave_basis(
    int dims, int axis, double gamma, double floor, In cells, Py_ssize_t pitch, int n, Out basis
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Vector q
    cdef double impedance, inverse, volume
    for i in range(lanes(n)):
        q = load(dims, axis, cells + i, pitch)
        impedance = sqrt(max(
            gamma * (gamma - 1) * (q.mass * q.energy - 0.5 * momentum_squared(dims, q)),
            floor * momentum_squared(dims, q),
        ))
        inverse = 1 / (q.mass * impedance)
        volume = impedance * inverse
        basis[UNIT * STRIP + i] = q.mass
        basis[SOUND * STRIP + i] = impedance * volume
        basis[SLOWNESS * STRIP + i] = q.mass * (q.mass * inverse)
        basis[VELOCITY * STRIP + i] = q.normal * volume
        for k in range(dims - 1):
            basis[(VELOCITY + 1 + k) * STRIP + i] = q.tangential[k] * volume


cdef inline void roe_basis(
    int dims, int axis, double gamma, double floor, In left, In right, Py_ssize_t pitch, int n,
    Out basis, Out speeds,
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Mean mean
    cdef double sound
    for i in range(lanes(n)):
        mean = face_of(dims, gamma, load(dims, axis, left + i, pitch),
                       load(dims, axis, right + i, pitch)).mean
        sound = sqrt(max(mean.sound_squared, floor * dot(dims, mean.u, mean.v, mean.u, mean.v)))
        basis[UNIT * STRIP + i] = mean.density
        basis[SOUND * STRIP + i] = sound
        basis[SLOWNESS * STRIP + i] = 1 / sound
        basis[VELOCITY * STRIP + i] = mean.u
        for k in range(dims - 1):
            basis[(VELOCITY + 1 + k) * STRIP + i] = mean.v[k]
        store_speeds(dims, mean.u, sound, speeds + i, STRIP)


cdef inline void to_waves(
    int dims, int count, int axis, double gamma, In basis, In first, Py_ssize_t pitch,
    Py_ssize_t step, int n, Out out,
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Vector lower, upper
    cdef double v[2]
    for i in range(lanes(n)):
        for k in range(dims - 1):
            v[k] = basis[(VELOCITY + 1 + k) * STRIP + i]
        lower = load(dims, axis, first + i, pitch)
        for k in range(count):
            upper = load(dims, axis, first + (k + 1) * step + i, pitch)
            split_jump(dims, gamma, basis[VELOCITY * STRIP + i], v, basis[SLOWNESS * STRIP + i],
                       combine(1, upper, -1, lower), out + k * STRIP + i)
            lower = upper


cdef inline void curved_to_waves(
    int count, int axis, double gamma, In basis, Frames frames, In cells, Py_ssize_t first,
    Py_ssize_t pitch, Py_ssize_t step, int n, Out out,
) noexcept nogil:
    cdef Py_ssize_t i, k, at
    cdef Vector own, lower, upper, jump
    cdef double inverse, v, weight, sense = -1.0 if axis else 1.0  # as `load` swaps x and y
    for i in range(lanes(n)):
        own, inverse = load(2, axis, cells + i, pitch), 1 / frames.row[SIZE][i]
        v = basis[(VELOCITY + 1) * STRIP + i]
        weight = frames.row[WEIGHT][i]
        lower = weighed(weigh(frames.row[SIZE][first + i] * inverse, weight),
                        load(2, axis, cells + first + i, pitch), own)
        for k in range(count):
            at = first + (k + 1) * step + i
            upper = weighed(weigh(frames.row[SIZE][at] * inverse, weight),
                            load(2, axis, cells + at, pitch), own)
            jump, lower = combine(1, upper, -1, lower), upper
            turn_vector(frames.row[COSINE][i], sense * frames.row[SINE][i], &jump.normal,
                        &jump.tangential[0])
            split_jump(2, gamma, basis[VELOCITY * STRIP + i], &v, basis[SLOWNESS * STRIP + i], jump,
                       out + k * STRIP + i)


cdef inline Vector weighed(double ratio, Vector state, Vector own) noexcept nogil:
    cdef Vector deviation = combine(1, state, -1, own)
    deviation.mass *= ratio
    deviation.normal *= ratio
    deviation.tangential[0] *= ratio
    deviation.energy *= ratio
    return deviation


cdef inline void split_jump(
    int dims, double gamma, double u, const double* v, double slowness, Vector jump, double* out
) noexcept nogil:
    """The left eigenvectors times a jump (Casper 5.33e)."""
    cdef int k
    cdef double compression = 0.5 * (gamma - 1) * (slowness * slowness) * (
        jump.energy
        - dot(dims, u, v, jump.normal, jump.tangential)
        + 0.5 * dot(dims, u, v, u, v) * jump.mass
    )
    cdef double push = (jump.normal - u * jump.mass) * (0.5 * slowness)
    out[0] = compression - push
    out[STENCIL_PITCH] = jump.mass - 2 * compression
    for k in range(dims - 1):
        out[(2 + k) * STENCIL_PITCH] = (jump.tangential[k] - v[k] * jump.mass) * slowness
    out[(1 + dims) * STENCIL_PITCH] = compression + push


cdef inline int from_waves(
    int dims, int axis, double gamma, In basis, In cells, Py_ssize_t pitch, In amplitudes, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i, k, faults = 0
    cdef Vector change, state
    cdef double sound
    cdef double v[2]
    cdef double shear[2]
    for i in range(lanes(n)):
        sound = basis[SOUND * STRIP + i]
        for k in range(dims - 1):
            v[k] = basis[(VELOCITY + 1 + k) * STRIP + i]
            shear[k] = sound * amplitudes[(2 + k) * POINTS_PITCH + i]
        change = sum_of_waves(
            dims, gamma, basis[VELOCITY * STRIP + i], v, sound,
            amplitudes[i], amplitudes[POINTS_PITCH + i], shear,
            amplitudes[(1 + dims) * POINTS_PITCH + i],
        )
        state = combine(1, load(dims, axis, cells + i, pitch), 1, change)
        store(dims, axis, state, out + i, out_pitch)
        faults += not admissible(dims, state)
    return faults


cdef class Primitive(Variables):
    """Density, velocity and pressure."""

    cdef double gamma

    def __init__(self, int dims, double gamma):
        self.count = dims + 2
        self.dims = dims
        self.gamma = gamma

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef int k
        for k in range(count):
            specialise(self.dims, to_primitives, axis, self.gamma, first + k * step,
                       first + (k + 1) * step, pitch, n, out + k * STRIP)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point
        for point in range(points):
            specialise(
                self.dims, from_primitives, axis, self.gamma, cells, pitch,
                deviations + point * STRIP, n, out + point * self.count * out_pitch, out_pitch,
            )
        return False


cdef inline Gas load_gas(
    int dims, int axis, double gamma, const double* lane, Py_ssize_t pitch
) noexcept nogil:
    return gas_of(dims, gamma, load(dims, axis, lane, pitch), 1 / lane[0])


cdef inline void to_primitives(
    int dims, int axis, double gamma, In first, In second, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Gas a, b
    for i in range(lanes(n)):
        a = load_gas(dims, axis, gamma, first + i, pitch)
        b = load_gas(dims, axis, gamma, second + i, pitch)
        out[i] = b.density - a.density
        out[STENCIL_PITCH + i] = b.u - a.u
        for k in range(dims - 1):
            out[(2 + k) * STENCIL_PITCH + i] = b.v[k] - a.v[k]
        out[(1 + dims) * STENCIL_PITCH + i] = b.pressure - a.pressure


cdef inline void from_primitives(
    int dims, int axis, double gamma, In cells, Py_ssize_t pitch, In deviations, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Gas gas
    for i in range(lanes(n)):
        gas = load_gas(dims, axis, gamma, cells + i, pitch)
        gas.density += deviations[i]
        gas.u += deviations[POINTS_PITCH + i]
        for k in range(dims - 1):
            gas.v[k] += deviations[(2 + k) * POINTS_PITCH + i]
        gas.pressure += deviations[(1 + dims) * POINTS_PITCH + i]
        store(dims, axis, conserved_of(dims, gamma, gas), out + i, out_pitch)
