"""Runs one of eno's gas problems in PyClaw, the peer of the benchmarks."""

import contextlib
import gc
import logging
import tempfile

import eno

with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder):  # it writes a log
    from clawpack import pyclaw, riemann
    from clawpack.pyclaw.sharpclaw import euler_sharpclaw1

logging.disable(logging.CRITICAL)


class Peer:
    """Its sides are periodic or open. Only one of a kind can run at a time."""

    def __init__(self, problem, solver, gamma=None):
        gc.collect()  # the last solver must free the Fortran workspace
        grid, start = problem.grid, eno.Simulation(problem)
        self.solver, solver.max_steps = solver, 10**7
        periodic = problem.boundary == eno.Periodic()
        solver.all_bcs = pyclaw.BC.periodic if periodic else pyclaw.BC.extrap
        domain = pyclaw.Domain([x[0] for x in grid.edges], [x[-1] for x in grid.edges], grid.shape)
        self.solution = pyclaw.Solution(solver.num_eqn, domain)
        gamma = gamma or problem.equation.gamma
        self.solution.problem_data.update(gamma=gamma, gamma1=gamma - 1, efix=True)
        self.solution.q[...] = self.in_its_order(start.state)
        solver.setup(self.solution)
        solver.dt = start.stable_dt()
        self.cells = start.state[0].size

    def in_its_order(self, state):
        return state

    @property
    def state(self):
        return self.solution.q

    def advance(self, t):
        self.solver.evolve_to_time(self.solution, t)


class SharpClaw(Peer):
    """WENO5, component by component unless `characteristic`, which only 1D has."""

    def __init__(self, problem, stepper="SSP33", characteristic=False):
        if len(problem.grid.shape) == 1:
            solver = pyclaw.SharpClawSolver1D(riemann.euler_with_efix_1D)
        else:
            solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
        if characteristic:
            solver.fmod, solver.char_decomp = euler_sharpclaw1, 2
        solver.time_integrator = stepper
        if stepper == "SSP33":
            solver.cfl_desired, solver.cfl_max = 0.45, 0.5
        elif solver.num_dim == 2:  # where SSP104 is unstable at PyClaw's own Courant number
            solver.cfl_desired, solver.cfl_max = 1.5, 1.6
        super().__init__(problem, solver)
        self.stages, evaluate = 0, solver.dq_hyperbolic

        def counted(state):
            self.stages += 1
            return evaluate(state)

        solver.dq_hyperbolic = counted


class Classic(Peer):
    """Wave propagation with the MC limiter."""

    def __init__(self, problem):
        if len(problem.grid.shape) == 1:
            solver = pyclaw.ClawSolver1D(riemann.euler_with_efix_1D)
        else:
            solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
            solver.dimensional_split, solver.transverse_waves = False, 2  # for second order
        solver.limiters = pyclaw.limiters.tvd.MC
        super().__init__(problem, solver)


class MagneticClassic(Peer):
    """The same for docs/examples/mhd.py."""

    def __init__(self, problem, gamma, bx):
        solver, self.bx = pyclaw.ClawSolver1D(riemann.mhd_roe_1D), bx
        solver.num_eqn, solver.num_waves, solver.limiters = 8, 7, pyclaw.limiters.tvd.MC
        super().__init__(problem, solver, gamma)

    def in_its_order(self, state):
        return [*state[:4], state[6], 0 * state[0] + self.bx, *state[4:6]]
