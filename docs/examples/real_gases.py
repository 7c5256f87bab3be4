"""Shock tubes in water, as a stiffened gas, and in a van der Waals gas, from their fluxes alone."""

import sys

import numpy as np

import eno


def fluid(pressure, energy):
    """From p(density, E) and its inverse E(density, p), where E is internal energy per volume."""

    def to_primitive(q):
        u = q[1] / q[0]
        return [q[0], u, pressure(q[0], q[2] - 0.5 * q[1] * u)]

    def to_conserved(w):
        return [w[0], w[0] * w[1], energy(w[0], w[2]) + 0.5 * w[0] * w[1] ** 2]

    def flux(q):
        _, u, p = to_primitive(q)
        return [q[1], q[1] * u + p, (q[2] + p) * u]

    primitives = ("density velocity pressure", to_primitive, to_conserved)
    return eno.ConservationLaw(flux, "density momentum energy", primitives=primitives)


def stiffened_gas(gamma, stiffness):
    return fluid(
        lambda density, energy: (gamma - 1) * energy - gamma * stiffness,
        lambda density, pressure: (pressure + gamma * stiffness) / (gamma - 1),
    )


def van_der_waals(gamma, a, b):
    """The molecules attract each other by `a`, and fill a volume `b` for each unit of mass."""
    return fluid(
        lambda rho, energy: (gamma - 1) * (energy + a * rho**2) / (1 - b * rho) - a * rho**2,
        lambda rho, pressure: (pressure + a * rho**2) * (1 - b * rho) / (gamma - 1) - a * rho**2,
    )


def tube(law, left, right, t_end, cells=200):
    def initial(x):
        return [np.where(x < 0, a, b) for a, b in zip(left, right, strict=True)]

    return eno.Problem(law, eno.Grid((-0.5, 0.5), cells=cells), initial, eno.Outflow(), t_end)


if __name__ == "__main__":
    from matplotlib import pyplot

    water = tube(stiffened_gas(4.4, 6e8), (1000, 0, 1e9), (1000, 0, 1e5), 1.5e-4)
    dense_gas = tube(van_der_waals(1.4, 0.3, 0.3), (1, 0, 1), (0.125, 0, 0.1), 0.2)
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 3), layout="constrained")
    for problem, ax in zip((water, dense_gas), axes, strict=True):
        eno.solve(problem).plot("density", ax=ax)
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "real_gases.png", dpi=80)
