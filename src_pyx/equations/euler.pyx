"""The Euler equations of an ideal gas, in one, two or three dimensions."""

from eno._compiled.any_law cimport range_of_speeds
from eno._compiled.frames cimport Frames
from eno._compiled.gas cimport (
    Fan,
    Gas,
    Vector,
    conserved_of,
    einfeldt_fan,
    flux_of,
    is_admissible,
    is_positive,
    load_face,
    load_gas,
    load_state,
    plus,
    sound_of,
    store_state,
)
from eno._compiled.gas_waves cimport (
    COLD,
    Basis,
    Waves,
    basis_of,
    basis_of_mean,
    curved_stencil_waves,
    from_waves,
    stencil_waves,
    wave_speed,
    with_pressure_reflected,
)
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    everywhere,
    load,
    magnitude,
    opposite,
    pick,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport SOUND, UNIT, Law, Variables
from eno._compiled.strips cimport (
    POINTS_PITCH,
    STENCIL_PITCH,
    STRIP,
    In,
    Out,
    lanes,
    specialise,
    specialise_count,
)

cdef enum:  # the rest of a characteristic basis
    SLOWNESS = 2
    VELOCITY = 3  # normal, then tangential


cdef class Euler(Law):
    """Its constant is gamma."""

    def __init__(self, int dims, double gamma):
        super().__init__(dims + 2, dims, 1)
        self.constant = gamma
        self.positive_rows[:] = [0, dims + 1]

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

    cdef bint top_speeds(self, In state, int n, Out out) noexcept nogil:
        specialise(self.dims, top_speeds, self.constant, state, n, out)
        return True

    cdef void pressure(self, In state, Py_ssize_t pitch, int n, Out out) noexcept nogil:
        specialise(self.dims, pressure, self.constant, state, pitch, n, out)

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

    cdef void remove_normal_velocity(
        self, int axis, double* state, Py_ssize_t pitch
    ) noexcept nogil:
        """It keeps the pressure."""
        cdef double* normal = state + (1 + axis) * pitch
        state[(1 + self.dims) * pitch] -= 0.5 * normal[0] * (normal[0] * (1 / state[0]))
        normal[0] = 0.0


