"""Prints the table of docs/combination_table.md, by building every combination."""

import numpy as np

import eno
from eno._schemes.finite_difference import SPLITTINGS
from eno._schemes.riemann_solvers import SOLVER_NAMES


def own_system(dims):
    return eno.ConservationLaw([lambda q: [q[1], q[0] ** 2 / 2]] * dims, 2)


# For each dimension, an equation and a state in which the first variable may vary.
EQUATIONS = {
    "Advection": lambda dims: (eno.Advection(0.8), [1]),
    "Velocity field": lambda dims: (eno.Advection(lambda *x: [0.8] * dims), [1]),
    "Burgers": lambda dims: (eno.Burgers(), [1]),
    "Buckley-Leverett": lambda dims: (eno.BuckleyLeverett(), [0.5]),
    "Euler": lambda dims: (eno.Euler(), [1, *[0.7] * dims, 1]),
    "Shallow water": lambda dims: (eno.ShallowWater(1), [1, *[0.3] * dims]),
    "Linear system": lambda dims: (eno.LinearSystem(*[[[0, 1], [1, 0]]] * dims), [1, 0]),
    "Own scalar": lambda dims: (eno.ConservationLaw([np.sin] * dims, 1), [0.5]),
    "Own system": lambda dims: (own_system(dims), [1, 0]),
}

RECONSTRUCTIONS = ["eno3", "weno5", "esweno5", "upwind3", "mc", "ppm", "deconvolution3"]
SCHEMES = [
    *(f'FiniteVolume("{name}")' for name in RECONSTRUCTIONS),
    *(f'FiniteVolume("mc", variables="{kind}")' for kind in ("conserved", "primitive", "roe")),
    *(f'FiniteVolume("eno3", "{name}")' for name in SOLVER_NAMES),
    *(f'FiniteDifference("{name}")' for name in RECONSTRUCTIONS),
    *(f'FiniteDifference("eno3", "{name}")' for name in SPLITTINGS),
    *(f'FiniteDifference("eno3", sharpen="{name}")' for name in ("subcell", "compression")),
    *(f"classic.{name}()" for name in eno.classic.__all__),
]


def build(scheme):
    return eval(f"eno.{scheme}")


def problem(equation, dims, cells=24):
    """A wave along the last axis."""
    law, (first, *rest) = EQUATIONS[equation](dims)
    grid = eno.Grid(*[(0, 1)] * dims, cells=[2, 3, cells][-dims:])

    def wave(*x):
        return [first * (1 + 0.1 * np.sin(2 * np.pi * x[-1])), *rest]

    return eno.Problem(law, grid, wave, eno.Periodic(), 0.1)


def simulation(equation, dims, scheme):
    """None if it is refused."""
    try:
        return eno.Simulation(problem(equation, dims), build(scheme))
    except ValueError:
        return None


def table():
    rows = [["Scheme", *EQUATIONS], ["---"] * (len(EQUATIONS) + 1)]
    for scheme in SCHEMES:
        dims = ([n for n in (1, 2, 3) if simulation(name, n, scheme)] for name in EQUATIONS)
        rows.append([f"`{scheme}`", *(" ".join(map(str, found)) for found in dims)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    print(table())
