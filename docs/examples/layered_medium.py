"""Elastic waves in a layered medium, where a pulse breaks up into solitary waves instead of a shock
(LeVeque and Yong 2003)."""

import sys

import numpy as np

import eno


def layers(x):
    """The density and the modulus, which are both 1 or both 4."""
    value = np.where(x % 2 < 1, 1.0, 4.0)
    return value, value


def to_primitive(q, a):
    return [np.expm1(a[1] * q[0]), q[1] / a[0]]


def to_conserved(w, a):
    return [np.log1p(w[0]) / a[1], a[0] * w[1]]


def flux(q, a):
    stress, velocity = to_primitive(q, a)
    return [-velocity, -stress]


ELASTICITY = eno.ConservationLaw(
    flux,
    "strain momentum",
    primitives=("stress velocity", to_primitive, to_conserved),
    coefficients=layers,
    vector="momentum",
)


def pulse(stress=1.0, length=200, t_end=160, cells_per_layer=12):
    """It starts at rest against a wall."""
    grid = eno.Grid((0, length), cells=length * cells_per_layer)
    sides = {"xmin": eno.Wall(mirror=True), "xmax": eno.Outflow()}
    return eno.Problem(ELASTICITY, grid, lambda x: (stress * np.exp(-x * x / 50), 0), sides, t_end)


if __name__ == "__main__":
    from matplotlib import pyplot

    solution = eno.solve(pulse(), "fv-weno5", save_at=[20, 90, 160])
    figure, ax = pyplot.subplots(figsize=(9, 3), layout="constrained")
    for frame in solution.frames:
        ax.plot(frame.grid.centers[0], frame["stress"], label=f"t = {frame.t:g}")
    ax.set(xlabel="x", ylabel="stress")
    ax.legend()
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "layered_medium.png", dpi=80)
