"""What the benchmarks share."""

import sys
import time

import eno

TURNS = 20


class Run:
    def __init__(self, problem, scheme, threads=1):
        self.simulation = eno.Simulation(problem, scheme, threads=threads, stepper="rk3", cfl=0.8)
        self.advance, self.cells = self.simulation.advance, self.simulation.state[0].size

    @property
    def stages(self):
        return self.simulation.solution().stats["evaluations"]


def in_turn(title, t_end, runs):
    """Advance the runs by turns, so that the machine's noise falls on all alike.

    Prints each one's time per cell per stage, and how many times faster it is than the first.
    """
    seconds = dict.fromkeys(runs, 0.0)
    for turn in range(1, TURNS + 1):
        for name, run in runs.items():
            start = time.perf_counter()
            run.advance(t_end * turn / TURNS)
            seconds[name] += time.perf_counter() - start
    costs = {name: 1e9 * seconds[name] / (run.stages * run.cells) for name, run in runs.items()}
    print(title)
    for name, cost in costs.items():
        print(f"  {name:16}{cost:7.0f} ns{next(iter(costs.values())) / cost:7.2f}", flush=True)


def timed(function):
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def main(*benchmarks):
    """Run those named on the command line, or all."""
    by_name = {function.__name__: function for function in benchmarks}
    eno.show_config()
    for name in sys.argv[1:] or by_name:
        by_name[name]()
