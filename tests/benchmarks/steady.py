"""How much sooner `solve_steady` ends than marching in time. Usage: steady.py [NAME...]

The march has arrived once its pressure is nearer the steady solution's than that one's own error.
The time of arrival is found with the steady scheme, and priced at the steps of the default one,
which are cheaper. Sound rings on in the bump's channel, so that march is stopped early.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from timing import main, timed

import eno

sys.path.insert(0, str(Path(__file__).parents[1]))
import steady_flows

LATEST = 40.0


def best_of(turns, function):
    return min((timed(function) for _ in range(turns)), key=lambda found: found[1])


def arrival(steady, has_arrived):
    simulation = eno.Simulation(steady.problem, steady.scheme, threads=1)
    while simulation.t < LATEST:
        if has_arrived(simulation.solution()["pressure"] - steady["pressure"]):
            break
        simulation.advance(simulation.t + 0.5)
    return simulation.t


def ordinary_step(problem, steps):
    """Its length, and its cost in seconds."""
    simulation = eno.Simulation(problem, threads=1)
    simulation.step()
    dt = simulation.stable_dt()
    costs = []
    for _ in range(3):
        before, seconds = (
            simulation.steps,
            timed(lambda: simulation.advance(simulation.t + steps * dt))[1],
        )
        costs.append(seconds / (simulation.steps - before))
    return dt, min(costs)


def report(title, steady, seconds, t):
    settled = replace(steady.problem, initial=steady.problem.equation.to_primitive(steady.state))
    dt, cost = ordinary_step(settled, 100_000 // steady.state[0].size + 5)
    print(
        f"{title:24}{steady.steps:4} steps in {seconds:6.2f} s; marching to t = {t:g} takes "
        f"{t / dt * cost:7.1f} s, {t / dt * cost / seconds:6.1f} times as long"
        + ", and has not arrived"
        * (t >= LATEST),
        flush=True,
    )


def nozzle():
    for cells in (120, 240, 480):
        problem = eno.problems.nozzle(cells)
        steady, seconds = best_of(5, lambda problem=problem: eno.solve_steady(problem, threads=1))
        error, volumes = steady.error("l1", "pressure"), problem.grid.volumes
        t = arrival(steady, lambda gap, error=error, volumes=volumes: np.abs(gap) @ volumes < error)
        report(f"nozzle, {cells}", steady, seconds, t)


def bump():
    """The clustered grid would take hours to march, so it is given the other's time of arrival."""
    plain, clustered = (steady_flows.bump((96, 32), clustering) for clustering in (0, 5))
    steady, seconds = best_of(3, lambda: eno.solve_steady(plain, threads=1))
    error = steady_flows.entropy_error(steady)
    t = arrival(steady, lambda gap: steady_flows.root_mean_square(gap, plain.grid) < error)
    report("bump, 96 x 32", steady, seconds, t)
    report("clustered at the wall", *best_of(3, lambda: eno.solve_steady(clustered, threads=1)), t)


def airfoil():
    for mach, angle in ((0.8, 1.25), (0.5, 0.0)):
        problem = eno.problems.airfoil(mach=mach, angle=angle)
        steady, seconds = timed(lambda problem=problem: eno.solve_steady(problem, threads=1))
        steps = seconds / ordinary_step(problem, 10)[1]
        print(f"airfoil, Mach {mach}: {steady.steps} steps, {seconds:.1f} s, {steps:.0f} ordinary")


if __name__ == "__main__":
    main(nozzle, bump, airfoil)
