"""What every boundary provides."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..._compiled.faces import RuleKind
from ..._compiled.tiling import Mark
from ..._core.checks import (
    Array,
    Mask,
    instance,
)
from ..._core.values import Setting
from ..._grids.base import BaseGrid, Place
from ..equations.base import Equation


class Faces(NamedTuple):
    """Those of one side on which a boundary holds."""

    grid: BaseGrid
    axis: int
    end: int
    where: Mask


class OutsideStates(NamedTuple):
    # Takes a time, and the states inside if it reads them. All are conserved, and shaped
    # (places, variables, *faces).
    at: Callable[[float, Array | None], Array]
    vary: bool  # whether they may change from one call to the next
    read_inside: Callable[..., Any] | None = None  # a GhostState's function


class Rule(NamedTuple):
    """As in src_pyx/boundary/open_sides.pxd."""

    kind: RuleKind
    has_tracers: bool = False
    value: Any = 0.0  # this and the next may have one for each face
    density: Any = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0


class Boundary(Setting):
    """What happens on a side of the grid. The sweeps see only its mark and its outside states."""

    def _mark(self, mirrored: bool = False) -> Mark:
        """The rule for its flux and its stencils. `mirrored` asks a wall to be a plain mirror."""
        raise TypeError(f"{self} has no faces of its own")

    def _outside(
        self, equation: Equation, faces: Faces, places: Sequence[Place]
    ) -> OutsideStates | None:
        """The states at these places beside each face, for one that supplies them."""
        return None

    def _rule(self, equation: Equation, faces: Faces) -> Rule | None:
        """For one whose outside states the kernels work out from those inside."""
        return None

    def _split(self, faces: Faces) -> Iterator[tuple[Faces, Boundary]]:
        """The plain boundaries that it is made of, each with its share of these faces."""
        yield faces, self


def check_boundary(name: str, value: object) -> None:
    instance(name, value, Boundary, "a boundary such as eno.Wall() or eno.Outflow()")
