"""The ideal gas at a vector of points, seen along one axis.

Loading puts the normal component first, so one formula serves every direction. Sums are
grouped so that mirroring an axis, or swapping two, changes no rounding.
"""

from libc.math cimport INFINITY

from eno._compiled.lanes cimport (
    Lanes,
    Mask,
    less,
    load,
    magnitude,
    maximum,
    minimum,
    opaque,
    pick,
    positive,
    root,
    spread,
    store,
    zero,
)


cdef struct Vector:  # a conserved state, a flux, or a change of either
    Lanes mass
    Lanes normal
    Lanes tangential[2]
    Lanes energy


cdef struct Gas:
    Lanes density
    Lanes u  # the normal velocity
    Lanes v[2]  # the tangential velocities
    Lanes pressure


cdef struct Densities:  # all that Roe's average needs of two densities
    Lanes mean
    Lanes left_volume, right_volume
    Lanes left_weight, right_weight


cdef struct Mean:  # Roe's average of two states
    Lanes density
    Lanes u
    Lanes v[2]
    Lanes sound_squared


cdef struct Face:  # two states, with all that the approximate solvers ask of them
    Vector left_state, right_state
    Gas left, right
    Lanes left_sound_squared, right_sound_squared
    Mean mean


cdef struct Fan:
    Lanes slowest
    Lanes fastest


cdef inline Py_ssize_t tangential_row(int dims, int axis, int k) noexcept nogil:
    return 2 - axis if dims == 2 else 1 + k + (k >= axis)


cdef inline Vector load_state(
    int dims, int axis, const double* first, Py_ssize_t pitch
) noexcept nogil:
    cdef Vector q
    cdef int k
    first = opaque(first)
    q.mass = load(first)
    q.normal = load(first + (1 + axis) * pitch)
    for k in range(2):
        q.tangential[k] = (
            load(first + tangential_row(dims, axis, k) * pitch) if k < dims - 1 else zero()
        )
    q.energy = load(first + (1 + dims) * pitch)
    return q


cdef inline void store_state(
    int dims, int axis, Vector q, double* first, Py_ssize_t pitch
) noexcept nogil:
    cdef int k
    first = opaque(first)
    store(first, q.mass)
    store(first + (1 + axis) * pitch, q.normal)
    for k in range(dims - 1):
        store(first + tangential_row(dims, axis, k) * pitch, q.tangential[k])
    store(first + (1 + dims) * pitch, q.energy)


cdef inline Vector plus(Vector p, Vector q) noexcept nogil:
    cdef int k
    p.mass += q.mass
    p.normal += q.normal
    for k in range(2):
        p.tangential[k] += q.tangential[k]
    p.energy += q.energy
    return p


cdef inline Vector minus(Vector p, Vector q) noexcept nogil:
    cdef int k
    p.mass -= q.mass
    p.normal -= q.normal
    for k in range(2):
        p.tangential[k] -= q.tangential[k]
    p.energy -= q.energy
    return p


cdef inline Vector times(Lanes factor, Vector q) noexcept nogil:
    cdef int k
    q.mass *= factor
    q.normal *= factor
    for k in range(2):
        q.tangential[k] *= factor
    q.energy *= factor
    return q


cdef inline Vector either(Mask condition, Vector a, Vector b) noexcept nogil:
    cdef int k
    a.mass = pick(condition, a.mass, b.mass)
    a.normal = pick(condition, a.normal, b.normal)
    for k in range(2):
        a.tangential[k] = pick(condition, a.tangential[k], b.tangential[k])
    a.energy = pick(condition, a.energy, b.energy)
    return a


cdef inline Lanes dot(
    int dims, Lanes a, const Lanes* a_tangential, Lanes b, const Lanes* b_tangential
) noexcept nogil:
    """The scalar product of two vectors, each given as normal and tangential parts."""
    if dims == 1:
        return a * b
    if dims == 2:
        return a * b + a_tangential[0] * b_tangential[0]
    return a * b + (a_tangential[0] * b_tangential[0] + a_tangential[1] * b_tangential[1])


cdef inline Lanes momentum_squared(int dims, Vector q) noexcept nogil:
    return dot(dims, q.normal, q.tangential, q.normal, q.tangential)


cdef inline Lanes momentum_bound(Vector q) noexcept nogil:
    """Of the momentum's square: just under 2 rho E, so that the pressure is positive however a
    kernel rounds it."""
    return (2 - 1e-14) * q.mass * q.energy


cdef inline Mask is_positive(int dims, Vector q) noexcept nogil:
    """In density and pressure."""
    return positive(q.mass) & less(momentum_squared(dims, q), momentum_bound(q))


cdef inline Mask is_admissible(int dims, Vector q) noexcept nogil:
    return is_positive(dims, q) & less(momentum_bound(q), spread(INFINITY))


