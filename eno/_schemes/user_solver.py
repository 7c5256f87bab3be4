"""A user's own numerical flux, f(law, left, right)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._compiled import user_solver
from .._core.checks import Array
from .._physics.equations.base import near, some_of
from .._tracing.arrays import Traced, Tracer
from .._tracing.graph import Record
from .._tracing.pointwise import UserFunction, result_nodes
from .._tracing.programs import program
from .._tracing.watch import Watched, require_agreement

if TYPE_CHECKING:
    from .._compiled.law import Law

_NAME = "Riemann solver"
Stages = tuple[tuple[Record, ...], tuple[bool, ...]]  # as `UserSolver.use` takes them


class NormalLaw(NamedTuple):
    """The law along the faces' normal. Both functions take conserved states."""

    flux: Callable[[Any], Any]
    wave_speeds: Callable[[Any], Any]


class OwnSolver(Watched):
    """`states` are typical ones, between which a trace must agree with the function."""

    name = _NAME

    def __init__(self, function: Callable[..., Any], law: Law, states: Array) -> None:
        self._function, self._law = function, law
        left = np.hstack([some_of(states), near(some_of(states))])
        self._sides = (left, np.ascontiguousarray(left[:, ::-1]))
        self._in_python = partial(_call, function, law)
        self.kernel = user_solver.UserSolver(law, self._in_python)
        self.start()
        if self.reason is not None:  # so that a faulty function is refused before the run
            self._in_python(0, *self._sides)

    def _trace(self, points: int) -> Stages:
        tracer, size = Tracer(points), self._law.variables
        answers: dict[tuple[bool, tuple[int, ...]], Traced] = {}
        records = []

        def ask(for_speeds: bool, q: Any) -> Traced:
            argument = result_nodes(tracer, q, (size,))
            if (key := (for_speeds, tuple(argument))) not in answers:
                if len(answers) == user_solver.MOST_CALLS:
                    tracer.refuse(f"calls the law over {user_solver.MOST_CALLS} times")
                records.append(tracer.record(argument, tracer.inputs))
                answers[key] = tracer.new_input(size)
            return answers[key].like(answers[key].nodes.copy())

        law = NormalLaw(partial(ask, False), partial(ask, True))
        value = self._function(law, tracer.new_input(size), tracer.new_input(size))
        records.append(tracer.record(result_nodes(tracer, value, (size,)), tracer.inputs))
        return tuple(records), tuple(for_speeds for for_speeds, _ in answers)

    def _adopt(self, record: Stages) -> None:
        self.kernel.use([program(stage) for stage in record[0]], record[1])
        expected = self._in_python(0, *self._sides)
        found = np.empty_like(expected)
        self.kernel.apply(0, *self._sides, found)
        require_agreement(found, expected)

    def _leave_to_python(self) -> None:
        self.kernel.use([], [])


def _call(function: Callable[..., Any], law: Law, axis: int, left: Array, right: Array) -> Array:
    """The law sees the mean of the two sides' auxiliary rows."""
    size = law.variables
    auxiliary = 0.5 * (left[size:] + right[size:])

    def ask(part: int, q: Any) -> Array:
        states = UserFunction("state given to the law", function, (size,), size).gather(
            q, left.shape
        )
        answer: Array = law.evaluate(axis, np.vstack([states, auxiliary]))[part]
        return answer

    along = NormalLaw(partial(ask, 0), partial(ask, 1))
    with np.errstate(all="ignore"):  # it also gets states whose results are never used
        value = function(along, left[:size].copy(), right[:size].copy())
    return UserFunction(_NAME, function, (size,), size).gather(value, left.shape)
