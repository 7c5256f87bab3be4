"""Ideal magnetohydrodynamics in 1D from its flux alone, with three standard problems."""

import sys

import numpy as np

import eno


def mhd(gamma, bx, with_speeds=False):
    """The field along x is the constant `bx`, and the magnetic pressure is B^2 / 2."""

    def to_primitive(q):
        velocity = q[1:4] / q[0]
        others = (velocity * q[1:4]).sum(axis=0) + (q[4:6] ** 2).sum(axis=0) + bx**2
        return [q[0], *velocity, q[4], q[5], (gamma - 1) * (q[6] - others / 2)]

    def to_conserved(w):
        others = w[0] * (w[1:4] ** 2).sum(axis=0) + (w[4:6] ** 2).sum(axis=0) + bx**2
        return [w[0], *(w[0] * w[1:4]), w[4], w[5], w[6] / (gamma - 1) + others / 2]

    def flux(q):
        _, u, v, w, by, bz, pressure = to_primitive(q)
        total = pressure + 0.5 * (bx**2 + by**2 + bz**2)
        momentum = [q[1] * u + total - bx**2, q[2] * u - bx * by, q[3] * u - bx * bz]
        energy = (q[6] + total) * u - bx * (bx * u + by * v + bz * w)
        return [q[1], *momentum, by * u - bx * v, bz * u - bx * w, energy]

    def wave_speeds(q):
        density, u, _, _, by, bz, pressure = to_primitive(q)
        volume = 1 / density
        sound, along, across = gamma * pressure * volume, bx**2 * volume, (by**2 + bz**2) * volume
        gap = np.sqrt((sound - along - across) ** 2 + 4 * sound * across)
        fast, alfven = np.sqrt(0.5 * (sound + along + across + gap)), np.sqrt(along)
        slow = np.sqrt(sound) * alfven / fast
        return [u - fast, u - alfven, u - slow, u, u + slow, u + alfven, u + fast]

    return eno.ConservationLaw(
        flux,
        "density momentum_x momentum_y momentum_z by bz energy",
        wave_speeds=wave_speeds if with_speeds else None,
        primitives=("density u v w by bz pressure", to_primitive, to_conserved),
        admissible=lambda q: (q[0] > 0) & (to_primitive(q)[-1] > 0),
    )


def tube(law, left, right, cells, t_end):
    def initial(x):
        return [np.where(x < 0.5, a, b) for a, b in zip(left, right, strict=True)]

    return eno.Problem(law, eno.Grid((0, 1), cells=cells), initial, eno.Outflow(), t_end)


def brio_wu(cells=400, **options):
    """Brio and Wu (1988), with its compound wave."""
    left, right = (1, 0, 0, 0, 1, 0, 1), (0.125, 0, 0, 0, -1, 0, 0.1)
    return tube(mhd(2, 0.75, **options), left, right, cells, 0.1)


def ryu_jones(cells=400, **options):
    """Ryu and Jones's (1995) test 2a, in which all seven waves are jumps."""
    b = 1 / np.sqrt(4 * np.pi)
    left, right = (1.08, 1.2, 0.01, 0.5, 3.6 * b, 2 * b, 0.95), (1, 0, 0, 0, 4 * b, 2 * b, 1)
    return tube(mhd(5 / 3, 2 * b, **options), left, right, cells, 0.2)


def alfven_wave(cells=32, **options):
    """A circularly polarised wave, which is exact at any amplitude (Tóth 2000)."""

    def exact(x, t):
        by, bz = 0.1 * np.sin(2 * np.pi * (x - t)), 0.1 * np.cos(2 * np.pi * (x - t))
        return 1, 0, -by, -bz, by, bz, 0.1

    law, grid = mhd(5 / 3, 1, **options), eno.Grid((0, 1), cells=cells)
    return eno.Problem(law, grid, lambda x: exact(x, 0), eno.Periodic(), 1, exact=exact)


if __name__ == "__main__":
    from matplotlib import pyplot

    figure, rows = pyplot.subplots(2, 2, figsize=(9, 5), layout="constrained")
    for problem, axes in zip((brio_wu(), ryu_jones()), rows, strict=True):
        solution = eno.solve(problem)
        for field, ax in zip(("density", "by"), axes, strict=True):
            solution.plot(field, ax=ax)
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "mhd.png", dpi=80)
