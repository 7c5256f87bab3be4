"""Speed and memory, as ratios within one run. Needs PyClaw: pip install clawpack.

python tests/benchmarks/speed.py [NAME ...]
"""

import statistics
import sys
import time
import tracemalloc
from dataclasses import replace

import eno

ROUNDS = 5


def cost(problem, scheme, threads=1, **options):
    """Seconds per cell per stage, over a whole run."""
    simulation = eno.Simulation(problem, scheme, threads=threads, stepper="rk3", **options)
    start = time.perf_counter()
    simulation.advance(problem.t_end)
    seconds = time.perf_counter() - start
    return seconds / (simulation.solution().stats["evaluations"] * simulation.state[0].size)


def in_turn(title, slow, fast, rounds=ROUNDS):
    """Print the median costs of two runs that take turns, and the median of their ratios."""
    pairs = [(slow(), fast()) for _ in range(rounds)]
    ratios = sorted(a / b for a, b in pairs)
    first, second = (statistics.median(costs) * 1e9 for costs in zip(*pairs, strict=True))
    print(
        f"{title}: {first:.0f} ns / {second:.0f} ns = {statistics.median(ratios):.2f}"
        f" (from {ratios[0]:.2f} to {ratios[-1]:.2f})",
        flush=True,
    )


def against_pyclaw(name, problem, scheme):
    import pyclaw_peer

    in_turn(
        f"PyClaw WENO5 / {scheme}, {name}",
        lambda: pyclaw_peer.sharpclaw(problem),
        lambda: cost(problem, scheme),
    )


def whole_run():
    """The quadrants to their end, at a size that PyClaw finishes in half a minute."""
    against_pyclaw("quadrants 128 x 128", eno.problems.quadrants(128), "fv-eno3")


def no_constant_region():
    vortex = replace(eno.problems.isentropic_vortex(256), boundary=eno.Outflow(), t_end=0.08)
    against_pyclaw("vortex 256 x 256", vortex, "fv-eno3")


def threads():
    problem = replace(eno.problems.quadrants(512), t_end=0.01)
    in_turn(
        "1 thread / 2 threads, quadrants 512 x 512",
        lambda: cost(problem, "fv-eno3", threads=1),
        lambda: cost(problem, "fv-eno3", threads=2),
    )


def memory():
    tracemalloc.start()
    solution = eno.solve(replace(eno.problems.quadrants(1024), t_end=5e-4))
    print(f"peak memory, 1024 x 1024: {peak() / solution.state.nbytes:.2f} copies of the state")
    simulation = eno.Simulation(solution.problem)
    simulation.step()
    tracemalloc.stop()
    tracemalloc.start()
    simulation.step()
    print(f"a step allocates {peak()} bytes")
    tracemalloc.stop()


def peak():
    return tracemalloc.get_traced_memory()[1]


BENCHMARKS = {f.__name__: f for f in (whole_run, no_constant_region, threads, memory)}

if __name__ == "__main__":
    eno.show_config()
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
