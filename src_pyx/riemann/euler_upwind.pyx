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


cdef inline Lanes with_harten_fix(Face face, int sense, Lanes mean) noexcept nogil:
    return pick(in_fan(face, sense, 0),
                harten_speed(face.left.u + sense * root(face.left_sound_squared), mean,
                             face.right.u + sense * root(face.right_sound_squared)),
                magnitude(mean))


cdef inline void roe(
    int dims, EntropyFix fix, double gamma, double sound_floor, Faces faces
) noexcept nogil:
    cdef Densities densities[BLOCK]
    cdef Py_ssize_t first, stop, i, m
    for first from 0 <= first < faces.n by BLOCK * WIDTH:
        stop, m = min(first + BLOCK * WIDTH, faces.n), 0
        find_densities(faces, first, stop, densities)
        for i from first <= i < stop by WIDTH:
            store_state(dims, faces.axis,
                        roe_flux(dims, fix, gamma, sound_floor, load(faces.aux + i),
                                 face_at(dims, gamma, faces, i, densities[m])),
                        faces.out + i, faces.out_pitch)
            m += 1


cdef inline Vector roe_flux(
    int dims, EntropyFix fix, double gamma, double sound_floor, Lanes shock, Face face
) noexcept nogil:
    """No wave counts as slower than `shock`, the H-correction's sensor."""
    cdef Lanes u = face.mean.u, sound = root(face.mean.sound_squared)
    cdef Lanes inverse = spread(0.25) / face.mean.sound_squared
    cdef Vector fluxes = plus(flux_of(face.left_state, face.left),
                              flux_of(face.right_state, face.right))
    cdef Lanes shear[2]
    cdef int k

    # 1. The waves' speeds. Harten's fix doubles the square roots.
    cdef Lanes backward = magnitude(u - sound), forward = magnitude(u + sound)
    cdef Lanes least = maximum(spread(sound_floor), shock), drift = maximum(magnitude(u), shock)
    if rarely(fix == SMOOTH):
        backward = smooth_speed(u - sound, sound_floor, magnitude(u) + sound)
        forward = smooth_speed(u + sound, sound_floor, magnitude(u) + sound)
    elif rarely(some(in_fan(face, -1, 0) | in_fan(face, 1, 0)) and fix == HARTEN):
        backward = with_harten_fix(face, -1, u - sound)
        forward = with_harten_fix(face, 1, u + sound)

    # 2. Half of each wave's strength, times its speed.
    cdef Lanes compression = (face.right.pressure - face.left.pressure) * inverse
    cdef Lanes push = face.mean.density * (face.right.u - face.left.u) * (sound * inverse)
    cdef Lanes entropy = 0.5 * (face.right.density - face.left.density) - 2 * compression
    for k in range(dims - 1):
        shear[k] = 0.5 * drift * face.mean.density * (face.right.v[k] - face.left.v[k])
    return minus(times(spread(0.5), fluxes), sum_of_waves(
        dims, gamma, u, face.mean.v, sound, maximum(backward, least) * (compression - push),
        drift * entropy, shear, maximum(forward, least) * (compression + push),
    ))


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
