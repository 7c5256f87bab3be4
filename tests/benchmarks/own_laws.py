"""What traced functions cost beside the built-in ones, as ratios of CPU time on one thread.

python tests/benchmarks/own_laws.py [NAME ...]
"""

import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from timing import main

import eno

sys.path.append(str(Path(__file__).parents[2] / "docs/examples"))

import compiled_euler
import mhd
import numpy_euler

CELLS, TURNS, STEPS = (256, 240), 12, 3
SCHEMES = ("fd-weno5", "fv-weno5")


def cpu_time(function):
    start = time.process_time()
    function()
    return time.process_time() - start


def in_turn(title, cases):
    """Each case is a problem and a scheme. Its least time is given over that of the first."""
    runs = {name: eno.Simulation(*case, threads=1, stepper="rk3") for name, case in cases.items()}
    costs = dict.fromkeys(runs, np.inf)
    for _ in range(TURNS):
        for name, run in runs.items():
            steps, target = run.steps, run.t + (STEPS - 0.1) * run.stable_dt()
            seconds = cpu_time(partial(run.advance, target))
            costs[name] = min(costs[name], seconds / (3 * (run.steps - steps) * run.state[0].size))
    print(title)
    for name, cost in costs.items():
        print(
            f"  {name:28}{1e9 * cost:7.0f} ns{cost / next(iter(costs.values())):7.2f}", flush=True
        )


def against_built_in(title, problem, **laws):
    problems = {"built in": problem} | {k: replace(problem, equation=x) for k, x in laws.items()}
    for scheme in SCHEMES:
        in_turn(f"{title}, {scheme}", {name: (one, scheme) for name, one in problems.items()})


def waves(equation, initial):
    def state(x, y):
        return initial(np.sin(2 * np.pi * x) * np.cos(2 * np.pi * y))

    return eno.Problem(equation, eno.Grid((0, 1), (0, 1), cells=CELLS), state, eno.Periodic(), 1)


def gas():
    wide = ["-mprefer-vector-width=512"] * (eno._compiled.INSTRUCTION_SET == "avx512")
    laws = {
        "everything": numpy_euler.euler(2),
        "flux": numpy_euler.euler(2, ()),
        "compiled": compiled_euler.euler(flags=wide),
    }
    against_built_in("Euler", eno.problems.isentropic_vortex(CELLS), **laws)


def water():
    def flux(axis, q):
        result = q[1 + axis] / q[0] * q
        result[0] = q[1 + axis]
        result[1 + axis] += 0.5 * q[0] ** 2
        return result

    law = eno.ConservationLaw([partial(flux, 0), partial(flux, 1)], "h hu hv")
    problem = waves(eno.ShallowWater(1), lambda wave: (1 + 0.2 * wave, 0.1 * wave, 0.2))
    against_built_in("shallow water", problem, flux=law)


def scalar():
    law = eno.ConservationLaw([lambda u: u**2 / 2] * 2, 1)
    against_built_in("Burgers", waves(eno.Burgers(), lambda wave: 0.3 + wave), flux=law)


def source():
    def gravity(q, x, y, t):
        return 0, 0, -0.1 * q[0], -0.1 * q[2]

    def drag(q, x, y, t):
        rate = -0.01 * np.sqrt(q[1] ** 2 + q[2] ** 2) / q[0]
        return 0, rate * q[1], rate * q[2], 0

    problem = eno.problems.isentropic_vortex(CELLS)
    for scheme in SCHEMES:
        sources = {"none": None, "gravity, which is linear": gravity, "drag": drag}
        cases = {name: (replace(problem, source=one), scheme) for name, one in sources.items()}
        in_turn(f"a source, {scheme}", cases)


def ghost_state():
    """One side of four reflects by the user's own rule."""
    problem = replace(eno.problems.isentropic_vortex(CELLS), boundary=eno.Wall())
    mirror = eno.GhostState(lambda gas, x, y, t: (gas[0], -gas[1], gas[2], gas[3]))
    sides = {"xmin": mirror, "xmax": eno.Wall(), "y": eno.Wall()}
    for scheme in SCHEMES:
        cases = {"walls": problem, "own": replace(problem, boundary=sides)}
        in_turn(f"a ghost state, {scheme}", {name: (one, scheme) for name, one in cases.items()})


def numerics():
    def rusanov(law, left, right):
        speed = np.maximum(*(abs(law.wave_speeds(q)).max(axis=0) for q in (left, right)))
        return (law.flux(left) + law.flux(right) - speed * (right - left)) / 2

    schemes = {
        "built in": ("van-leer", "rusanov"),
        "own limiter": (lambda r: (r + abs(r)) / (1 + abs(r)), "rusanov"),
        "own solver": ("van-leer", rusanov),
    }
    problem = eno.problems.isentropic_vortex(CELLS)
    cases = {k: (problem, eno.FiniteVolume(eno.MUSCL(a), b)) for k, (a, b) in schemes.items()}
    in_turn("Euler, MUSCL and Rusanov's flux", cases)


def tracing():
    """Run it alone, since a law that was met before is quicker."""
    eno.Simulation(vortex := eno.problems.isentropic_vortex(16))
    makers = {
        "Euler, flux": lambda: replace(vortex, equation=numpy_euler.euler(2, ())),
        "Euler, everything": lambda: replace(vortex, equation=numpy_euler.euler(2)),
        "MHD, flux": mhd.ryu_jones,
    }
    for name, make in makers.items():
        set_up = cpu_time(lambda make=make: eno.Simulation(make()))
        again = cpu_time(eno.Simulation(make())._watch.refresh)
        print(f"{name:20} all the set-up {set_up:.3f} s, each new look {1e3 * again:.1f} ms")


def magnetic_tube():
    """Ryu and Jones's test 2a: the L1 error of density and the time, beside PyClaw's."""
    from pyclaw_peer import MagneticClassic

    fine = eno.solve(mhd.ryu_jones(3200, with_speeds=True), "hancock", threads=1)["density"]
    codes = {"PyClaw Classic": partial(MagneticClassic, gamma=5 / 3, bx=np.pi**-0.5)} | {
        name: partial(eno.Simulation, scheme=scheme, threads=1)
        for name, scheme in {
            "hancock": "hancock",
            "hancock, superbee": eno.classic.Hancock("superbee"),
        }.items()
    }
    for cells in (400, 800):
        problem, truth = (
            mhd.ryu_jones(cells, with_speeds=True),
            fine.reshape(cells, -1).mean(axis=1),
        )
        for name, code in codes.items():
            seconds = []
            for _ in range(2):
                run = None  # PyClaw must free its workspace
                run = code(problem)
                seconds.append(cpu_time(partial(run.advance, problem.t_end)))
            error = np.abs(run.state[0] - truth).mean()
            print(f"  {name:20}{cells:5} cells: {error:.2e} in {min(seconds):.4f} s", flush=True)


if __name__ == "__main__":
    main(tracing, gas, water, scalar, source, ghost_state, numerics, magnetic_tube)
