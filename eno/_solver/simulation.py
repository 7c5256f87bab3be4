"""A run in progress."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._compiled import stages
from .._core import conveniences, interrupts
from .._core.checks import (
    Array,
    accepts,
    first_index,
    number,
    real_array,
)
from .._core.config import thread_count
from .._core.errors import StateError
from .._core.values import public
from .._physics.problem import Problem
from .._schemes.base import Scheme
from .coupling import Coupling
from .digests import Digest, whole_digests
from .exclusive import exclusive
from .march import March
from .solution import Solution


@public
class Simulation(March):
    """A problem and a scheme, advanced a step at a time.

    A step changes nothing until it is whole, so after an error or Ctrl-C the simulation is at its
    last whole step and can go on. It belongs to one Python thread at a time: a second that tries
    to step or change it gets a `RuntimeError`.

    Parameters
    ----------
    problem : Problem
        The equation, the grid, and the initial and boundary conditions.
    scheme : Scheme or str, optional
        Such as "fd-weno5", or ``FiniteVolume("weno5", "hllc")``. The default is "fv-eno3".
    stepper : str or RungeKutta, optional
        The default matches the scheme's order, up to 4.
    cfl : float, optional
        The step times the sum over axes of wave speed / cell width, at its largest.
    dt : float, optional
        A fixed step, instead of `cfl`.
    threads : int, optional
        The default follows OpenMP's settings. The result does not depend on it.
    comm : mpi4py communicator, optional
        Share the grid among its ranks. Each makes every call, and `state` is its own part.

    See Also
    --------
    solve : A whole run in one call.

    Examples
    --------
    >>> import eno
    >>> simulation = eno.Simulation(eno.problems.sod(50), "fv-weno5")
    >>> while simulation.t < simulation.problem.t_end:
    ...     dt = simulation.step()
    >>> round(simulation.solution().error(), 2)
    0.01
    """

    @property
    def problem(self) -> Problem:
        """The problem that it was given. Under MPI, this is the whole of it.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.problem.t_end
        0.2
        """
        return self._problem

    @property
    def scheme(self) -> Scheme:
        """The scheme, as an object even if it was given by name.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.scheme == eno.FiniteVolume("eno3")
        True
        """
        return self._scheme

    @property
    def t(self) -> float:
        """The time, which starts at 0.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.advance(0.05)
        >>> simulation.t
        0.05
        """
        return self._sweeper.t

    @property
    def steps(self) -> int:
        """The number of steps taken, with those before a restored checkpoint.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> dt = simulation.step()
        >>> simulation.steps
        1
        """
        return self._sweeper.steps

    @property
    def state(self) -> Array:
        """The conserved variables, shaped (variables, nx[, ny[, nz]]).

        It is always the same array, and may be written to between steps.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.state[2, :10] *= 2  # the energy on the left
        >>> round(float(simulation.solution()["pressure"][0]), 9)
        2.0
        """
        return self._own_state

    @state.setter
    @exclusive
    def state(self, value: Any) -> None:
        self._own_state[...] = self._shaped(value)

    @exclusive
    def stable_dt(self) -> float:
        """Return the step that `cfl` allows now.

        Returns
        -------
        float
            It is infinite if nothing moves.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20), cfl=0.5)
        >>> round(simulation.stable_dt(), 4)  # 0.5 dx / c
        0.0211
        """
        self._watch.refresh()
        try:
            return self._rule.stable(self._measure())
        except StateError as error:
            self._fail(error)

    @exclusive
    def step(
        self,
        dt: float | None = None,
        *,
        before_stage: Callable[[float, Array], object] | None = None,
    ) -> float:
        """Take one step, and return its length.

        Parameters
        ----------
        dt : float, optional
            The default is the simulation's own, cut short to land on the problem's `t_end`.
        before_stage : function(t, state), optional
            Called with each stage's time and its read-only state. It may call `set_outside`.

        Returns
        -------
        float
            The time by which it advanced.

        Raises
        ------
        SolverError
            If the state is not physical, or `dt` is unstable.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.step(0.01)
        0.01
        """
        if before_stage is not None:
            self._before_stage = accepts("before_stage", before_stage, ["time", "state"])
            try:
                return self.step(dt)
            finally:
                self._before_stage = None
        self._watch.refresh()
        start, t_end = self._sweeper.t, self._problem.t_end
        if dt is not None:
            dt = dt if type(dt) is float and 0 < dt < math.inf else number("dt", dt, above=0)
            if start + dt == start:
                raise ValueError(f"dt={dt:g} is too small to change t = {start:g}")
            if not self._step_compiled(math.inf, dt, False):
                self._advance(start + dt, dt)
            return dt
        target = t_end if start < t_end else math.inf
        if not self._step_compiled(target, self._dt, False):
            self._step_in_python(target, self._dt, None)
        return self._sweeper.t - start

    @exclusive
    def advance(self, t: float) -> None:
        """Step on to exactly time `t`.

        Parameters
        ----------
        t : float
            No earlier than the present time. It may be past the problem's `t_end`.

        Raises
        ------
        SolverError
            If the run cannot go on. The simulation stays at its last whole step.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.advance(0.3)
        >>> simulation.t
        0.3
        """
        t = number("t", t)
        if t < self.t:
            raise ValueError(f"cannot go back from t = {self.t:g} to {t:g}")
        self._check_count(t)
        self._advance(t, self._dt)

    @exclusive
    def rhs(self, t: float, state: Any) -> Array:
        """Return the time derivative of any state, as for the method of lines.

        The simulation's own state and time do not change.

        Parameters
        ----------
        t : float
            The time, for sources and boundaries.
        state : array_like
            Conserved variables, flat or in the shape of `state`.

        Returns
        -------
        ndarray
            Their rates of change, in the same shape.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> rates = simulation.rhs(0, simulation.state)
        >>> round(float(rates[1].mean()), 9)  # the pressures at the ends are 1 and 0.1
        0.9
        """
        if self._scheme._is_one_step:
            raise ValueError(f"{self._scheme} takes whole steps, so it has no time derivative")
        operand, rate = self._state.copy(), np.zeros_like(self._state)
        operand[self._own] = self._communicator.together(lambda: self._shaped(state))
        operator, t = self._operator, number("t", t)
        sides = np.zeros(self._sweeper.sides_size)
        self._watch.refresh()
        try:
            self._run(stages.Stage(operand, check=True, measure=True))
            speeds = operator.speeds(t, operand)
            self._announce(operand, speeds, self._dt or self._rule.stable(speeds))
            stage = stages.Stage(operand, operand=operand, keep=rate, sides=sides)
            operator.run(
                stage,
                0.0,
                thread_count(self._threads),
                False,
                partial(operator.prepare, t, operand),
            )
            if (relaxation := self._relaxation) is not None:
                rate[self._own] += self._communicator.together(
                    lambda: relaxation.source(operand[self._own], t)
                )
            self._communicator.together(lambda: self._check_finite(rate[self._own]))
        except StateError as error:
            self._fail(error)
        self._recorded = [(1.0, sides)]
        return rate[self._own].reshape(np.shape(state))

    def _check_finite(self, rate: Array) -> None:
        if not np.isfinite(rate).all():
            cell = self._own_problem.grid._locate(first_index(~np.isfinite(rate).all(axis=0)))
            raise StateError(f"the time derivative is not finite in cell {cell}", cell)

    @property
    def _coupling(self) -> Coupling:
        if self._communicator.size > 1:
            raise ValueError("the sides can be read and set only in a simulation on one rank")
        return self._operator.coupling

    @exclusive
    def inside(self, side: str, state: Any = None) -> Array:
        """Return what a domain beyond a side, with the same scheme, needs for its `set_outside`.

        Parameters
        ----------
        side : str
            Such as "xmax".
        state : array_like, optional
            The conserved variables to take them from. The default is the simulation's own.

        Returns
        -------
        ndarray
            Conserved states shaped (places, variables, faces...): for finite volumes at the
            faces' Gauss points, and for finite differences in the cells nearest the side.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.inside("xmax").round(9).tolist()
        [[0.125, 0.0, 0.25]]
        """
        given = self._state if state is None else np.ascontiguousarray(self._shaped(state))
        return self._coupling.inside(side, given)

    @exclusive
    def set_outside(self, side: str, states: Any) -> None:
        """Replace the states of a side's `Inflow` from now on.

        A checkpoint does not hold them, so set them again after `restore`.

        Parameters
        ----------
        side : str
            Such as "xmin".
        states : array_like
            Conserved states: as from `inside`, or one for each face, or one for the whole side.

        Examples
        --------
        >>> import eno
        >>> sides = {"xmin": eno.Inflow(0.0), "xmax": eno.Outflow()}
        >>> pipe = eno.Problem(eno.Advection(1), eno.Grid((0, 1), cells=20), 0.0, sides, 1)
        >>> simulation = eno.Simulation(pipe)
        >>> simulation.set_outside("xmin", [2.0])
        >>> simulation.advance(0.25)
        >>> round(float(simulation.state.mean()), 6)
        0.5
        """
        self._coupling.set_outside(side, states)

    @exclusive
    def boundary_flux(self, side: str) -> Array:
        """Return what leaves through each face of a side in unit time.

        It is that of the last call to `rhs`, or the mean over the last step, whichever came later.

        Parameters
        ----------
        side : str
            Such as "xmax".

        Returns
        -------
        ndarray
            The outward flow of each conserved variable, shaped (variables, faces...).

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> dt = simulation.step()
        >>> round(float(simulation.boundary_flux("xmax")[1]), 9)  # of momentum: the pressure
        0.1
        """
        if not self._scheme._has_fluxes:
            raise ValueError(f"{self._scheme} has no fluxes")
        if not self._recorded:
            raise ValueError("there is no flux to read until a step, or a call to rhs, is whole")
        recorded = np.sum([share * sides for share, sides in self._recorded], axis=0)
        return self._coupling.outward_flux(side, recorded)

    def solution(self) -> Solution:
        """Return a copy of the present state, with its fields, errors and plots.

        Returns
        -------
        Solution
            Later steps do not change it.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> start = simulation.solution()
        >>> simulation.advance(0.1)
        >>> start.t, simulation.solution().t
        (0.0, 0.1)
        """
        return self._snapshot()

    @exclusive
    def checkpoint(self, path: str | os.PathLike[str]) -> None:
        """Save what `restore` needs. Until the new file is whole, an earlier one stays.

        Parameters
        ----------
        path : str or path
            The file, which is NetCDF-4 whatever its suffix.

        Raises
        ------
        SolverError
            If the state is not physical, since no run could go on from it.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.advance(0.1)
        >>> simulation.checkpoint("tube.checkpoint")
        >>> eno.load("tube.checkpoint").t
        0.1
        """
        with interrupts.postponed():
            table = self._operator.critical_points
            covered = table.covered if table else None
            self._check_state()
            view, memo = self._view(), self._memo()
            conveniences.saving.write_checkpoint(path, view, self._digests, covered, memo)

    @exclusive
    def restore(self, path: str | os.PathLike[str]) -> None:
        """Go on from a checkpoint of the same problem and scheme, to the bits of an unbroken run.

        The end time and the numbers of ranks and threads may differ.

        Parameters
        ----------
        path : str or path
            A file from `checkpoint`, or from the `checkpoint` option of `solve`.

        Raises
        ------
        ValueError
            If the file is damaged, or has other settings, another grid, other initial data or other
            auxiliary fields. The simulation is then unchanged.

        Examples
        --------
        >>> import eno
        >>> simulation = eno.Simulation(eno.problems.sod(20))
        >>> simulation.advance(0.1)
        >>> simulation.checkpoint("tube.checkpoint")
        >>> resumed = eno.Simulation(eno.problems.sod(20))
        >>> resumed.restore("tube.checkpoint")
        >>> resumed.t
        0.1
        """
        restart = conveniences.saving.read_checkpoint(path, self._view(), self._digests)
        if (table := self._operator.critical_points) and restart.covered:
            self._communicator.together(lambda: table.reset(*restart.covered))  # type: ignore[misc]
        self._own_state[...], self._recorded = restart.state, []
        self._sweeper.t, self._sweeper.steps, self._stats = restart.t, restart.steps, restart.stats
        self._recall(restart.memo, restart.residuals)

    @cached_property
    def _digests(self) -> dict[str, Digest]:
        averaged = self._scheme._averaged
        return whole_digests(self._own_problem, averaged, self._initial_digest, self._communicator)

    def _memo(self) -> dict[str, Any]:
        """What else a checkpoint must hold, as JSON."""
        return {}

    def _recall(self, memo: dict[str, Any], residuals: tuple[float, ...]) -> None:
        """Take that back."""

    def _shaped(self, state: Any) -> Array:
        array, shape = real_array("state", state), self._own_state.shape
        if array.shape not in (shape, (self._own_state.size,)) and (1, *array.shape) != shape:
            raise ValueError(f"state must have shape {shape}, or be flat, not {array.shape}")
        return array.reshape(shape)

    def __repr__(self) -> str:
        place = f"at t={self.t:g} after {self.steps} steps on {self._problem.grid!r}"
        return f"<Simulation {place}{self._watch}>"
