"""Speed and memory, as ratios within one run.

python tests/benchmarks/speed.py [NAME ...]
"""

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from flows import developed, smooth_wave, wavy, wavy_grid
from timing import Run, in_turn, main, timed

import eno


def threads():
    """Two runs at once, on a thread each, show what the two cores can gain at all."""
    for scheme in ("fv-eno3", "fd-weno5"):
        both, *single = (Run(smooth_wave((512, 512)), scheme, n).simulation for n in (2, 1, 1))

        def advance(simulation):
            simulation.advance(simulation.t + 1.5e-3)

        with ThreadPoolExecutor(2) as pool:
            ways = (
                partial(advance, single[0]),
                partial(advance, both),
                lambda single=single: [*pool.map(advance, single)],
            )
            one, two, apart = np.transpose([[timed(way)[1] for way in ways] for _ in range(15)])
        print(
            f"{scheme}, 512 x 512: two threads gain {np.median(one / two):.2f}, and separate runs "
            f"{np.median(2 * one / apart):.2f}; the share is {np.median(apart / (2 * two)):.0%}"
        )


def small_grids():
    small = [eno.problems.shu_osher(cells) for cells in (400, 2100, 5000)]
    for problem in small + [eno.problems.isentropic_vortex(n) for n in (24, 48, 66, 100)]:
        runs = {f"{count} threads": Run(problem, "fv-eno3", count) for count in (1, 2)}
        in_turn(f"{problem.grid.shape} cells", 600 * runs["1 threads"].simulation.stable_dt(), runs)


