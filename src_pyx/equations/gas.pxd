"""The ideal gas at one point, seen along one axis.

Loading puts the normal component first, so one formula serves every direction. Sums are
grouped so that mirroring an axis, or swapping two, changes no rounding.
"""

from libc.math cimport sqrt

from eno._compiled.strips cimport STRIP, select


cdef struct Vector:  # a conserved state, a flux, or a change of either
    double mass
    double normal
    double tangential[2]
    double energy


cdef struct Gas:
    double density
    double u  # the normal velocity
    double v[2]  # the tangential velocities
    double pressure


cdef struct Mean:  # Roe's average of two states
    double density
    double u
    double v[2]
    double sound_squared


cdef struct Fan:
    double slowest
    double fastest


cdef inline Py_ssize_t tangential_row(int axis, int k) noexcept nogil:
    return 1 + k + (k >= axis)


cdef inline Vector load(int dims, int axis, const double* lane, Py_ssize_t pitch) noexcept nogil:
    cdef Vector q
    cdef int k
    q.mass = lane[0]
    q.normal = lane[(1 + axis) * pitch]
    for k in range(2):
        q.tangential[k] = lane[tangential_row(axis, k) * pitch] if k < dims - 1 else 0.0
    q.energy = lane[(1 + dims) * pitch]
    return q


cdef inline void store(int dims, int axis, Vector q, double* lane, Py_ssize_t pitch) noexcept nogil:
    cdef int k
    lane[0] = q.mass
    lane[(1 + axis) * pitch] = q.normal
    for k in range(dims - 1):
        lane[tangential_row(axis, k) * pitch] = q.tangential[k]
    lane[(1 + dims) * pitch] = q.energy


cdef inline Vector combine(double a, Vector p, double b, Vector q) noexcept nogil:
    """a p + b q."""
    cdef int k
    p.mass = a * p.mass + b * q.mass
    p.normal = a * p.normal + b * q.normal
    for k in range(2):
        p.tangential[k] = a * p.tangential[k] + b * q.tangential[k]
    p.energy = a * p.energy + b * q.energy
    return p


cdef inline Vector either(bint condition, Vector a, Vector b) noexcept nogil:
    cdef int k
    a.mass = select(condition, a.mass, b.mass)
    a.normal = select(condition, a.normal, b.normal)
    for k in range(2):
        a.tangential[k] = select(condition, a.tangential[k], b.tangential[k])
    a.energy = select(condition, a.energy, b.energy)
    return a


cdef inline double dot(
    int dims, double a, const double* a_tangential, double b, const double* b_tangential
) noexcept nogil:
    """The scalar product of two vectors, each given as normal and tangential parts."""
    if dims == 1:
        return a * b
    if dims == 2:
        return a * b + a_tangential[0] * b_tangential[0]
    return a * b + (a_tangential[0] * b_tangential[0] + a_tangential[1] * b_tangential[1])


cdef inline double momentum_squared(int dims, Vector q) noexcept nogil:
    return dot(dims, q.normal, q.tangential, q.normal, q.tangential)


cdef inline Gas gas_of(int dims, double gamma, Vector q, double volume) noexcept nogil:
    """The primitives, given the specific volume: callers share their divisions."""
    cdef Gas gas
    cdef int k
    gas.density = q.mass
    gas.u = q.normal * volume
    for k in range(2):
        gas.v[k] = q.tangential[k] * volume
    gas.pressure = (gamma - 1) * (q.energy - 0.5 * dot(dims, gas.u, gas.v, q.normal, q.tangential))
    return gas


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


cdef struct Face:  # two states, with all that the approximate solvers ask of them
    Vector left_state, right_state
    Gas left, right
    double left_sound_squared, right_sound_squared
    Mean mean


cdef inline Face face_of(int dims, double gamma, Vector left, Vector right) noexcept nogil:
    """Both sides' primitives and Roe's average, for one division and one square root."""
    cdef Face face
    cdef double product = left.mass * right.mass
    cdef double density = sqrt(product)
    cdef double total = (left.mass + right.mass) + 2 * density
    cdef double inverse = 1 / (product * total)
    cdef double left_volume = right.mass * (total * inverse)
    cdef double right_volume = left.mass * (total * inverse)
    cdef double left_weight = (left.mass + density) * (product * inverse)
    cdef double right_weight = (right.mass + density) * (product * inverse)
    cdef double jump[2]
    cdef int k

    face.left_state, face.right_state = left, right
    face.left = gas_of(dims, gamma, left, left_volume)
    face.right = gas_of(dims, gamma, right, right_volume)
    face.left_sound_squared = gamma * face.left.pressure * left_volume
    face.right_sound_squared = gamma * face.right.pressure * right_volume

    face.mean.density = density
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
    int dims, int axis, double gamma, const double* left, const double* right
) noexcept nogil:
    return face_of(dims, gamma, load(dims, axis, left, STRIP), load(dims, axis, right, STRIP))


cdef inline Fan einfeldt_fan(Face face) noexcept nogil:
    """The outer wave speeds of Einfeldt (1988), which keep HLL and HLLC positive."""
    cdef Fan fan
    cdef double sound = sqrt(face.mean.sound_squared)
    fan.slowest = min(face.left.u - sqrt(face.left_sound_squared), face.mean.u - sound)
    fan.fastest = max(face.right.u + sqrt(face.right_sound_squared), face.mean.u + sound)
    return fan


cdef inline Vector sum_of_waves(
    int dims, double gamma, double u, const double* v, double sound,
    double backward, double entropy, const double* shear, double forward,
) noexcept nogil:
    """The right eigenvectors, weighted by their amplitudes and added.

    Amplitudes are changes of density; that of a shear wave is a change of momentum.
    """
    cdef Vector change
    cdef double compression = backward + forward
    cdef double push = sound * (forward - backward)
    cdef int k
    change.mass = compression + entropy
    change.normal = u * change.mass + push
    for k in range(dims - 1):
        change.tangential[k] = v[k] * change.mass + shear[k]
    change.energy = (
        0.5 * dot(dims, u, v, u, v) * change.mass
        + (1 / (gamma - 1)) * (sound * sound) * compression
        + dot(dims, u, v, push, shear)
    )
    return change
