"""What every scheme provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from .._core.checks import Array
from .._core.values import Setting

if TYPE_CHECKING:
    from .._compiled.face_fluxes import FaceFluxes
    from .._core.quadrature import Index
    from .._physics.problem import Problem
    from .._reconstruction.base import Reconstruction
    from .domain import Domain


class Step(NamedTuple):
    speeds: Sequence[float]  # the fastest wave along each axis
    courant: float
    dt: float
    number: int


class Fluxes(NamedTuple):
    kernel: FaceFluxes
    prepare: Callable[[Step], None] | None = None  # called before each step


class Scheme(Setting, ABC):
    safeguard: bool
    _averaged: ClassVar[bool]  # whether the state holds cell averages, not values at the centres
    _finds_cell_fluxes: ClassVar[bool] = False  # all round each face, where a term may read them
    _is_one_step: ClassVar[bool] = False  # whether its flux holds its own method in time
    _has_fluxes: ClassVar[bool] = True
    _default_stepper: ClassVar[str | None] = None

    @property
    @abstractmethod
    def order(self) -> int:
        """The order of accuracy on smooth data."""

    @property
    @abstractmethod
    def _points(self) -> int:
        """Gauss points along each axis of a cell."""

    @property
    @abstractmethod
    def _radius(self) -> int:
        """How many cells a flux reads beyond the two at its face."""

    @property
    @abstractmethod
    def _for_tracers(self) -> Reconstruction: ...

    def _halo(self, problem: Problem) -> int:
        """How many cells beyond a block of the grid its fluxes depend on."""
        is_wide = problem.equation._diffusivities and self.order > 2
        return max(self._radius, 2 + self._averaged if is_wide else 1) + 1

    @property
    def _max_cfl(self) -> float:
        """A limit of the scheme's own, whatever the stepper."""
        return math.inf

    @property
    def _safe_cfl(self) -> float:
        """Up to which one step, or one of forward Euler, keeps the scheme's bounds."""
        return math.inf

    @property
    def _oversteepens(self) -> bool:
        """Whether its limiter can hold a jump that a non-convex flux should spread."""
        return False

    @abstractmethod
    def _domain(self, problem: Problem) -> Domain:
        """Raises if the scheme does not suit the problem."""

    @abstractmethod
    def _fluxes(self, domain: Domain) -> Fluxes: ...

    @abstractmethod
    def _trace(self, domain: Domain, axis: int, end: int) -> Callable[[Array], Array]:
        """Turns a state into what a domain beyond one side needs as its outside states."""

    @abstractmethod
    def _sampler(
        self, domain: Domain, points: int, symmetric: bool
    ) -> Callable[[Array], Callable[[Index], Array]]:
        """Turns a state into a function that gives its values at each Gauss point of the cells."""


def check_cells(problem: Problem, needed: int, method: object) -> None:
    """A periodic axis may be shorter than a stencil, as in a flow that does not vary along it."""
    problem = problem._whole
    shape = problem.grid.shape
    for name, cells, periodic in zip("xyz", shape, problem._periodic, strict=False):
        if cells < needed and not (periodic and max(shape) >= needed):
            raise ValueError(
                f"too few cells: {method} needs at least {needed} along {name}, not {cells}"
            )


def strang_shares(dims: int) -> list[tuple[int, float]]:
    """The axes in the order of a split step, each with its share of dt."""
    halves = [(axis, 0.5) for axis in range(dims - 1)]
    return [*halves, (dims - 1, 1.0), *halves[::-1]]


def strang_ratios(domain: Domain) -> list[float]:
    """Each axis's share of dt, over its cells' width."""
    shares = dict(strang_shares(domain.dims))
    return [shares[axis] / float(line[0]) for axis, line in enumerate(domain.geometry.widths)]
