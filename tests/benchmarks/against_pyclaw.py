"""eno and PyClaw on one core, in turn. It needs gfortran.

pip install clawpack -Csetup-args=-Doptimization=3
python tests/benchmarks/against_pyclaw.py [NAME ...]
"""

from dataclasses import replace
from functools import partial

import numpy as np
from pyclaw_peer import Classic, SharpClaw
from timing import Run, in_turn, main, timed

import eno


def stage_cost(title, problem, **options):
    runs = {"PyClaw WENO5": SharpClaw(problem, **options)}
    in_turn(title, problem.t_end, runs | {s: Run(problem, s) for s in ("fv-eno3", "fd-weno5")})


def quadrants():
    stage_cost("quadrants, 256 x 256, whole run", eno.problems.quadrants(256))


def vortex():
    problem = replace(eno.problems.isentropic_vortex(256), t_end=1)
    stage_cost("vortex, 256 x 256, with no constant region", problem)


def shu_osher():
    stage_cost("Shu-Osher, 400 cells, whole run", eno.problems.shu_osher(400), characteristic=True)


def ours(scheme):
    return partial(eno.Simulation, scheme=scheme, threads=1)


def time_to_error(title, make_problem, truth, targets, codes, cells, repeats, patience):
    """Refine each code's grid past the targets, and interpolate its time, without set-up.

    A code that takes over `patience` seconds on the way is extrapolated, and marked with a star.
    """
    ladders = {name: [] for name in codes}
    while unfinished := [
        name
        for name, rungs in ladders.items()
        if len(rungs) < 2 or (rungs[-1][0] > min(targets) and rungs[-1][1] < patience)
    ]:
        problem, seconds, errors = make_problem(cells), {}, {}
        for name in unfinished * repeats:
            run = codes[name](problem)
            took = timed(partial(run.advance, problem.t_end))[1]
            seconds[name] = min(took, seconds.get(name, took))
            difference = run.state[0] - truth(problem, getattr(run, "scheme", "fv-eno3"))
            errors[name] = np.sum(abs(difference) * problem.grid.volumes)
            del run
        for name in unfinished:
            print(f"  {name}, {cells} cells: {errors[name]:.2e} in {seconds[name]:.3g} s")
            ladders[name].append((errors[name], seconds[name]))
        cells = cells * 2 if len(problem.grid.shape) == 1 else round(cells * 2**0.5)

    def time_at(target, rungs):
        last = next((k for k, (error, _) in enumerate(rungs) if error <= target), len(rungs) - 1)
        errors, seconds = np.log(rungs[max(last, 1) - 1 :][:2]).T
        return np.exp(np.polyval(np.polyfit(errors, seconds, 1), np.log(target)))

    print(f"{title}: seconds to each L1 error of density, and times faster than PyClaw's best")
    for target in targets:
        times = {name: time_at(target, rungs) for name, rungs in ladders.items()}
        peer = min(time for name, time in times.items() if name.startswith("PyClaw"))
        for name, time in times.items():
            star = "*" * bool(ladders[name][-1][0] > target)
            print(f"  {target:.0e} {name:28}{time:10.3g}{peer / time:10.3g}{star}", flush=True)


def exact_density(problem, scheme):
    """As averages or as point values, whichever the scheme holds."""
    final = replace(problem, initial=lambda *x: problem.exact(*x, problem.t_end))
    return eno.Simulation(final, scheme).state[0]


def shock_tubes():
    codes = {
        "PyClaw Classic": Classic,
        "PyClaw WENO5": partial(SharpClaw, stepper="SSP104", characteristic=True),
        **{name: ours(name) for name in ("fv-eno3", "fd-weno5-z", "hancock")},
        **{name: ours(name) for name in ("taylor-eno3", "taylor-eno4")},
    }
    fine = eno.solve(eno.problems.shu_osher(12800), "fv-weno5-z")["density"]

    def fine_density(problem, scheme):
        return fine.reshape(*problem.grid.shape, -1).mean(axis=1)

    time_to_error("Sod", eno.problems.sod, exact_density, (1e-3, 2e-4), codes, 100, 3, 0.5)
    time_to_error("Lax", eno.problems.lax, exact_density, (3e-3, 6e-4), codes, 100, 3, 0.5)
    time_to_error(
        "Shu-Osher", eno.problems.shu_osher, fine_density, (2e-1, 4e-2), codes, 100, 3, 0.5
    )


def smooth_flow():
    codes = {
        "PyClaw Classic": Classic,
        "PyClaw WENO5": partial(SharpClaw, stepper="SSP104"),
        **{
            name: ours(name)
            for name in ("fv-eno3", "fd-weno5", "fd-weno5-z", "fd-weno7-z", "fd-weno9-z")
        },
    }
    time_to_error(
        "vortex", eno.problems.isentropic_vortex, exact_density, (1e-6,), codes, 64, 1, 12
    )


if __name__ == "__main__":
    main(quadrants, vortex, shu_osher, shock_tubes, smooth_flow)
