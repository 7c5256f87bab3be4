"""A user's source as vector code. It is traced anew at each time, which it gets as a plain number,
so it may branch on that or read any variable."""

from __future__ import annotations

import math
from enum import IntEnum
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .._core.checks import Array
from .._physics.problem import Problem
from .._physics.terms import UserSource
from .._tracing.arrays import Tracer
from .._tracing.graph import Record
from .._tracing.pointwise import result_nodes
from .._tracing.programs import program
from .._tracing.watch import Watched, require_agreement

if TYPE_CHECKING:
    from .._compiled import user_source

FEWEST_POINTS = 4096  # for fewer, NumPy takes less time than the tracing


class Dependence(IntEnum):
    NONE = 0
    PLACE = 1
    LINEAR = 2  # on the state, with factors that are the same everywhere
    ANY = 3


class TracedSource(Watched):
    """Call `look` at each new time, and then the others as often as needed. It is to be evaluated
    at so many `points` of each cell."""

    def __init__(self, term: UserSource, problem: Problem, points: int = 1) -> None:
        self.name, self._term = term.name.removeprefix("the "), term
        self._centres, self._size = problem.grid.centers, problem._variables
        self.is_traced = points * math.prod(problem._whole.grid.shape) >= FEWEST_POINTS
        self._first_tracer = problem._variables - len(problem.equation._tracers)
        self._is_stale = True
        self._checked: set[object] = set()
        if self.is_traced:
            self.enlist()

    def refresh(self, may_differ: bool = True) -> None:
        """The next `look` does that."""
        self._is_stale = True

    def look(self, state: Array, t: float, may_differ: bool = True) -> None:
        """Unless it `may_differ`, the record stands until a `refresh`."""
        self._t, self._state = t, state
        if self.is_traced and (may_differ or self._is_stale):
            super().refresh()
        self._is_stale = False

    def _trace(self, points: int) -> Record:
        tracer = Tracer(points)
        states, places = tracer.new_input(self._size), tracer.new_input(len(self._centres))
        value = self._term.function(states, *places, self._t)
        return tracer.record(result_nodes(tracer, value, (self._size,)), tracer.inputs)

    def _adopt(self, record: Record) -> None:
        self._program = program(record)
        self._reads = {node[1] for node in record.needed().values() if node[0] == "input"}
        form = (tuple(node for node in record.nodes if node[0] != "constant"), record.outputs)
        if form not in self._checked:
            expected = self._term.source(self._state.copy(), self._centres, self._t)
            found = self.values(self._state, self._centres)
            require_agreement(*(x.reshape(self._size, -1) for x in (found, expected)))
            self._checked.add(form)

    def _leave_to_python(self) -> None:
        self.is_traced = False

    def hand_to(self, term: user_source.UserSource) -> None:
        nodes, outputs = self._record.nodes, self._record.outputs
        writes = [row for row, k in enumerate(outputs) if nodes[k] != ("constant", (0.0).hex())]
        term.use_routine(self._program, self._reads, writes, self.is_linear)

    def values(self, states: Array, points: tuple[Array, ...]) -> Array:
        """A new array."""
        if not self.is_traced:
            return self._term.source(states.copy(), points, self._t)
        self._fill(states, points, result := np.empty(states.shape))
        return result

    def _fill(self, states: Array, points: tuple[Array, ...], out: Array) -> bool:
        rows = [
            np.ascontiguousarray(row) if k in self._reads else None
            for k, row in enumerate([*states, *points])
        ]
        return self._program.apply(rows, out)

    @property
    def is_linear(self) -> bool:
        """Whether its mean over a cell needs only the state's mean. Tracers are kept in range at
        each point, which can shift theirs."""
        return (
            self.is_traced
            and self._reads.isdisjoint(range(self._first_tracer, self._size))
            and _dependence(self._record, self._size) <= Dependence.LINEAR
        )

    def fill_means(self, state: Array, has_one_point: bool, out: Array) -> bool:
        """Return whether it could, in one pass, and found them all finite."""
        is_uniform = self.is_linear and all(row < self._size for row in self._reads)
        can = self.is_traced and (has_one_point or is_uniform)
        return can and self._fill(state, self._centres, out)


@lru_cache(maxsize=16)
def _dependence(record: Record, variables: int) -> Dependence:
    found: dict[int, Dependence] = {}
    for number, (name, *operands) in record.needed().items():
        if name == "input":
            found[number] = Dependence.LINEAR if operands[0] < variables else Dependence.PLACE
        elif name == "constant":
            found[number] = Dependence.NONE
        else:
            parts = [found[k] for k in operands]
            keeps = (
                name in ("add", "subtract", "negative")
                or (name == "multiply" and min(parts) == Dependence.NONE)
                or (name == "divide" and parts[1] == Dependence.NONE)
            )
            found[number] = (
                max(parts) if keeps or max(parts) < Dependence.LINEAR else Dependence.ANY
            )
    return max(found[k] for k in record.outputs)