cdef inline void flux(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Vector f
    for i from 0 <= i < lanes(n) by WIDTH:
        f = flux_of(load_state(dims, axis, state + i, pitch),
                    load_gas(dims, axis, gamma, state + i, pitch))
        store_state(dims, axis, f, out + i, out_pitch)


cdef inline void pressure(
    int dims, double gamma, In state, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < lanes(n) by WIDTH:
        store(out + i, load_gas(dims, dims - 1, gamma, state + i, pitch).pressure)


cdef inline void store_speeds(
    int dims, Lanes u, Lanes sound, double* first, Py_ssize_t pitch
) noexcept nogil:
    cdef int wave
    for wave in range(dims + 2):
        store(first + wave * pitch, wave_speed(dims, wave, u, sound))


cdef inline void wave_speeds(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Gas gas
    for i from 0 <= i < lanes(n) by WIDTH:
        gas = load_gas(dims, axis, gamma, state + i, pitch)
        store_speeds(dims, gas.u, sound_of(gamma, gas), out + i, out_pitch)


cdef inline void flux_and_speeds(
    int dims, int axis, double gamma, In state, Py_ssize_t pitch, int n, Out flux, Out speeds
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Gas gas
    for i from 0 <= i < lanes(n) by WIDTH:
        gas = load_gas(dims, axis, gamma, state + i, pitch)
        store_state(dims, axis, flux_of(load_state(dims, axis, state + i, pitch), gas), flux + i,
                    pitch)
        store_speeds(dims, gas.u, sound_of(gamma, gas), speeds + i, pitch)


cdef inline void top_speeds(int dims, double gamma, In state, int n, Out out) noexcept nogil:
    cdef Py_ssize_t i, axis
    cdef Lanes sound
    cdef Gas gas
    for i from 0 <= i < n by WIDTH:
        gas = load_gas(dims, dims - 1, gamma, state + i, STRIP)
        sound = sound_of(gamma, gas)
        for axis in range(dims):
            store(out + axis * STRIP + i,
                  magnitude(gas.u if axis == dims - 1 else gas.v[axis]) + sound)


cdef inline void fan_speeds(
    int dims, int axis, double gamma, In left, In right, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Fan fan
    for i from 0 <= i < lanes(n) by WIDTH:
        fan = einfeldt_fan(load_face(dims, axis, gamma, left + i, right + i, STRIP))
        store(out + i, fan.slowest)
        store(out + STRIP + i, fan.fastest)


cdef inline int check(int dims, In state, Py_ssize_t pitch, int n, Out faults) noexcept nogil:
    cdef Py_ssize_t i
    cdef Mask good, all_good = everywhere(True)
    for i from 0 <= i < n by WIDTH:
        good = is_admissible(dims, load_state(dims, dims - 1, state + i, pitch))
        store(faults + i, pick(good, zero(), spread(1)))
        all_good = all_good & good
    return some(opposite(all_good)) != 0


cdef class Characteristic(Variables):
    """Amplitudes of the waves u - c, entropy, shear and u + c, all in units of density."""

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
            specialise(self.dims, jumps_to_waves, 2, axis, self.gamma, basis, first + done * step,
                       pitch, step, n, out + done * STRIP)
            done += 2
        if done < count:
            specialise(self.dims, jumps_to_waves, 1, axis, self.gamma, basis, first + done * step,
                       pitch, step, n, out + done * STRIP)

    cdef void curved_differences(
        self, int axis, In basis, const Frames* frames, In cells, Py_ssize_t pitch, Py_ssize_t step,
        int radius, int n, Out out,
    ) noexcept nogil:
        cdef int pair
        for pair in range(radius):
            curved_jumps_to_waves(axis, self.gamma, basis, frames[0], cells, 2 * pair - radius,
                                  pitch, step, n, out + 2 * pair * STRIP)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point, faults = 0
        for point in range(points):
            faults += specialise_count(
                self.dims, add_waves, axis, self.gamma, basis, cells, pitch,
                deviations + point * STRIP, n, out + point * self.count * out_pitch, out_pitch,
            )
        return faults == 0

    cdef void mend(self, int n, double* values, Py_ssize_t pitch) noexcept nogil:
        if self.for_cold_gas:
            specialise(self.dims, reflect_pressure, n, values, pitch)


cdef inline void reflect_pressure(int dims, int n, double* values, Py_ssize_t pitch) noexcept nogil:
    cdef Py_ssize_t i
    cdef Vector q
    for i from 0 <= i < n by WIDTH:
        q = with_pressure_reflected(dims, load_state(dims, dims - 1, values + i, pitch))
        store(values + (1 + dims) * pitch + i, q.energy)


cdef inline void store_basis(int dims, Basis basis, double* first) noexcept nogil:
    cdef int k
    store(first + UNIT * STRIP, basis.density)
    store(first + SOUND * STRIP, basis.sound)
    store(first + SLOWNESS * STRIP, basis.slowness)
    for k in range(dims):
        store(first + (VELOCITY + k) * STRIP, basis.v[k - 1] if k else basis.u)


cdef inline Basis load_basis(int dims, const double* first) noexcept nogil:
    cdef Basis basis
    cdef int k
    basis.density = load(first + UNIT * STRIP)
    basis.sound = load(first + SOUND * STRIP)
    basis.slowness = load(first + SLOWNESS * STRIP)
    basis.u = load(first + VELOCITY * STRIP)
    for k in range(dims - 1):
        basis.v[k] = load(first + (VELOCITY + 1 + k) * STRIP)
    return basis


cdef inline void wave_basis(
    int dims, int axis, double gamma, double cold, In cells, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < lanes(n) by WIDTH:
        store_basis(dims, basis_of(dims, gamma, cold, load_state(dims, axis, cells + i, pitch)),
                    out + i)


cdef inline void roe_basis(
    int dims, int axis, double gamma, double cold, In left, In right, Py_ssize_t pitch, int n,
    Out out, Out speeds,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Basis basis
    for i from 0 <= i < lanes(n) by WIDTH:
        basis = basis_of_mean(
            dims, cold, load_face(dims, axis, gamma, left + i, right + i, pitch).mean)
        store_basis(dims, basis, out + i)
        store_speeds(dims, basis.u, basis.sound, speeds + i, STRIP)


cdef inline void store_waves(int dims, int count, const Waves* waves, double* out) noexcept nogil:
    cdef int k, wave
    for k in range(count):
        for wave in range(dims + 2):
            store(out + wave * STENCIL_PITCH + k * STRIP, waves[k].of[wave])


cdef inline void jumps_to_waves(
    int dims, int count, int axis, double gamma, In basis, In first, Py_ssize_t pitch,
    Py_ssize_t step, int n, Out out,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Waves waves[2]
    for i from 0 <= i < lanes(n) by WIDTH:
        stencil_waves(dims, axis, gamma, load_basis(dims, basis + i), first + i, pitch, step, count,
                      waves)
        store_waves(dims, count, waves, out + i)


cdef inline void curved_jumps_to_waves(
    int axis, double gamma, In basis, Frames frames, In cells, int first, Py_ssize_t pitch,
    Py_ssize_t step, int n, Out out,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Waves waves[2]
    for i from 0 <= i < lanes(n) by WIDTH:
        curved_stencil_waves(axis, gamma, load_basis(2, basis + i), &frames, cells, i, pitch, step,
                             first, 2, waves)
        store_waves(2, 2, waves, out + i)


cdef inline int add_waves(
    int dims, int axis, double gamma, In basis, In cells, Py_ssize_t pitch, In amplitudes, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    """Return 1 if any result lacks a positive density or pressure."""
    cdef Py_ssize_t i, wave
    cdef Mask good = everywhere(True)
    cdef Waves waves
    cdef Vector state
    for i from 0 <= i < lanes(n) by WIDTH:
        for wave in range(dims + 2):
            waves.of[wave] = load(amplitudes + wave * POINTS_PITCH + i)
        state = plus(load_state(dims, axis, cells + i, pitch),
                     from_waves(dims, gamma, load_basis(dims, basis + i), waves))
        store_state(dims, axis, state, out + i, out_pitch)
        good = good & is_positive(dims, state)
    return some(opposite(good)) != 0


cdef class Primitive(Variables):
    """Density, velocity and pressure."""

    cdef double constant  # gamma

    def __init__(self, int dims, double gamma):
        self.count = dims + 2
        self.dims = dims
        self.constant = gamma

    cdef void differences(
        self, int axis, In basis, In first, Py_ssize_t pitch, Py_ssize_t step, int count, int n,
        Out out,
    ) noexcept nogil:
        cdef int k
        for k in range(count):
            specialise(self.dims, to_primitives, axis, self.constant, first + k * step,
                       first + (k + 1) * step, pitch, n, out + k * STRIP)

    cdef bint restore(
        self, int axis, In basis, In cells, Py_ssize_t pitch, In deviations, int points, int n,
        Out out, Py_ssize_t out_pitch,
    ) noexcept nogil:
        cdef int point
        for point in range(points):
            specialise(
                self.dims, from_primitives, axis, self.constant, cells, pitch,
                deviations + point * STRIP, n, out + point * self.count * out_pitch, out_pitch,
            )
        return False


cdef inline void to_primitives(
    int dims, int axis, double gamma, In first, In second, Py_ssize_t pitch, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Gas a, b
    for i from 0 <= i < lanes(n) by WIDTH:
        a = load_gas(dims, axis, gamma, first + i, pitch)
        b = load_gas(dims, axis, gamma, second + i, pitch)
        store(out + i, b.density - a.density)
        store(out + STENCIL_PITCH + i, b.u - a.u)
        for k in range(dims - 1):
            store(out + (2 + k) * STENCIL_PITCH + i, b.v[k] - a.v[k])
        store(out + (1 + dims) * STENCIL_PITCH + i, b.pressure - a.pressure)


cdef inline void from_primitives(
    int dims, int axis, double gamma, In cells, Py_ssize_t pitch, In deviations, int n,
    Out out, Py_ssize_t out_pitch,
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef Gas gas
    for i from 0 <= i < lanes(n) by WIDTH:
        gas = load_gas(dims, axis, gamma, cells + i, pitch)
        gas.density += load(deviations + i)
        gas.u += load(deviations + POINTS_PITCH + i)
        for k in range(dims - 1):
            gas.v[k] += load(deviations + (2 + k) * POINTS_PITCH + i)
        gas.pressure += load(deviations + (1 + dims) * POINTS_PITCH + i)
        store_state(dims, axis, conserved_of(dims, gamma, gas), out + i, out_pitch)
