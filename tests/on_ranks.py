"""What test_mpi.py runs under mpiexec. Usage: on_ranks.py FOLDER quick|all"""

import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import steady_flows
import xarray
from numpy.testing import assert_allclose, assert_array_equal
from support import density_wave, in_python, ring, rough_problem, wavy_edges, wavy_grid

import eno
from eno._core import memory
from eno._solver.channel import channel_of

QUICK = ("step", "O-grid", "box, differences", "safeguards", "moving inflow", "shores")


def short(problem, t_end):
    return replace(problem, t_end=t_end)


def cases():
    """Each problem with its scheme. The sizes divide unevenly."""
    box = density_wave(eno.Grid(*[(0, 1)] * 3, cells=(13, 11, 10)), t_end=0.03)
    step = short(eno.problems.step((45, 15)), 0.1)
    stretched = eno.Grid.from_edges(wavy_edges(23), wavy_edges(19))
    burgers = eno.ConservationLaw([lambda q: q**2 / 2, lambda q: q**3 / 3], ["u"])
    cold = np.reshape([1, 1, 1, 0.01, 1], (5, 1, 1))
    rough = rough_problem((27, 23), 0.1, lambda state: cold * state)

    pulse = eno.Inflow(lambda x, y, t: y * np.exp(-400 * (t - 0.3) ** 2))
    gate = {"xmin": pulse, "xmax": eno.Outflow(), "y": eno.Outflow()}

    def swirl(x, y):
        return 1 + 0.1 * x, -0.3 * y, 0.3 * x, 1

    def gravity(q, x, y, t):
        return 0, 0, -q[0], -q[2]

    def drag(q, x, y, t):
        return 0, -y * q[1] * abs(q[1]), 0, 0

    def wells(x, y, z):
        return 0.1 * np.sin(2 * np.pi * x) * np.cos(2 * np.pi * (y + z))

    parts = np.random.default_rng(0).dirichlet([0.2] * 3, (27, 23)).transpose(2, 0, 1)
    stained = replace(
        rough, equation=eno.Euler(tracers="a b c"), initial=np.vstack([rough.initial, parts])
    )
    river = eno.ShallowWater(bed=lambda x, y: 0.1 * np.sin(3 * x * y) - 0.1 * x, manning=0.1)
    pushed = eno.GhostState(lambda gas, x, y, t: (gas[0], 3 + y * t, gas[2], gas[3]))

    return {
        "step": (step, "fv-eno3"),
        "step, differences": (step, "fd-weno5"),
        "step, plain Roe": (step, eno.FiniteVolume("eno2", "roe")),
        "step, long stencils": (step, "fv-eno5"),
        "still start": (eno.Problem(eno.Burgers(), stretched, 0.0, gate, 0.4), "fv-weno5"),
        "mapping": (short(eno.problems.obstacle((31, 23)), 0.02), "fv-eno3"),
        "nodes": (density_wave(wavy_grid((29, 23), from_nodes=True), t_end=0.02), "fv-eno4"),
        "O-grid": (
            eno.Problem(
                eno.Euler(), ring((20, 41)), swirl, {"x": eno.Wall(), "y": eno.Periodic()}, 0.05
            ),
            "fv-eno3",
        ),
        "box": (box, "fv-eno3"),
        "box, differences": (box, "fd-weno5"),
        "safeguards": (rough, "fv-weno5"),
        "safeguards, differences": (rough, "fd-weno5"),
        "source": (
            eno.Problem(eno.Euler(), stretched, swirl, eno.Wall(), 0.03, source=gravity),
            "fv-eno3",
        ),
        "source in uniform cells": (replace(step, source=drag), "fv-weno5"),
        "moving inflow": (short(eno.problems.double_mach((49, 13)), 0.01), "fv-eno3"),
        "own law": (
            eno.Problem(burgers, stretched, lambda x, y: np.sin(7 * x) * y, eno.Periodic(), 0.05),
            "fv-eno3",
        ),
        "advection": (short(eno.problems.solid_rotation((23, 19)), 0.02), "fd-weno5"),
        "split": (short(eno.problems.quadrants((23, 19)), 0.05), "davis"),
        "tracers in gravity": (
            short(eno.problems.rayleigh_taylor((21, 25), 0.3), 0.05),
            "fv-weno5",
        ),
        "tracers that stray": (stained, "fd-weno5"),
        "periodic potential": (replace(box, equation=eno.Euler(potential=wells)), "fv-eno3"),
        "open atmosphere": (
            replace(eno.problems.atmosphere(41, pulse=0.1), boundary=eno.Outflow()),
            "fd-weno5",
        ),
        "shores": (short(eno.problems.thacker((25, 23)), 0.4), "fv-weno5"),
        "friction": (
            replace(
                short(eno.problems.lake((27, 23)), 0.1),
                equation=river,
                initial=(1, 1, 0),
                boundary=eno.Outflow(),
            ),
            "fd-weno5",
        ),
        "medium": (short(eno.problems.impedance_jump(41), 0.6), "fd-weno5"),
        "swirl": (short(eno.problems.swirl((23, 19)), 0.1), "fv-eno3"),
        "stiff source": (short(eno.problems.relaxation(41, 50), 0.05), "fv-eno3"),
        "cone": (short(eno.problems.cone((29, 25)), 0.05), "fv-eno3"),
        "axis": (short(eno.problems.spherical_noh((23, 19), 2), 0.05), "fd-weno5"),
        "nozzle": (short(eno.problems.nozzle(41), 1), "fv-weno5"),
        "ghost states": (replace(step, boundary=pushed), "fv-eno3"),
        "wake cut": (short(eno.problems.airfoil((40, 33)), 0.02), "fv-eno3"),
        "glimm": (short(eno.problems.sod(41), 0.05), "glimm"),
        "taylor": (short(eno.problems.shu_osher(41), 1.0), "taylor-eno4"),
    }


