"""The waves of an ideal gas: u - c, entropy, shear and u + c, all in units of density."""

from eno._compiled.frames cimport COSINE, SINE, SIZE, WEIGHT, Frames, turn_vector, weigh
from eno._compiled.gas cimport (
    Mean,
    Vector,
    dot,
    load_state,
    minus,
    momentum_squared,
    times,
)
from eno._compiled.lanes cimport Lanes, less, load, maximum, pick, root, spread, square


cdef extern from *:
    """
    #define ENO_COLD 0.01
    """
    # A gas is cold where its speed of sound, squared, is under this share of its own speed's: above
    # Mach 10. The exact waves are then nearly parallel, and would magnify every error.
    const double COLD "ENO_COLD"

cdef enum:
    MAX_WAVES = 5


cdef struct Basis:  # the state whose eigenvectors are used
    Lanes density
    Lanes u
    Lanes v[2]
    Lanes sound
    Lanes slowness  # 1 / sound


cdef struct Waves:
    Lanes of[MAX_WAVES]  # an amplitude for each, slowest first


cdef inline Basis basis_of(int dims, double gamma, double cold, Vector q) noexcept nogil:
    """For one square root and one division. `cold` is COLD, or 0 for the exact waves."""
    cdef Basis basis
    cdef Lanes momentum = momentum_squared(dims, q)
    cdef Lanes impedance = root(
        maximum(gamma * (gamma - 1) * (q.mass * q.energy - 0.5 * momentum), cold * momentum)
    )
    cdef Lanes inverse = spread(1) / (q.mass * impedance), volume = impedance * inverse
    cdef int k
    basis.density = q.mass
    basis.u = q.normal * volume
    for k in range(dims - 1):
        basis.v[k] = q.tangential[k] * volume
    basis.sound = impedance * volume
    basis.slowness = q.mass * (q.mass * inverse)
    return basis


cdef inline Basis basis_of_mean(int dims, double cold, Mean mean) noexcept nogil:
    cdef Basis basis
    cdef Lanes squared = maximum(
        mean.sound_squared, cold * dot(dims, mean.u, mean.v, mean.u, mean.v)
    )
    cdef int k
    basis.density = mean.density
    basis.u = mean.u
    for k in range(dims - 1):
        basis.v[k] = mean.v[k]
    basis.sound = root(squared)
    basis.slowness = basis.sound * (spread(1) / squared)  # so the two need not wait for each other
    return basis


cdef inline Lanes wave_speed(int dims, int wave, Lanes u, Lanes sound) noexcept nogil:
    return u - sound if wave == 0 else u + sound if wave == dims + 1 else u


cdef inline Waves to_waves(int dims, double gamma, Basis basis, Vector jump) noexcept nogil:
    """The left eigenvectors times a jump (Casper 5.33e)."""
    cdef Waves waves
    cdef Lanes compression = 0.5 * (gamma - 1) * square(basis.slowness) * (
        (jump.energy + 0.5 * dot(dims, basis.u, basis.v, basis.u, basis.v) * jump.mass)
        - dot(dims, basis.u, basis.v, jump.normal, jump.tangential)
    )
    cdef Lanes push = (jump.normal - basis.u * jump.mass) * (0.5 * basis.slowness)
    cdef int k
    waves.of[0] = compression - push
    waves.of[1] = jump.mass - (compression + compression)
    for k in range(dims - 1):
        waves.of[2 + k] = (jump.tangential[k] - basis.v[k] * jump.mass) * basis.slowness
    waves.of[1 + dims] = compression + push
    return waves


cdef inline Vector sum_of_waves(
    int dims, double gamma, Lanes u, const Lanes* v, Lanes sound,
    Lanes backward, Lanes entropy, const Lanes* shear, Lanes forward,
) noexcept nogil:
    """The right eigenvectors, weighted and added. Here a shear wave is a change of momentum."""
    cdef Vector change
    cdef Lanes compression = backward + forward
    cdef Lanes push = sound * (forward - backward)
    cdef int k
    change.mass = compression + entropy
    change.normal = u * change.mass + push
    for k in range(2):
        change.tangential[k] = v[k] * change.mass + shear[k] if k < dims - 1 else spread(0)
    change.energy = (
        0.5 * dot(dims, u, v, u, v) * change.mass
        + ((1 / (gamma - 1)) * square(sound) * compression + dot(dims, u, v, push, shear))
    )
    return change


cdef inline Vector from_waves(int dims, double gamma, Basis basis, Waves waves) noexcept nogil:
    cdef Lanes shear[2]
    cdef int k
    for k in range(dims - 1):
        shear[k] = basis.sound * waves.of[2 + k]
    return sum_of_waves(dims, gamma, basis.u, basis.v, basis.sound,
                        waves.of[0], waves.of[1], shear, waves.of[1 + dims])


cdef inline void stencil_waves(
    int dims, int axis, double gamma, Basis basis, const double* first, Py_ssize_t pitch,
    Py_ssize_t step, int count, Waves* out,
) noexcept nogil:
    """Of `count` successive jumps between cells `step` apart."""
    cdef Vector upper, lower = load_state(dims, axis, first, pitch)
    cdef int k
    for k in range(count):
        upper = load_state(dims, axis, first + (k + 1) * step, pitch)
        out[k] = to_waves(dims, gamma, basis, minus(upper, lower))
        lower = upper


cdef inline Vector turned(
    int axis, const Frames* frames, Py_ssize_t lane, int sense, Vector q
) noexcept nogil:
    """Into a curvilinear grid's frames if `sense` is 1, or out of them if it is -1."""
    cdef Lanes sine = load(frames.row[SINE] + lane)
    # `load_state` swaps x and y for the second axis.
    turn_vector(load(frames.row[COSINE] + lane), (-1.0 if axis else 1.0) * sense * sine,
                &q.normal, &q.tangential[0])
    return q


cdef inline void curved_stencil_waves(
    int axis, double gamma, Basis basis, const Frames* frames, const double* cells,
    Py_ssize_t lane, Py_ssize_t pitch, Py_ssize_t step, int first, int count, Waves* out,
) noexcept nogil:
    """`stencil_waves` after `Metric.straighten`, from the cell `first` steps from the own one."""
    cdef const double* sizes = frames.row[SIZE] + lane
    cdef Lanes weight = load(frames.row[WEIGHT] + lane), per_size = weight / load(sizes)
    cdef Vector upper, lower, own = load_state(2, axis, cells + lane, pitch)
    cdef Py_ssize_t k, at
    for k in range(count + 1):
        at = (first + k) * step
        if first + k == 0:
            upper.mass = upper.normal = upper.energy = spread(0)
            upper.tangential[0] = upper.tangential[1] = spread(0)
        else:
            upper = times(weigh(load(sizes + at), weight, per_size),
                          minus(load_state(2, axis, cells + lane + at, pitch), own))
        if k:
            out[k - 1] = to_waves(2, gamma, basis,
                                  turned(axis, frames, lane, 1, minus(upper, lower)))
        lower = upper


cdef inline Vector with_pressure_reflected(int dims, Vector q) noexcept nogil:
    """A cold gas's pressure is lost in the error of its kinetic energy, and may come out negative.
    Lowering the order there would spoil the density, which is accurate."""
    cdef Lanes kinetic = 0.5 * momentum_squared(dims, q) / q.mass
    q.energy = pick(less((1 - COLD) * kinetic, q.energy) & less(q.energy, kinetic),
                    2 * kinetic - q.energy, q.energy)
    return q
