"""The branch-free upwind solvers of the Euler equations: Roe and HLLC."""

from eno._compiled.gas cimport (
    Densities,
    Face,
    Fan,
    Vector,
    densities_of,
    einfeldt_fan,
    either,
    face_of,
    flux_of,
    in_fan,
    load_state,
    minus,
    plus,
    store_state,
    times,
)
from eno._compiled.gas_waves cimport sum_of_waves
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    load,
    magnitude,
    maximum,
    negative,
    pick,
    positive,
    rarely,
    root,
    some,
    spread,
)
from eno._compiled.law cimport Law
from eno._compiled.solver cimport (
    HARTEN,
    SMOOTH,
    EntropyFix,
    Faces,
    RiemannSolver,
    harten_speed,
    smooth_speed,
)
from eno._compiled.strips cimport BLOCK, STRIP, In, Out, lanes, specialise


cdef class GasSolver(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        cdef Faces faces = Faces(left, right, aux, out, STRIP, STRIP, axis, lanes(n))
        return self.flux_in_place(&faces, scratch)


cdef inline void find_densities(Faces faces, int first, int stop, Densities* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from first <= i < stop by WIDTH:
        out[0] = densities_of(load(faces.left + i), load(faces.right + i))
        out += 1


cdef inline Face face_at(
    int dims, double gamma, Faces faces, Py_ssize_t i, Densities densities
) noexcept nogil:
    return face_of(dims, gamma, load_state(dims, faces.axis, faces.left + i, faces.pitch),
                   load_state(dims, faces.axis, faces.right + i, faces.pitch), densities)


cdef class Roe(GasSolver):
    """Roe's linearisation (Casper 5.36). The fix and the floor act on the sound waves."""

    cdef double floor
    cdef EntropyFix fix

    def __init__(self, Law law, EntropyFix fix, double floor, bint h_correction):
        super().__init__(law)
        self.fix, self.floor, self.senses_shocks = fix, floor, h_correction

    cdef int flux_in_place(self, const Faces* faces, double* scratch) noexcept nogil:
        specialise(self.law.dims, roe, self.fix, self.law.constant, self.floor, faces[0])
        return 0


cdef struct Linearisation:  # of a vector of faces
    Lanes u, sound, inverse  # the last is 1 / (2 sound)^2
    Lanes v[2]
    Lanes density, velocity, pressure  # their jumps
    Lanes tangential[2]
    Vector fluxes  # the sum of both sides'
    Mask sonic


cdef inline Linearisation linearise(int dims, Face face) noexcept nogil:
    cdef Linearisation at
    cdef int k
    at.u, at.sound = face.mean.u, root(face.mean.sound_squared)
    at.inverse = spread(0.25) / face.mean.sound_squared
    at.density = face.right.density - face.left.density
    at.velocity = face.right.u - face.left.u
    at.pressure = face.right.pressure - face.left.pressure
    for k in range(dims - 1):
        at.v[k], at.tangential[k] = face.mean.v[k], face.right.v[k] - face.left.v[k]
    at.fluxes = plus(flux_of(face.left_state, face.left), flux_of(face.right_state, face.right))
    at.sonic = in_fan(face, -1, 0) | in_fan(face, 1, 0)
    return at


cdef inline Lanes with_harten_fix(Face face, int sense, Lanes mean) noexcept nogil:
    return pick(in_fan(face, sense, 0),
                harten_speed(face.left.u + sense * root(face.left_sound_squared), mean,
                             face.right.u + sense * root(face.right_sound_squared)),
                magnitude(mean))


cdef inline void roe(
    int dims, EntropyFix fix, double gamma, double sound_floor, Faces faces
) noexcept nogil:
    cdef Densities densities[BLOCK]
    cdef Linearisation linearised[BLOCK]
    cdef const Linearisation* at
    cdef Py_ssize_t first, stop, i, m, k
    cdef Lanes backward, forward, least, drift, compression, push
    cdef Lanes shear[2]
    cdef Vector waves
    cdef Face face
    for first from 0 <= first < faces.n by BLOCK * WIDTH:
        stop = min(first + BLOCK * WIDTH, faces.n)
        find_densities(faces, first, stop, densities)
        m = 0
        for i from first <= i < stop by WIDTH:
            linearised[m] = linearise(dims, face_at(dims, gamma, faces, i, densities[m]))
            m += 1
        m = 0
        for i from first <= i < stop by WIDTH:
            # 1. The speeds of the sound waves. Harten's fix doubles the square roots.
            at = &linearised[m]
            backward, forward = magnitude(at.u - at.sound), magnitude(at.u + at.sound)
            if rarely(fix == SMOOTH):
                backward = smooth_speed(at.u - at.sound, sound_floor, magnitude(at.u) + at.sound)
                forward = smooth_speed(at.u + at.sound, sound_floor, magnitude(at.u) + at.sound)
            elif rarely(some(at.sonic) and fix == HARTEN):
                face = face_at(dims, gamma, faces, i, densities[m])
                backward = with_harten_fix(face, -1, at.u - at.sound)
                forward = with_harten_fix(face, 1, at.u + at.sound)
            least = maximum(spread(sound_floor), load(faces.aux + i))
            drift = maximum(magnitude(at.u), load(faces.aux + i))

            # 2. Half of each wave's strength, times its speed.
            compression = at.pressure * at.inverse
            push = densities[m].mean * at.velocity * (at.sound * at.inverse)
            for k in range(dims - 1):
                shear[k] = 0.5 * drift * densities[m].mean * at.tangential[k]
            waves = sum_of_waves(
                dims, gamma, at.u, at.v, at.sound,
                maximum(backward, least) * (compression - push),
                drift * (0.5 * at.density - (compression + compression)),
                shear,
                maximum(forward, least) * (compression + push),
            )
            store_state(dims, faces.axis, minus(times(spread(0.5), at.fluxes), waves),
                        faces.out + i, faces.out_pitch)
            m += 1


cdef class HLLC(GasSolver):
    """HLL with the contact restored (Toro, Spruce and Speares 1994)."""

    cdef int flux_in_place(self, const Faces* faces, double* scratch) noexcept nogil:
        specialise(self.law.dims, hllc, self.law.constant, faces[0])
        return 0


cdef inline void hllc(int dims, double gamma, Faces faces) noexcept nogil:
    cdef Densities densities[BLOCK]
    cdef Fan fans[BLOCK]
    cdef Py_ssize_t first, stop, i, m
    for first from 0 <= first < faces.n by BLOCK * WIDTH:
        stop = min(first + BLOCK * WIDTH, faces.n)
        find_densities(faces, first, stop, densities)
        for i from first <= i < stop by WIDTH:
            m = (i - first) // WIDTH
            fans[m] = einfeldt_fan(face_at(dims, gamma, faces, i, densities[m]))
        for i from first <= i < stop by WIDTH:
            m = (i - first) // WIDTH
            store_state(dims, faces.axis,
                        hllc_flux(face_at(dims, gamma, faces, i, densities[m]), fans[m]),
                        faces.out + i, faces.out_pitch)


cdef inline Vector hllc_flux(Face face, Fan fan) noexcept nogil:
    # The mass that each outer wave sweeps up in unit time.
    cdef Lanes left_inflow = face.left.density * (face.left.u - fan.slowest)
    cdef Lanes right_inflow = face.right.density * (fan.fastest - face.right.u)
    cdef Lanes contact = (
        (face.left.pressure - face.right.pressure)
        + (left_inflow * face.left.u + right_inflow * face.right.u)
    ) / (left_inflow + right_inflow)
    cdef Lanes pressure = 0.5 * (
        (face.left.pressure + face.right.pressure)
        + (left_inflow * (face.left.u - contact) + right_inflow * (contact - face.right.u))
    )

    cdef Mask from_left = positive(contact)
    cdef Vector state = either(from_left, face.left_state, face.right_state)
    cdef Vector flux = either(from_left, flux_of(face.left_state, face.left),
                              flux_of(face.right_state, face.right))
    cdef Lanes wave = pick(from_left, fan.slowest, fan.fastest), ratio = contact / (wave - contact)
    cdef Vector star = minus(times(ratio * wave, state), times(ratio, flux))
    star.normal += (1 + ratio) * pressure
    star.energy += (1 + ratio) * pressure * contact
    return either(negative(fan.slowest) & positive(fan.fastest), star, flux)
