"""The state on a face of which only some values are given. The wave that leaves supplies the rest.

Each function changes one conserved state from that inside to that on the face. `outward` is 1 on
an upper side and -1 on a lower one.
"""

from libc.math cimport fabs, pow, sqrt


cdef struct Rule:  # all doubles, as in the array that holds it
    double kind
    double has_tracers  # whether the inflow's table says which enter
    double value  # the pressure or the depth; with friction, Manning's n^2 times half a cell
    double density  # of a reservoir
    double direction[3]  # of the flow from it, or zeros for the face's normal


cdef inline double to_velocities(int dims, double* state) noexcept nogil:
    """Divide the momentum by the mass, and return the kinetic energy."""
    cdef double energy = 0.0
    cdef int k
    for k in range(1, dims + 1):
        state[k] = state[k] / state[0] if state[0] > 0 else 0.0
        energy += 0.5 * state[0] * (state[k] * state[k])
    return energy


cdef inline double to_momenta(int dims, double* state) noexcept nogil:
    """The way back, with the same result."""
    cdef double energy = 0.0
    cdef int k
    for k in range(1, dims + 1):
        energy += 0.5 * state[0] * (state[k] * state[k])
        state[k] *= state[0]
    return energy


cdef inline double pressure_of(int dims, double gamma, const double* state) noexcept nogil:
    cdef double copy[4]
    cdef int k
    for k in range(dims + 1):
        copy[k] = state[k]
    return (gamma - 1) * (state[dims + 1] - to_velocities(dims, copy))


cdef inline void at_depth(
    int dims, int axis, double outward, double gravity, double depth, double* state
) noexcept nogil:
    """It keeps the Riemann invariant u + 2 c. Water enters at no more than its celerity."""
    cdef double celerity = sqrt(gravity * state[0]), given = sqrt(gravity * depth)
    if outward * state[1 + axis] > state[0] * celerity:
        return
    to_velocities(dims, state)
    state[0] = depth
    state[1 + axis] = outward * max(outward * state[1 + axis] + 2 * (celerity - given), -given)
    to_momenta(dims, state)


cdef inline void down_the_slope(
    int dims, int axis, double outward, double roughness, double drop, double* state
) noexcept nogil:
    """From the last cell's state, where the bed falls by `drop` to the face. The surface falls at
    the friction slope, but no more than the bed: so a lake stays level, and uniform flow stays
    so."""
    cdef double depth = state[0], squared, fall
    cdef int k
    if not depth > 0:
        return
    squared = (state[1] ** 2 + (state[2] ** 2 if dims == 2 else 0.0)) / (depth * depth)
    fall = roughness * sqrt(squared) * outward * state[1 + axis] / pow(depth, 7.0 / 3)
    state[0] = max(depth + (drop - min(max(fall, min(drop, 0.0)), max(drop, 0.0))), 0.0)
    for k in range(1, dims + 1):
        state[k] *= min(state[0] / depth, 1.0)


cdef inline void at_pressure(
    int dims, int axis, double outward, double gamma, double pressure, double* state
) noexcept nogil:
    """It keeps the entropy and the Riemann invariant u + 2 c / (gamma - 1). Gas enters at no more
    than its speed of sound."""
    cdef double own = pressure_of(dims, gamma, state), sound = sqrt(gamma * own / state[0]), given
    if outward * state[1 + axis] >= state[0] * sound:
        return
    to_velocities(dims, state)
    state[0] *= pow(pressure / own, 1 / gamma)
    given = sqrt(gamma * pressure / state[0])
    state[1 + axis] = outward * max(
        outward * state[1 + axis] + 2 * (sound - given) / (gamma - 1), -given)
    state[dims + 1] = pressure / (gamma - 1) + to_momenta(dims, state)


cdef inline void from_reservoir(
    int dims, int axis, double outward, double gamma, const Rule* rule, double* state
) noexcept nogil:
    """The gas expands from rest at constant entropy, to the speed at which p + rho c u has the
    value inside, or until it chokes. If the gas inside pushes harder, it flows back."""
    cdef double own = pressure_of(dims, gamma, state), impedance = sqrt(gamma * own * state[0])
    cdef double target = own + impedance * outward * state[1 + axis] / state[0]
    cdef double sound_squared = gamma * rule.value / rule.density
    cdef double cosine = -outward * rule.direction[axis]
    cdef double speed = sqrt(2 * sound_squared / (gamma + 1)), cooling, pressure, change
    cdef bint is_normal = rule.direction[0] == rule.direction[1] == rule.direction[2] == 0
    cdef int k
    if target >= rule.value:
        at_pressure(dims, axis, outward, gamma, rule.value, state)
        return
    cosine = 1.0 if is_normal else cosine
    for _ in range(40):  # Newton's steps all lead down from the sonic speed
        cooling = 1 - 0.5 * (gamma - 1) * speed * speed / sound_squared
        state[0] = rule.density * pow(cooling, 1 / (gamma - 1))
        pressure = rule.value * cooling * (state[0] / rule.density)
        change = (pressure - impedance * cosine * speed - target) / (
            state[0] * speed + impedance * cosine)
        if not change < 0 or fabs(change) < 1e-15 * sqrt(sound_squared):
            break
        speed += change
    for k in range(dims):
        state[1 + k] = speed * (-outward * (k == axis) if is_normal else rule.direction[k])
    state[dims + 1] = pressure / (gamma - 1) + to_momenta(dims, state)
