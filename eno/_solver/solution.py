"""The result of a run."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import conveniences
from .._core.checks import Array, frozen, number, one_of
from .._core.communicator import Communicator
from .._core.values import public
from .._grids.base import BaseGrid
from .._physics.problem import Problem
from .._schemes.base import Scheme

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes

NORMS = ("l1", "l2", "linf")
_SERIAL = Communicator()


@public
@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The state at one time. Index it with a field's name, as in ``solution["density"]``.

    Under MPI it holds one rank's part of the grid, and every rank must call `error`, `save` and
    `gather`.

    Attributes
    ----------
    problem, scheme
        What was solved, and how.
    t : float
    steps : int
    state : ndarray
        The conserved variables, shaped (variables, *grid.shape), read-only.
    stats : dict
        Counts of the operator's "evaluations", and of each safeguard: "order_reductions",
        "flux_blends" and "retries".
    frames : tuple of Solution
        One for each `save_at` time.
    residuals : tuple of float
        From `solve_steady`: that of the first guess and of each step, over the largest of them.
    """

    problem: Problem
    scheme: Scheme
    t: float
    steps: int
    state: Array
    stats: dict[str, int]
    frames: tuple[Solution, ...] = ()
    residuals: tuple[float, ...] = dataclasses.field(default=(), kw_only=True)
    _stepping: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    _communicator: Communicator = _SERIAL
    # From a file: a user's own primitives cannot be worked out without the user's functions.
    _stored: Mapping[str, Array] | None = None

    def __post_init__(self) -> None:
        frozen(self.state)

    @property
    def grid(self) -> BaseGrid:
        return self.problem.grid

    @property
    def fields(self) -> tuple[str, ...]:
        """The names that the solution can be indexed with."""
        return self.problem.equation._fields(self.grid._dims)

    def __getitem__(self, name: str) -> Array:
        """A field in the grid's shape, with NaN in solid cells."""
        try:
            name = self.problem._field_name(name)
        except ValueError as error:
            raise _UnknownFieldError(*error.args) from None
        if self._stored and name in self._stored:
            return np.array(self._stored[name])
        return self._field(name, self.state, self.grid)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name.lower() in map(str.lower, self.fields)

    def point_values(self) -> Array:
        """The conserved variables at the cell centres, at the scheme's order."""
        sampler = self.scheme._sampler(self.scheme._domain(self.problem), 1, symmetric=False)
        return sampler(self.state)((0,) * self.grid._dims)

    def error(self, norm: str = "l1", field: str | None = None, pointwise: bool = False) -> float:
        """The distance from the problem's exact solution, over the fluid cells.

        Parameters
        ----------
        norm : {"l1", "l2", "linf"}
            L1 is the sum of |error| times volume; it is not divided by the domain's size.
        field : str, optional
            The default is the first: density, or u.
        pointwise : bool
            Compare values at the centres, not cell averages.
        """
        norm = one_of("norm", norm, NORMS)
        return self._norms(field, pointwise)[norm]

    def force(self, side: str) -> Array:
        """The force of the fluid on some walls, with a component for each axis.

        It is the scheme's own flux of momentum: the absolute pressure, and any viscous stress. With
        a geometry it is that on whole rings, and its radial part is their total outward load.

        Parameters
        ----------
        side : str
            Such as "ymin" for the walls of that side, or "solid" for those of the solid cells.

        Examples
        --------
        >>> box = eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=9), (1, 0, 2), eno.Wall(), 0)
        >>> eno.solve(box).force("xmax").round(9)
        array([2.])
        """
        from .forces import wall_force  # which few runs need

        whole = self.gather()
        return self._communicator.on_root(
            lambda: wall_force(whole.problem, self.scheme, whole.state, side)  # type: ignore[union-attr]
        )

    def plot(
        self,
        field: str | None = None,
        kind: str | None = None,
        ax: Axes | None = None,
        at: Mapping[str, float] | str | None = None,
        **style: Any,
    ) -> Axes:
        """Draw a field: in 1D over the exact solution, if there is one.

        Parameters
        ----------
        field : str, optional
            The default is the first: density, or u.
        kind : {"color", "contour", "schlieren", "vectors"}, optional
            The picture of a 2D field. "vectors" draws the velocity, in one cell of ``every=``.
        ax : matplotlib axes, optional
            The default is a new figure.
        at : dict or str, optional
            Draw the slice through the cells nearest these coordinates, such as ``{"z": 0.5}``.
            The default in 3D is the middle of z. A slice with one axis left is a profile. The
            name of a side, such as "ymin", draws the cells along it, as beside a wall.
        **style
            Passed on to matplotlib's ``plot``, ``pcolormesh``, ``contour`` or ``quiver``.

        Returns
        -------
        matplotlib axes
        """
        return conveniences.plotting.plot(self, field, kind, ax, at, style)

    def animate(
        self,
        field: str | None = None,
        kind: str | None = None,
        at: Mapping[str, float] | str | None = None,
        fps: float = 12,
        **style: Any,
    ) -> FuncAnimation:
        """A film of the frames, on one scale. It plays in a notebook, or use ``.save("run.gif")``.

        The other arguments are those of `plot`.
        """
        fps = number("fps", fps, above=0)
        return conveniences.plotting.animate(self, field, kind, at, fps, style)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file, of the kind that its suffix names. An earlier one stays until it is whole.

        ".nc" is NetCDF-4 with every frame, for xarray and `eno.load`. ".vts" has this state and
        ".pvd" every frame, for ParaView. ".csv" has a row for each cell of every frame.
        """
        conveniences.saving.save(self, path)

    def to_xarray(self) -> Any:
        """The ``xarray.Dataset`` that a saved ".nc" file opens as."""
        return conveniences.saving.to_xarray(self)

    def gather(self) -> Solution | None:
        """Under MPI, the whole solution on rank 0, and None on the others. In serial, itself."""
        communicator, whole = self._communicator, self.problem._whole
        if communicator.size == 1:
            return self
        shape = (len(self.state), *whole.grid.shape)
        state = communicator.together(lambda: np.empty(shape if communicator.rank == 0 else 0))
        cells = (slice(None), *(slice(r.start, r.stop) for r in self.grid._index))
        communicator.collect(lambda: (cells, self.state), lambda part: state.__setitem__(*part))
        frames = tuple(filter(None, [frame.gather() for frame in self.frames]))
        if communicator.rank:
            return None
        return dataclasses.replace(
            self, problem=whole, state=state, frames=frames, _communicator=_SERIAL
        )

    def _norms(self, field: str | None, pointwise: bool) -> dict[str, float]:
        if pointwise and self._communicator.size > 1 and self.scheme._averaged:
            raise ValueError("point values need the cells across each rank's edge: gather() first")
        sums = np.array(self._communicator.allgather(lambda: self._error_sums(field, pointwise)))
        norms = (sums[:, 0].sum(), np.sqrt(sums[:, 1].sum()), sums[:, 2].max())
        return dict(zip(NORMS, map(float, norms), strict=True))

    def _error_sums(self, field: str | None, pointwise: bool) -> list[float]:
        name, grid, problem = self.problem._field_name(field), self.grid, self.problem
        averaged = self.scheme._averaged and not pointwise
        exact = problem._discretise("exact", problem._exact_at(self.t), averaged, check=False)
        state = self.point_values() if pointwise else self.state
        fluid = ~grid.solid
        errors = np.abs(self._field(name, state, grid) - self._field(name, exact, grid))[fluid]
        if not np.isfinite(errors).all():
            raise ValueError(f"the exact solution's {name} is not finite at t = {self.t:g}")
        volumes = grid.volumes[fluid]
        return [float(x) for x in (errors @ volumes, errors**2 @ volumes, errors.max(initial=0))]

    def _field(self, name: str, state: Array, grid: BaseGrid) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):  # an exact solution may have a vacuum
            equation = self.problem._equation_in_cells(self.scheme._averaged)
            return equation._field(name, np.where(grid.solid, np.nan, state), grid._derivative)

    def __getstate__(self) -> dict[str, Any]:
        """A communicator means nothing in another process."""
        return {k: x for k, x in vars(self).items() if not isinstance(x, Communicator)}

    def __copy__(self) -> Solution:
        return dataclasses.replace(self)

    def __repr__(self) -> str:
        if self.residuals:
            steps = f"with residual {self.residuals[-1]:.1e} after {self.steps} steps"
            return f"<Solution {steps} on {self.grid!r}>"
        return f"<Solution at t={self.t:g} after {self.steps} steps on {self.grid!r}>"


class _UnknownFieldError(KeyError, ValueError):
    """Both a missing key and a wrong name."""

    __str__ = ValueError.__str__