def sizes():
    for scheme in ("fd-weno5", "fv-eno3"):
        runs = {n: Run(smooth_wave((n, n)), scheme).simulation for n in (256, 2048)}
        seconds = dict.fromkeys(runs, 0.0)
        for _, n in product(range(4), runs):
            seconds[n] += sum(timed(runs[n].step)[1] for _ in range((2048 // n) ** 2))
        print(
            f"{scheme}: a cell costs {seconds[2048] / seconds[256]:.2f} as much at 2048 as at 256"
        )


def boundaries():
    """The step has walls, open sides, a solid, a corner and shocks. The vortex has none."""
    problems = developed(eno.problems.step(), 2), eno.problems.isentropic_vortex(256)
    for scheme in ("fv-eno3", "fd-weno5"):
        runs = [Run(problem, scheme) for problem in problems]
        costs = [
            [timed(lambda x=x, n=n: [x.simulation.step() for _ in range(n)])[1] / (n * x.cells)
             for x, n in zip(runs, (7, 2), strict=True)]
            for _ in range(40)
        ]  # fmt: skip
        print(
            f"{scheme}: a stage on the step costs {np.median(np.divide(*np.transpose(costs))):.2f}"
        )


def step_lengths():
    """What a longer step than the default does to the error."""
    named = ("sod", "lax", "noh", "moving_shock", "dam_break", "advected_profile", "acoustics")
    four_stages = eno.RungeKutta(
        [[1], [0, 1], [2 / 3, 0, 1 / 3], [0, 0, 0, 1]],
        [[1 / 2], [0, 1 / 2], [0, 0, 1 / 6], [0, 0, 0, 1 / 2]],
    )
    choices = {
        "fv-eno3": [("rk3", 0.8), ("rk3", 1.0), (four_stages, 1.2)],
        "fd-weno5": [("ssprk54", 1.5), ("ssprk104", 3.6)],
    }
    print(f"error over the default's on {', '.join(named)}")
    for scheme, steppings in choices.items():
        problems = [getattr(eno.problems, name)() for name in named]
        usual = [eno.solve(problem, scheme).error() for problem in problems]
        for stepper, cfl in steppings:
            errors = [eno.solve(x, scheme, stepper=stepper, cfl=cfl).error() for x in problems]
            name = stepper if isinstance(stepper, str) else "ssprk43"
            print(f"  {scheme}, {name}, cfl {cfl}:", np.divide(errors, usual).round(2))


def solvers():
    names = ("exact", "osher", "hllc", "roe")
    runs = {name: Run(eno.problems.step(), eno.FiniteVolume("eno3", name)) for name in names}
    in_turn("fv-eno3 on the step, 240 x 80, whole run", 4, runs)


def dimensions():
    for scheme in ("fd-weno5", "fv-eno3"):
        runs = {f"{len(n)}D": Run(smooth_wave(n), scheme) for n in ((512, 512), (64, 64, 64))}
        in_turn(f"{scheme}, 512 x 512 and 64 x 64 x 64", 0.002, runs)


def curvilinear():
    for scheme in ("fv-eno3", "fv-weno5"):
        flat = eno.problems.isentropic_vortex(256)
        runs = {
            "curvilinear": Run(replace(flat, grid=wavy_grid(256)), scheme),
            "Cartesian": Run(flat, scheme),
        }
        in_turn(f"{scheme}, vortex, 256 x 256", 0.3, runs)


def added_physics():
    """Each over the same flow without it. The tracers touch their bounds, which costs the most."""
    grid, sides = eno.Grid((0, 1), (0, 1), cells=(96, 256)), {"x": eno.Periodic(), "y": eno.Wall()}

    def gas(tracers="", potential=None):
        def flow(x, y):
            pressure = np.exp(-potential(x, y)) if potential else 1
            fractions = [0.5 + 0.5 * np.sin(2 * np.pi * (x - y) + k) for k in range(len(tracers))]
            ripple = 1 + 0.02 * np.sin(2 * np.pi * (x + y))
            return pressure * ripple, 0.5, -0.4, pressure, *fractions

        equation = eno.Euler(tracers=tuple(tracers), potential=potential)
        return eno.Problem(equation, grid, flow, sides, 1)

    def hills(x, y):
        return 0.1 * np.sin(2 * np.pi * x) * np.cos(2 * np.pi * y)

    gases = {
        "plain gas": gas(),
        "a tracer": gas("a"),
        "four tracers": gas("abcd"),
        "uniform gravity": gas(potential=lambda x, y: y),
        "2D potential": gas(potential=lambda x, y: y**2 + 2 * hills(x, y)),
        "viscosity": replace(gas(), equation=eno.NavierStokes(viscosity=1e-5)),
        "a viscosity law": replace(gas(), equation=eno.NavierStokes(viscosity=lambda t: 1e-5 * t)),
    }
    options = {"plain water": {}, "a bed": {"bed": hills}, "friction": {"manning": 0.03}}
    waters = {name: smooth_wave(grid.shape, eno.ShallowWater(**x)) for name, x in options.items()}
    for scheme, problems in product(("fv-eno3", "fv-weno5", "fd-weno5"), (gases, waters)):
        runs = {name: Run(problem, scheme) for name, problem in problems.items()}
        in_turn(scheme, 60 * runs[next(iter(runs))].simulation.stable_dt(), runs)


def set_up():
    """Of a run on a grid of nodes, from the grid to the first step."""
    cells, vortex = 1280, eno.problems.isentropic_vortex(16)
    nodes = wavy(*np.meshgrid(*[np.linspace(-5, 5, cells + 1)] * 2, indexing="ij"))

    def start():
        grid = eno.CurvilinearGrid.from_nodes(*nodes)
        return eno.Simulation(replace(vortex, grid=grid), threads=1)

    tracemalloc.start()
    simulation, seconds = timed(start)
    step = min(timed(simulation.step)[1] for _ in range(3))
    print(f"{seconds:.1f} s, or {seconds / step:.1f} steps; {peak() / cells**2:.0f} bytes a cell")
    tracemalloc.stop()


def overheads():
    """Of a call to step(), over its kernels as Cython calls them; and of the import."""
    simulation = eno.Simulation(replace(eno.problems.shu_osher(100), t_end=1), dt=1e-9)
    simulation.state = eno.solve(eno.problems.shu_osher(100)).state
    take, step, costs = simulation._compiled_steps.take, simulation.step, []
    for _ in range(200):
        kernels = timed(lambda: [take(np.inf, 1e-9, 0.0, False, 1, False) for _ in range(100)])[1]
        costs.append((kernels, timed(lambda: [step() for _ in range(100)])[1]))
    kernels, whole = 1e4 * np.median(costs, axis=0)
    print(f"step() on 100 cells: {whole:.1f} us, of which its kernels take {kernels:.1f}")

    def import_time(name):
        code = (
            f"import time; t = time.perf_counter(); import {name}; print(time.perf_counter() - t)"
        )
        return float(subprocess.check_output([sys.executable, "-P", "-c", code]))

    numpy, both = np.median([[import_time("numpy"), import_time("eno")] for _ in range(15)], axis=0)
    print(f"import eno: {both / numpy:.2f} times import numpy")


def cost_and_error():
    """Each scheme's cost in 2D, and its error on one smooth and two shocked flows."""
    fd = eno.FiniteDifference
    schemes = {
        name: name
        for name in (
            "lax-wendroff",
            "davis",
            "hancock",
            "fv-mc",
            "fv-ppm",
            "fv-eno3",
            "fv-weno5",
            "fd-eno3",
            "fd-weno5",
            "fd-weno5-z",
            "fd-weno9-z",
            "fd-esweno5",
        )
    }
    schemes |= {f"ENO3 {name}": fd("eno3", name) for name in ("rndl", "nrdl", "ndrl", "nfu", "nfa")}
    schemes["ENO3 compression"] = fd("eno3", sharpen="compression")
    vortex = eno.problems.isentropic_vortex(128)
    runs = {name: eno.Simulation(vortex, scheme, threads=1) for name, scheme in schemes.items()}
    seconds = dict.fromkeys(runs, 0.0)
    for t, name in product(np.linspace(0.1, 0.5, 5), runs):
        seconds[name] += timed(partial(runs[name].advance, t))[1]
    fine = eno.solve(eno.problems.shock_entropy(190 * 16), "fd-weno5")["density"].reshape(190, 16)
    print(
        "time over fv-eno3's, then L1 error of density: vortex 80 x 80, Lax 400, shock_entropy 190"
    )
    for name, scheme in schemes.items():
        smooth, tube, wave = (
            eno.solve(problem, scheme, threads=1)
            for problem in (
                eno.problems.isentropic_vortex(80),
                eno.problems.lax(400),
                eno.problems.shock_entropy(),
            )
        )
        shocked = 0.1 * abs(wave["density"] - fine.mean(axis=1)).sum()
        cost = seconds[name] / seconds["fv-eno3"]
        print(
            f"  {name:16}{cost:6.2f}{smooth.error():10.2e}{tube.error():10.2e}{shocked:7.2f}",
            flush=True,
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


if __name__ == "__main__":
    main(
        threads,
        small_grids,
        sizes,
        boundaries,
        step_lengths,
        solvers,
        dimensions,
        curvilinear,
        added_physics,
        set_up,
        overheads,
        cost_and_error,
        memory,
    )
