"""The branch-free upwind solvers of the Euler equations: Roe and HLLC."""

from libc.math cimport fabs, sqrt

from eno._compiled.arena cimport take
from eno._compiled.gas cimport (
    Face,
    Fan,
    Vector,
    combine,
    einfeldt_fan,
    either,
    flux_of,
    load_face,
    store,
    sum_of_waves,
)
from eno._compiled.law cimport Law
from eno._compiled.solver cimport (
    HARTEN,
    NO_FIX,
    SMOOTH,
    EntropyFix,
    RiemannSolver,
    harten_speed,
    smooth_speed,
)
from eno._compiled.strips cimport In, Out, lanes, next_run, select, specialise, specialise_count


cdef class Roe(RiemannSolver):
    """Roe's linearisation (Casper 5.36). The fix and the floor act on the sound waves."""

    cdef double floor
    cdef EntropyFix fix

    def __init__(self, Law law, EntropyFix fix, double floor, bint h_correction):
        super().__init__(law)
        self.fix, self.floor, self.senses_shocks = fix, floor, h_correction

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef int dims = self.law.dims, first = 0, count
        cdef double* in_fan = take(scratch, self.spare)
        cdef double gamma = self.law.constant
        if self.fix == SMOOTH:
            specialise(dims, roe, SMOOTH, axis, gamma, self.floor, left, right, aux, n,
                       out, self.pitch, in_fan)
            return 0
        # Harten's fix doubles the square roots and few faces need it: do only those again.
        if specialise_count(dims, roe, NO_FIX, axis, gamma, self.floor, left, right, aux, n,
                            out, self.pitch, in_fan) and self.fix == HARTEN:
            while next_run(in_fan, n, &first, &count):
                specialise(dims, roe, HARTEN, axis, gamma, self.floor, left + first, right + first,
                           aux + first, count, out + first, self.pitch, in_fan + first)
                first += count
        return 0


cdef inline int roe(
    int dims, EntropyFix fix, int axis, double gamma, double sound_floor, In left, In right,
    In floor, int n, Out out, Py_ssize_t pitch, Out in_fan,
) noexcept nogil:
    """Set `in_fan` to 1 on the faces that lie inside a rarefaction, and return their number."""
    cdef Py_ssize_t i, k, sonic = 0
    cdef Face face
    cdef Vector waves, mean_flux
    cdef double u, sound, backward, forward, left_sound, right_sound, inverse, compression, push
    cdef double left_reach, right_reach, least, drift
    cdef double shear[2]
    cdef bint backward_fan, forward_fan
    for i in range(lanes(n)):
        face = load_face(dims, axis, gamma, left + i, right + i)
        u = face.mean.u
        sound = sqrt(face.mean.sound_squared)

        # u -+ c changes sign where u |u| passes +-c^2.
        left_reach, right_reach = face.left.u * fabs(face.left.u), face.right.u * fabs(face.right.u)
        backward_fan = (
            (left_reach < face.left_sound_squared) & (face.right_sound_squared < right_reach)
        )
        forward_fan = (
            (left_reach < -face.left_sound_squared) & (-face.right_sound_squared < right_reach)
        )
        in_fan[i] = select(backward_fan | forward_fan, 1.0, 0.0)
        sonic += backward_fan | forward_fan

        backward, forward = fabs(u - sound), fabs(u + sound)
        if fix == HARTEN:
            left_sound, right_sound = sqrt(face.left_sound_squared), sqrt(face.right_sound_squared)
            backward = select(backward_fan, harten_speed(
                face.left.u - left_sound, u - sound, face.right.u - right_sound), backward)
            forward = select(forward_fan, harten_speed(
                face.left.u + left_sound, u + sound, face.right.u + right_sound), forward)
        elif fix == SMOOTH:
            backward = smooth_speed(u - sound, sound_floor, fabs(u) + sound)
            forward = smooth_speed(u + sound, sound_floor, fabs(u) + sound)

        least, drift = max(sound_floor, floor[i]), max(fabs(u), floor[i])
        inverse = 1 / face.mean.sound_squared
        compression = (face.right.pressure - face.left.pressure) * inverse
        push = face.mean.density * (face.right.u - face.left.u) * (sound * inverse)
        for k in range(dims - 1):
            shear[k] = drift * face.mean.density * (face.right.v[k] - face.left.v[k])
        waves = sum_of_waves(
            dims, gamma, u, face.mean.v, sound,
            max(backward, least) * (0.5 * (compression - push)),
            drift * ((face.right.density - face.left.density) - compression),
            shear,
            max(forward, least) * (0.5 * (compression + push)),
        )
        mean_flux = combine(1, flux_of(face.left_state, face.left),
                            1, flux_of(face.right_state, face.right))
        store(dims, axis, combine(0.5, mean_flux, -0.5, waves), out + i, pitch)
    return sonic


cdef class HLLC(RiemannSolver):
    """HLL with the contact restored (Toro, Spruce and Speares 1994)."""

    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, hllc, axis, self.law.constant, left, right, n, out, self.pitch)
        return 0


cdef inline void hllc(
    int dims, int axis, double gamma, In left, In right, int n, Out out, Py_ssize_t pitch
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Face face
    cdef Fan fan
    cdef Vector state, flux, star
    cdef double left_inflow, right_inflow, contact, pressure, wave, ratio
    cdef bint from_left
    for i in range(lanes(n)):
        face = load_face(dims, axis, gamma, left + i, right + i)
        fan = einfeldt_fan(face)
        # The mass that each outer wave sweeps up in unit time.
        left_inflow = face.left.density * (face.left.u - fan.slowest)
        right_inflow = face.right.density * (fan.fastest - face.right.u)
        contact = (
            (face.left.pressure - face.right.pressure)
            + (left_inflow * face.left.u + right_inflow * face.right.u)
        ) / (left_inflow + right_inflow)
        pressure = 0.5 * (
            (face.left.pressure + face.right.pressure)
            + (left_inflow * (face.left.u - contact) + right_inflow * (contact - face.right.u))
        )

        from_left = contact > 0
        state = either(from_left, face.left_state, face.right_state)
        flux = either(from_left, flux_of(face.left_state, face.left),
                      flux_of(face.right_state, face.right))
        wave = select(from_left, fan.slowest, fan.fastest)
        ratio = contact / (wave - contact)
        star = combine(ratio * wave, state, -ratio, flux)
        star.normal += (1 + ratio) * pressure
        star.energy += (1 + ratio) * pressure * contact
        store(dims, axis, either((fan.slowest < 0) & (0 < fan.fastest), star, flux), out + i, pitch)
