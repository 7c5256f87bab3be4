"""Flux vector splittings of the Euler equations: the flux is f+(left) + f-(right).

Each formula gives f+. Its mirror image is f-, and both are zero in a vacuum.
"""

from libc.math cimport sqrt

from eno._compiled.gas cimport (
    Gas,
    Vector,
    combine,
    dot,
    either,
    flux_of,
    gas_of,
    load,
    store,
    sum_of_waves,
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
                   out, self.pitch)
        return 0


cdef class VanLeer(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, split, VAN_LEER, axis, self.law.constant, left, right, n, out,
                   self.pitch)
        return 0


cdef class PressureSplit(RiemannSolver):
    cdef int flux(
        self, int axis, In left, In right, In aux, int n, Out out, Out scratch
    ) noexcept nogil:
        specialise(self.law.dims, split, PRESSURE, axis, self.law.constant, left, right, n, out,
                   self.pitch)
        return 0


cdef inline void split(
    int dims, int kind, int axis, double gamma, In left, In right, int n, Out out, Py_ssize_t pitch
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Vector mirrored, downward, from_left
    for i in range(lanes(n)):
        mirrored = load(dims, axis, right + i, STRIP)
        mirrored.normal = -mirrored.normal
        downward = upward(dims, kind, gamma, mirrored)
        downward.normal = -downward.normal
        from_left = upward(dims, kind, gamma, load(dims, axis, left + i, STRIP))
        store(dims, axis, combine(1, from_left, -1, downward), out + i, pitch)


cdef inline Vector upward(int dims, int kind, double gamma, Vector q) noexcept nogil:
    cdef double volume = 1 / q.mass
    cdef Gas gas = gas_of(dims, gamma, q, volume)
    cdef double sound = sqrt(gamma * gas.pressure * volume)
    cdef Vector flux
    if kind == STEGER_WARMING:
        flux = steger_warming(dims, gamma, gas, sound)
    elif kind == VAN_LEER:
        flux = either(gas.u >= sound, flux_of(q, gas), van_leer(dims, gamma, gas, sound))
    else:
        flux = pressure_split(q, gas, sound)
    return either(q.mass == 0, q, flux)


cdef inline Vector steger_warming(int dims, double gamma, Gas gas, double sound) noexcept nogil:
    """The state is a sum of the waves; each moves at its own speed, if that is positive."""
    cdef double share = gas.density / (2 * gamma)
    cdef double shear[2]
    shear[0] = shear[1] = 0.0
    return sum_of_waves(
        dims, gamma, gas.u, gas.v, sound, share * max(gas.u - sound, 0.0),
        2 * (gamma - 1) * share * max(gas.u, 0.0), shear, share * max(gas.u + sound, 0.0),
    )


cdef inline Vector van_leer(int dims, double gamma, Gas gas, double sound) noexcept nogil:
    cdef Vector flux
    cdef double reach = max(gas.u + sound, 0.0), speed = 2 * sound + (gamma - 1) * gas.u
    cdef int k
    flux.mass = gas.density * reach * reach / (4 * sound)
    flux.normal = flux.mass * speed * (1 / gamma)
    for k in range(2):
        flux.tangential[k] = flux.mass * gas.v[k]
    flux.energy = 0.5 * flux.mass * (
        speed * speed * (1 / (gamma * gamma - 1)) + dot(dims, 0.0, gas.v, 0.0, gas.v)
    )
    return flux


cdef inline Vector pressure_split(Vector q, Gas gas, double sound) noexcept nogil:
    cdef double mach = min(max(gas.u / sound, -1.0), 1.0)
    cdef double speed = 0.5 * (gas.u + smooth_speed(gas.u, 0.0, sound))
    q.energy += gas.pressure
    q = combine(speed, q, 0, q)
    q.normal += (0.5 + 0.25 * mach * (3 - mach * mach)) * gas.pressure
    return q
