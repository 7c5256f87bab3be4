"""This eno against another, a turn each in two processes.

pip install --no-deps --target FOLDER git+URL@COMMIT
python tests/benchmarks/against_release.py FOLDER [CASE:SCHEME ...]
"""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
from flows import developed, smooth_wave, wavy_grid
from timing import timed

import eno

VORTEX = eno.problems.isentropic_vortex
CASES = {
    "vortex": lambda: VORTEX(256),
    "step": lambda: developed(eno.problems.step(), 2),
    "quadrants": lambda: developed(eno.problems.quadrants(256), 0.15),
    "wavy": lambda: replace(VORTEX(256), grid=wavy_grid(256)),
    "3D": lambda: smooth_wave((64, 64, 64)),
    "sod": lambda: developed(eno.problems.sod(2000), 0.1),
    "water": lambda: smooth_wave((256, 256), eno.ShallowWater()),
    "burgers": lambda: smooth_wave((256, 256), eno.Burgers()),
}
USUAL = [
    *(f"{case}:{scheme}" for case in CASES for scheme in ("fv-eno3", "fv-weno5", "fd-weno5")),
    "vortex:hancock",
    "sod:hancock",
]
USUAL.remove("wavy:fd-weno5")


def serve():
    """A line names a case, and an empty one asks for the time of a few steps."""
    for line in sys.stdin:
        if line.strip():
            case, scheme = line.strip().split(":")
            simulation = eno.Simulation(CASES[case](), scheme, threads=1)
            start, dt = simulation.state.copy(), 0.7 * simulation.stable_dt()
        simulation.state = start
        print(sum(timed(lambda: simulation.step(dt))[1] for _ in range(1 + 10**5 // start[0].size)))  # noqa: B023
        sys.stdout.flush()


def compare(folder, *requests):
    workers = [
        subprocess.Popen([sys.executable, __file__], stdin=-1, stdout=-1, text=True, env=env)
        for env in (os.environ | {"PYTHONPATH": folder}, os.environ)
    ]

    def ask(worker, line):
        print(line, file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    for request in requests or USUAL:
        times = [[ask(worker, request) for worker in workers]]
        while len(times) < 6 or np.sum(times[1:]) < 4:
            times.append([ask(worker, "") for worker in workers])
        theirs, ours = np.transpose(times[1:])
        print(f"{request:24}{np.median(theirs / ours):5.2f} times faster", flush=True)
    for worker in workers:
        worker.communicate()


if __name__ == "__main__":
    compare(*sys.argv[1:]) if sys.argv[1:] else serve()