def check_bits(comm, folder, everything):
    for name, (problem, scheme) in cases().items():
        if not (everything or name in QUICK):
            continue
        threads = 2 if everything and name in QUICK else 1
        part = eno.solve(problem, scheme, comm=comm, threads=threads, output=folder / f"{name}.nc")
        assert (part.state[0].size < np.prod(problem.grid.shape)) == (comm.size > 1)
        whole, error = part.gather(), problem.exact and part.error()
        sampled = part.sample(part.fields[0], *problem.grid.nodes)
        if comm.rank == 0:
            serial = eno.solve(problem, scheme)
            assert_array_equal(sampled, serial.sample(part.fields[0], *problem.grid.nodes))
            assert_array_equal(whole.state, serial.state, name)
            assert whole.stats == serial.stats, (name, whole.stats, serial.stats)
            with xarray.open_dataset(folder / f"{name}.nc") as written:
                assert written.identical(serial.to_xarray()), name
            assert "safeguards" not in name or serial.stats["flux_blends"], name
            if error:
                assert_allclose(error, serial.error(), rtol=1e-12)


def check_restart(comm, folder):
    """From a serial checkpoint to another, which the test restores."""
    problem, scheme = cases()["step"]
    simulation = eno.Simulation(problem, scheme, comm=comm)
    simulation.restore(folder / "serial.checkpoint")
    simulation.step()
    simulation.checkpoint(folder / "ranks.checkpoint")
    stirred = replace(problem, initial=lambda x, y: (1.4, 3 + 1e-6 * (x > 2.9), 0, 1))
    with pytest.raises(ValueError, match="another run"):
        eno.Simulation(stirred, scheme, comm=comm).restore(folder / "serial.checkpoint")


def check_steady(comm, folder, everything):
    """Each rank has its own preconditioner, so they agree only to the tolerance."""
    pond = eno.Problem(
        eno.ShallowWater(), eno.Grid((0, 1), cells=31), lambda x: (1 + x / 5, 0), eno.Wall(), 1
    )
    flows = [
        pond,
        eno.problems.nozzle(41),
        steady_flows.bump((31, 19), 7),
        eno.problems.airfoil((40, 25), 0.5),
    ]
    # Each product with the Jacobian waits for all, which is slow with more ranks than cores.
    for k, problem in enumerate(flows[: None if everything and comm.size <= 3 else 1]):
        files = {"output": folder / f"steady {k}.nc", "checkpoint": folder / f"steady {k}"}
        with pytest.raises(eno.SolverError, match="max_steps is 3"):
            eno.solve_steady(problem, max_steps=3, comm=comm, **files)
        whole = eno.solve_steady(problem, comm=comm, resume=True, **files).gather()
        if comm.rank == 0:
            assert whole.residuals[-1] < 1e-8
            assert eno.load(files["output"]).residuals == whole.residuals
            assert_allclose(whole.state, eno.solve_steady(problem).state, atol=1e-5)


