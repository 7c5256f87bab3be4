"""A GhostState's function as vector code, from conserved states to conserved states."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.checks import Array
from .._physics.equations.base import near
from .._tracing.arrays import Tracer
from .._tracing.graph import Record
from .._tracing.pointwise import as_rows, result_nodes
from .._tracing.programs import program
from .._tracing.watch import Watched, require_agreement

if TYPE_CHECKING:
    from .domain import Domain
    from .inlets import Inlet


class TracedGhostState(Watched):
    """`at` stands in for that of the inlet's `outside`. The time is an input of the record, so it
    need not be made again within a step."""

    name = "ghost state"

    def __init__(self, domain: Domain, inlet: Inlet) -> None:
        problem, axis, end = domain.problem, inlet.axis, inlet.end
        assert inlet.outside.read_inside is not None
        self._function: Callable[..., Any] = inlet.outside.read_inside
        self._in_python, self._faces = inlet.outside.at, inlet.faces
        self._equation, self._law, self._size = problem.equation, domain.law, problem._variables
        places = [problem.grid._side_points(axis, end, *x) for x in domain.sampling.places]
        self._points = [np.array(x) for x in zip(*places, strict=True)]
        self._auxiliary = self._equation._auxiliary_at(self._points)
        self._for_law = problem._for_law
        beside = domain.inlets.only_own(inlet, problem._beside(axis, end))
        self._first = beside.repeat(len(places), axis=0)
        self._times = np.zeros(self._points[0].shape)

    @property
    def is_traced(self) -> bool:
        return self.reason is None

    @property
    def reads_time(self) -> bool:
        return not self.is_traced or self._reads_time

    def _trace(self, points: int) -> Record:
        tracer, convert = Tracer(points), self._equation._convert_traced
        inside, x = tracer.new_input(self._size), tracer.new_input(len(self._points))
        t, auxiliary = tracer.new_input(), tracer.new_input(len(self._auxiliary))
        value = self._function(convert("to_primitive", inside, auxiliary), *x, t)
        outside = convert("to_conserved", as_rows(tracer, value, self._size), auxiliary)
        return tracer.record(result_nodes(tracer, outside, (self._size,)), tracer.inputs)

    def _adopt(self, record: Record) -> None:
        self._program = program(record)
        self._reads_time = ("input", self._size + len(self._points)) in record.needed().values()
        self._compare(self._first)
        placed, states = self._equation._at(self._points), self._first.swapaxes(0, 1).copy()
        with suppress(ValueError):  # the function may have no answer for these
            self._compare(placed._conserved(near(placed._primitive(states))).swapaxes(0, 1))

    def _compare(self, inside: Array) -> None:
        both = self._run(0.0, inside)[0], self._in_python(0.0, inside).swapaxes(0, 1)
        require_agreement(*(x[:, :, self._faces].reshape(self._size, -1) for x in both))

    def _leave_to_python(self) -> None:
        """`at` looks at the reason."""

    def _run(self, t: float, inside: Array) -> tuple[Array, bool]:
        """Shaped (variables, places, *faces), and whether it is all finite."""
        rows = np.ascontiguousarray(inside.swapaxes(0, 1))
        self._times.fill(t)
        inputs = [*rows, *self._points, self._times, *self._auxiliary]
        return (outside := np.empty(rows.shape)), self._program.apply(inputs, outside)

    def at(self, t: float, inside: Array | None) -> Array:
        if self.is_traced and inside is not None:
            outside, is_finite = self._run(t, inside)
            states = self._for_law(outside, self._auxiliary)
            if is_finite and not self._law.faults(states.reshape(len(states), -1)).any():
                return outside.swapaxes(0, 1)
        return self._in_python(t, inside)  # which says what is wrong, if that is on its own faces
