"""Runs one of eno's problems in PyClaw, the peer of the benchmarks."""

import contextlib
import gc
import logging
import tempfile
import time

import eno

with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder):  # it writes a log
    from clawpack import pyclaw, riemann

logging.disable(logging.CRITICAL)


def sharpclaw(problem):
    """Seconds per cell per stage for WENO5 with SSP33, over a whole run with open sides."""
    gc.collect()  # the last solver must free the Fortran workspace
    grid = problem.grid
    solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
    solver.time_integrator = "SSP33"
    solver.cfl_desired, solver.cfl_max = 0.45, 0.5
    solver.max_steps = 10**6
    solver.all_bcs = pyclaw.BC.extrap
    domain = pyclaw.Domain([x[0] for x in grid.edges], [x[-1] for x in grid.edges], grid.shape)
    solution = pyclaw.Solution(solver.num_eqn, domain)
    solution.problem_data["gamma"] = problem.equation.gamma
    simulation = eno.Simulation(problem)
    solution.q[...] = simulation.state
    solver.dt_initial = simulation.stable_dt()
    solver.setup(solution)
    solver.dt = solver.dt_initial

    stages = 0
    evaluate = solver.dq_hyperbolic

    def counted(state):
        nonlocal stages
        stages += 1
        return evaluate(state)

    solver.dq_hyperbolic = counted
    start = time.perf_counter()
    solver.evolve_to_time(solution, problem.t_end)
    return (time.perf_counter() - start) / (stages * solution.q[0].size)
