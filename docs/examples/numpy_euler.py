"""The Euler equations as a ConservationLaw in NumPy, in 1D or 2D, with any part left out."""

from functools import partial

import numpy as np

import eno

GAMMA = 1.4


def to_primitive(q):
    velocity = q[1:-1] / q[0]
    return [q[0], *velocity, (GAMMA - 1) * (q[-1] - 0.5 * (velocity * q[1:-1]).sum(axis=0))]


def to_conserved(w):
    momentum = w[0] * w[1:-1]
    return [w[0], *momentum, w[-1] / (GAMMA - 1) + 0.5 * (momentum * w[1:-1]).sum(axis=0)]


def is_gas(q):
    return (q[0] > 0) & (to_primitive(q)[-1] > 0)


def flux(axis, q):
    _, *velocity, pressure = to_primitive(q)
    result = velocity[axis] * q
    result[1 + axis] += pressure
    result[-1] += velocity[axis] * pressure
    return result


def velocity_and_sound(q):
    density, *velocity, pressure = to_primitive(q)
    return velocity, np.sqrt(GAMMA * pressure / density)


def wave_speeds(axis, q):
    velocity, c = velocity_and_sound(q)
    u = velocity[axis]
    return [u - c, *[u] * len(velocity), u + c]


def eigenvectors(axis, q):
    """The columns are the waves u - c, entropy, shear in 2D, and u + c."""
    velocity, c = velocity_and_sound(q)
    u, kinetic = velocity[axis], 0.5 * sum(v * v for v in velocity)
    enthalpy, shear = kinetic + c * c / (GAMMA - 1), [0] * (len(velocity) - 1)
    rows = [
        [u - c, u, *shear, u + c] if k == axis else [v, v, c, v] for k, v in enumerate(velocity)
    ]
    work = [v * c for k, v in enumerate(velocity) if k != axis]
    return [[1, 1, *shear, 1], *rows, [enthalpy - u * c, kinetic, *work, enthalpy + u * c]]


def left_eigenvectors(axis, q):
    velocity, c = velocity_and_sound(q)
    slowness, squeeze = 1 / c, 0.5 * (GAMMA - 1) / (c * c)
    both = [
        0.5 * squeeze * sum(v * v for v in velocity),
        *(-squeeze * v for v in velocity),
        squeeze,
    ]
    backward, forward, push = list(both), list(both), 0.5 * slowness
    backward[0], forward[0] = both[0] + push * velocity[axis], both[0] - push * velocity[axis]
    backward[1 + axis], forward[1 + axis] = both[1 + axis] - push, both[1 + axis] + push
    entropy = [1 - 2 * both[0], *(-2 * entry for entry in both[1:])]
    shear = [
        [-v * slowness, *(slowness if j == k else 0 for j in range(2)), 0]
        for k, v in enumerate(velocity)
        if k != axis
    ]
    return [backward, entropy, *shear, forward]


def euler(dims, given=(wave_speeds, eigenvectors, left_eigenvectors), admissible=is_gas):
    """`given` are the functions that eno need not derive."""
    momenta = [f"momentum_{axis}" for axis in "xy"[:dims]]
    velocities = ["velocity"] if dims == 1 else ["velocity_x", "velocity_y"]
    return eno.ConservationLaw(
        variables=["density", *momenta, "energy"],
        primitives=(["density", *velocities, "pressure"], to_primitive, to_conserved),
        admissible=admissible,
        vector="momentum_x",
        **{f.__name__: [partial(f, axis) for axis in range(dims)] for f in (flux, *given)},
    )


if __name__ == "__main__":
    from dataclasses import replace

    print(eno.solve(replace(eno.problems.sod(), equation=euler(1))).error())
