"""Runs one of eno's problems in PyClaw, the peer of the benchmarks."""

import contextlib
import gc
import logging
import tempfile

import eno

with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder):  # it writes a log
    from clawpack import pyclaw, riemann

logging.disable(logging.CRITICAL)


class SharpClaw:
    """WENO5 with SSP33, on a 2D gas problem with open sides. Only one can exist at a time."""

    def __init__(self, problem):
        gc.collect()  # the last solver must free the Fortran workspace
        grid, start = problem.grid, eno.Simulation(problem)
        self.solver = solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
        solver.time_integrator = "SSP33"
        solver.cfl_desired, solver.cfl_max = 0.45, 0.5
        solver.max_steps = 10**6
        solver.all_bcs = pyclaw.BC.extrap
        domain = pyclaw.Domain([x[0] for x in grid.edges], [x[-1] for x in grid.edges], grid.shape)
        self.solution = pyclaw.Solution(solver.num_eqn, domain)
        self.solution.problem_data["gamma"] = problem.equation.gamma
        self.solution.q[...] = start.state
        solver.setup(self.solution)
        solver.dt = start.stable_dt()
        self.cells, self.stages = start.state[0].size, 0
        evaluate = solver.dq_hyperbolic

        def counted(state):
            self.stages += 1
            return evaluate(state)

        solver.dq_hyperbolic = counted

    def advance(self, t):
        self.solver.evolve_to_time(self.solution, t)
