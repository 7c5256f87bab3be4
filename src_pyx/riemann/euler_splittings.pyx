"""Flux vector splittings of the Euler equations: the flux is f+(left) + f-(right).

Each formula gives f+. Its mirror image is f-, and both are zero in a vacuum.
"""

from eno._compiled.gas cimport (
    Gas,
    Vector,
    dot,
    either,
    flux_of,
    gas_of,
    load_state,
    minus,
    sound_squared,
    store_state,
    times,
)
from eno._compiled.gas_waves cimport sum_of_waves
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    equal,
    less,
    maximum,
    minimum,
    root,
    spread,
    zero,
)
from eno._compiled.solver cimport RiemannSolver, smooth_speed
from eno._compiled.strips cimport STRIP, In, Out, lanes, specialise

cdef enum:
    STEGER_WARMING
    VAN_LEER
    PRESSURE


cdef class StegerWarming(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, split, STEGER_WARMING, axis, self.law.constant, left, right, n,
                   out)
        return 0


cdef class VanLeer(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, split, VAN_LEER, axis, self.law.constant, left, right, n, out)
        return 0


cdef class PressureSplit(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, split, PRESSURE, axis, self.law.constant, left, right, n, out)
        return 0


cdef inline void split(
    int dims, int kind, int axis, double gamma, In left, In right, int n, Out out
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Vector mirrored, downward, from_left
    for i from 0 <= i < lanes(n) by WIDTH:
        mirrored = load_state(dims, axis, right + i, STRIP)
        mirrored.normal = -mirrored.normal
        downward = upward(dims, kind, gamma, mirrored)
        downward.normal = -downward.normal
        from_left = upward(dims, kind, gamma, load_state(dims, axis, left + i, STRIP))
        store_state(dims, axis, minus(from_left, downward), out + i, STRIP)


cdef inline Vector upward(int dims, int kind, double gamma, Vector q) noexcept nogil:
    cdef Lanes volume = spread(1) / q.mass
    cdef Gas gas = gas_of(dims, gamma, q, volume)
    cdef Lanes sound = root(sound_squared(gamma, gas, volume))
    cdef Vector flux
    if kind == STEGER_WARMING:
        flux = steger_warming(dims, gamma, gas, sound)
    elif kind == VAN_LEER:
        flux = either(less(gas.u, sound), van_leer(dims, gamma, gas, sound), flux_of(q, gas))
    else:
        flux = pressure_split(q, gas, sound)
    return either(equal(q.mass, zero()), q, flux)


cdef inline Vector steger_warming(int dims, double gamma, Gas gas, Lanes sound) noexcept nogil:
    """The state is a sum of the waves; each moves at its own speed, if that is positive."""
    cdef Lanes share = gas.density * (0.5 / gamma)
    cdef Lanes shear[2]
    shear[0] = shear[1] = zero()
    return sum_of_waves(
        dims, gamma, gas.u, gas.v, sound, share * maximum(gas.u - sound, zero()),
        2 * (gamma - 1) * share * maximum(gas.u, zero()), shear,
        share * maximum(gas.u + sound, zero()),
    )


cdef inline Vector van_leer(int dims, double gamma, Gas gas, Lanes sound) noexcept nogil:
    cdef Vector flux
    cdef Lanes reach = maximum(gas.u + sound, zero()), speed = 2 * sound + (gamma - 1) * gas.u
    cdef int k
    flux.mass = gas.density * reach * reach / (4 * sound)
    flux.normal = flux.mass * speed * (1 / gamma)
    for k in range(2):
        flux.tangential[k] = flux.mass * gas.v[k]
    flux.energy = 0.5 * flux.mass * (
        speed * speed * (1 / (gamma * gamma - 1)) + dot(dims, zero(), gas.v, zero(), gas.v)
    )
    return flux


cdef inline Vector pressure_split(Vector q, Gas gas, Lanes sound) noexcept nogil:
    cdef Lanes mach = minimum(maximum(gas.u / sound, spread(-1)), spread(1))
    cdef Lanes speed = 0.5 * (gas.u + smooth_speed(gas.u, 0.0, sound))
    q.energy += gas.pressure
    q = times(speed, q)
    q.normal += (0.5 + 0.25 * mach * (3 - mach * mach)) * gas.pressure
    return q
