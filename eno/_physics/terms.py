"""What a problem adds to the hyperbolic part of its law."""

import dis
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from .._core.checks import Array, accepts
from .._grids.base import AXES
from .equations.base import Equation


class UserSource:
    def __init__(
        self, function: Callable[..., Any], equation: Equation, dims: int, name: str = "source"
    ) -> None:
        self.name = f"the {name.replace('_', ' ')}"
        self.function = accepts(name, function, ["state", *AXES[:dims], "t"])
        self._equation, self._dims = equation, dims

    @property
    def reads_time(self) -> bool:
        """False only for a plain function whose code never names that argument."""
        if not isinstance(self.function, FunctionType):
            return True
        code, place = self.function.__code__, self._dims + 1
        if code.co_argcount <= place or {"locals", "vars", "eval", "exec"} & set(code.co_names):
            return True
        operands = (one.argval for one in dis.get_instructions(code))
        name = code.co_varnames[place]
        return any(name in x if isinstance(x, tuple) else x == name for x in operands)

    def source(self, states: Array, points: tuple[Array, ...], t: float) -> Array:
        """Its rate of change of conserved states, at one point in each cell. It may alter them."""
        result = self.function(states, *points, t)
        is_listed = isinstance(result, list | tuple) or np.ndim(result) > 0
        if len(states) > 1 and not (is_listed and len(result) == len(states)):
            raise ValueError(
                f"{self.name} must return {len(states)} rates of change, one for each conserved "
                f"variable in the rows of `state`, but returns {len(result) if is_listed else 1}"
            )
        return self._equation._stack(self.name, result, points[0].shape, self._dims)
