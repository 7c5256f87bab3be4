"""Prints a digest of many schemes' results, to compare builds and machines.

python tests/fingerprints.py [T_END [THREADS]]
"""

import hashlib
import sys

import numpy as np
from support import SOLVERS, rough_problem

import eno

SCHEMES = [
    *(f"fv-eno{order}" for order in range(1, 7)),
    *(eno.FiniteVolume("eno3", solver) for solver in (*SOLVERS, eno.Roe("smooth"), eno.Osher("o"))),
    eno.FiniteVolume("eno2", variables="primitive"),
    eno.FiniteVolume("eno4", variables="conserved"),
    *("fv-weno3", "fv-weno5-z", "fv-weno7", "fv-upwind4", "fd-eno3", "fd-weno5", "fd-weno9-z"),
    *("fv-mc", "fv-weno5", "fd-eno6", "fd-weno5-z"),
    *(eno.FiniteDifference("esweno5", name) for name in ("llf", "lf", "nrdl", "nfu", "nfa")),
    eno.FiniteDifference("eno3", sharpen="compression", mean="arithmetic"),
]


def fading_pulse():
    """Its foot decays through the subnormal numbers."""
    pulse = np.where(np.arange(400) < 20, 1e-280, 0)
    return eno.Problem(eno.Advection(1), eno.Grid((0, 1), cells=400), pulse, eno.Outflow(), 0.3)


def main(t_end=0.02, threads=1):
    runs = [(rough_problem((70, 66), float(t_end)), scheme) for scheme in [*SCHEMES, "hancock"]]
    runs += [(fading_pulse(), scheme) for scheme in ("fv-upwind4", "fd-weno5", "hancock")]
    for number, (problem, scheme) in enumerate(runs):
        solution = eno.solve(problem, scheme, threads=int(threads))
        print(number, hashlib.sha256(solution.state).hexdigest(), solution.stats, scheme)


if __name__ == "__main__":
    main(*sys.argv[1:])