def check_errors(comm, folder):
    last, sod = comm.rank == comm.size - 1, eno.problems.sod(60)

    def source(q, x, t):
        if t > 0.01 and x.max() > 0.95:
            raise ZeroDivisionError("at the right end")
        return 0 * q

    def spoil(simulation):
        if last:
            simulation.state[0, -1] = -1

    with pytest.raises(ZeroDivisionError, match="right end"):
        eno.solve(replace(sod, source=source), comm=comm)
    with pytest.raises(KeyError):
        eno.solve(sod, comm=comm, callback=lambda simulation: last and {}["missing"])
    with pytest.raises(eno.SolverError, match=r"cell \(59,\)"):
        eno.solve(sod, comm=comm, callback=spoil)
    with pytest.raises(OSError, match="cannot write"):
        eno.solve(sod, comm=comm, output=folder / "nowhere/run.nc")
    if comm.size > 1:
        with pytest.raises(ValueError, match="too many ranks"):
            eno.solve(eno.problems.sod(5), comm=comm)
        with pytest.raises(ValueError, match="different problems"):
            eno.solve(eno.problems.sod(60 + last), comm=comm)


def check_errors_in_callbacks(comm):
    """One rank fails before a call that the others have already begun."""

    def measure(simulation):
        if comm.rank == 0:
            raise ZeroDivisionError
        simulation.solution().error()

    with pytest.raises(ZeroDivisionError):
        eno.solve(eno.problems.sod(60), comm=comm, callback=measure)


def check_the_hosts_messages(comm):
    pending = comm.irecv()
    eno.solve(eno.problems.sod(60), comm=comm, steps=2).gather()
    comm.send("the host's", (comm.rank + 1) % comm.size)
    assert pending.wait() == "the host's"


def check_communicators_are_freed(comm):
    """MPICH has only 2048."""
    for _ in range(2100):
        own = comm.Dup()
        assert channel_of(own) is channel_of(own)
        own.Free()


def check_interrupts(comm, folder):
    """Each rank gets Ctrl-C at another moment, or none."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
    endless, rng = replace(eno.problems.sod(60), t_end=1e4), np.random.default_rng(0)

    def arm(*_):
        if not armed and comm.rank == rank:
            signal.setitimer(signal.ITIMER_REAL, delay)
        armed.append(True)

    @in_python
    def source(q, x, t):
        calls.append(t)
        if len(calls) > 40:  # by when the run has begun
            arm()
        return 0 * q

    runs = [
        lambda: eno.solve(endless, comm=comm, callback=arm),
        lambda: eno.solve(endless, comm=comm, callback=arm, **files),
        lambda: eno.Simulation(replace(endless, source=source), comm=comm).advance(1e4),
        lambda: eno.solve_steady(replace(eno.problems.nozzle(99), source=source), comm=comm),
    ]
    files = {"checkpoint": folder / "interrupted", "overwrite": True}
    for run in runs[:1] * 5 + runs:
        armed, calls, rank, delay = [], [], rng.integers(comm.size), rng.uniform(1e-4, 5e-3)
        with pytest.raises(KeyboardInterrupt):
            run()
    assert eno.load(files["checkpoint"]).steps > 0

    def blocked(simulation):
        if comm.rank == comm.size - 1:
            signal.raise_signal(signal.SIGINT)
            signal.setitimer(signal.ITIMER_REAL, 0.01)
            time.sleep(1000)

    with pytest.raises(KeyboardInterrupt):
        eno.solve(endless, comm=comm, callback=blocked, **files)


def check_shares_of_the_machine(comm):
    with pytest.MonkeyPatch.context() as patch:
        problem = eno.Problem(eno.Burgers(), eno.Grid((0, 1), cells=2 * 10**6), 1, eno.Outflow(), 1)
        patch.setattr(memory, "machine_memory", lambda: 1e8)
        with pytest.raises(MemoryError, match="needs about 112 MB"):
            eno.Simulation(problem, comm=comm)
        patch.delenv("OMP_NUM_THREADS", raising=False)
        patch.setattr(os, "cpu_count", lambda: 64)
        patch.setattr(os, "sched_getaffinity", lambda _: set(range(12)), raising=False)
        patch.setattr("eno._solver.ranks.thread_count", lambda _: 12)
        patch.setattr("eno._solver.ranks.core_quota", lambda: 64)
        threads = eno.Simulation(eno.problems.sod(60), comm=comm)._threads
        assert threads == (12 // comm.size if comm.size > 1 else None)


if __name__ == "__main__":
    from mpi4py import MPI

    world, scratch, everything = MPI.COMM_WORLD, Path(sys.argv[1]), sys.argv[2] == "all"
    check_bits(world, scratch, everything)
    check_restart(world, scratch)
    check_steady(world, scratch, everything)
    check_errors(world, scratch)
    check_errors_in_callbacks(world)
    check_the_hosts_messages(world)
    check_interrupts(world, scratch)
    check_shares_of_the_machine(world)
    if everything and world.size == 2:
        check_communicators_are_freed(world)