cdef inline Gas gas_of(int dims, double gamma, Vector q, Lanes volume) noexcept nogil:
    """The primitives, given the specific volume: callers share their divisions."""
    cdef Gas gas
    cdef int k
    gas.density = q.mass
    gas.u = q.normal * volume
    for k in range(2):
        gas.v[k] = q.tangential[k] * volume
    gas.pressure = (gamma - 1) * (q.energy - 0.5 * dot(dims, gas.u, gas.v, q.normal, q.tangential))
    return gas


cdef inline Lanes sound_squared(double gamma, Gas gas, Lanes volume) noexcept nogil:
    return gas.pressure * (gamma * volume)


cdef inline Gas load_gas(
    int dims, int axis, double gamma, const double* first, Py_ssize_t pitch
) noexcept nogil:
    cdef Vector q = load_state(dims, axis, first, pitch)
    return gas_of(dims, gamma, q, spread(1) / q.mass)


cdef inline Lanes sound_of(double gamma, Gas gas) noexcept nogil:
    return root(sound_squared(gamma, gas, spread(1) / gas.density))  # the division of `load_gas`


cdef inline Vector conserved_of(int dims, double gamma, Gas gas) noexcept nogil:
    cdef Vector q
    cdef int k
    q.mass = gas.density
    q.normal = gas.density * gas.u
    for k in range(2):
        q.tangential[k] = gas.density * gas.v[k]
    q.energy = (
        gas.pressure * (1 / (gamma - 1)) + 0.5 * dot(dims, gas.u, gas.v, q.normal, q.tangential)
    )
    return q


cdef inline Vector flux_of(Vector q, Gas gas) noexcept nogil:
    cdef Vector f
    cdef int k
    f.mass = q.normal
    f.normal = q.normal * gas.u + gas.pressure
    for k in range(2):
        f.tangential[k] = q.tangential[k] * gas.u
    f.energy = (q.energy + gas.pressure) * gas.u
    return f


cdef inline Densities densities_of(Lanes left, Lanes right) noexcept nogil:
    """For one square root and one division."""
    cdef Densities densities
    cdef Lanes product = left * right, mean = root(product)
    cdef Lanes total = (left + right) + (mean + mean)
    cdef Lanes inverse = spread(1) / (product * total)
    densities.mean = mean
    densities.left_volume = right * (total * inverse)
    densities.right_volume = left * (total * inverse)
    densities.left_weight = (left + mean) * (product * inverse)
    densities.right_weight = (right + mean) * (product * inverse)
    return densities


cdef inline Face face_of(
    int dims, double gamma, Vector left, Vector right, Densities densities
) noexcept nogil:
    """Both sides' primitives, and Roe's average."""
    cdef Face face
    cdef Lanes left_weight = densities.left_weight, right_weight = densities.right_weight
    cdef Lanes jump[2]
    cdef int k

    face.left_state, face.right_state = left, right
    face.left = gas_of(dims, gamma, left, densities.left_volume)
    face.right = gas_of(dims, gamma, right, densities.right_volume)
    face.left_sound_squared = sound_squared(gamma, face.left, densities.left_volume)
    face.right_sound_squared = sound_squared(gamma, face.right, densities.right_volume)

    face.mean.density = densities.mean
    face.mean.u = left_weight * face.left.u + right_weight * face.right.u
    for k in range(2):
        face.mean.v[k] = left_weight * face.left.v[k] + right_weight * face.right.v[k]
        jump[k] = face.right.v[k] - face.left.v[k]
    # Equal to (gamma - 1) (H - |u|^2 / 2), but a sum of positive terms at any Mach number.
    face.mean.sound_squared = (
        left_weight * face.left_sound_squared + right_weight * face.right_sound_squared
    ) + 0.5 * (gamma - 1) * (left_weight * right_weight) * dot(
        dims, face.right.u - face.left.u, jump, face.right.u - face.left.u, jump
    )
    return face


cdef inline Face load_face(
    int dims, int axis, double gamma, const double* left, const double* right, Py_ssize_t pitch
) noexcept nogil:
    return face_of(dims, gamma, load_state(dims, axis, left, pitch),
                   load_state(dims, axis, right, pitch), densities_of(load(left), load(right)))


cdef inline Mask in_fan(Face face, int sense, double margin) noexcept nogil:
    """Where u + sense c rises through zero, which is where u |u| passes -sense c^2. A `margin` of
    c^2 lets in the faces at which another rounding might find that."""
    cdef Lanes left = face.left.u * magnitude(face.left.u)
    cdef Lanes right = face.right.u * magnitude(face.right.u)
    return (less(left, (margin - sense) * face.left_sound_squared)
            & less((-margin - sense) * face.right_sound_squared, right))


cdef inline Fan einfeldt_fan(Face face) noexcept nogil:
    """The outer wave speeds of Einfeldt (1988), which keep HLL and HLLC positive."""
    cdef Fan fan
    cdef Lanes sound = root(face.mean.sound_squared)
    fan.slowest = minimum(face.left.u - root(face.left_sound_squared), face.mean.u - sound)
    fan.fastest = maximum(face.right.u + root(face.right_sound_squared), face.mean.u + sound)
    return fan
