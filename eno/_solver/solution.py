"""The result of a run."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping, Sequence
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

NORMS = ("l1", "l2", "linf")
_SERIAL = Communicator()

Where = Mapping[str, float] | str | Sequence[Sequence[float]] | None


@public
@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The state at one time. Index it with a field's name, as in ``solution["density"]``.

    Under MPI it holds one rank's part of the grid, and every rank must call `error`, `force`,
    `sample`, `save` and `gather`.

    Attributes
    ----------
    problem : Problem
        What was solved.
    scheme : FiniteVolume, FiniteDifference or a classic scheme
        How it was solved.
    t : float
        The time.
    steps : int
        The number of steps taken.
    state : ndarray
        The conserved variables, shaped (variables, nx, ...), read-only. Finite volumes keep cell
        averages, and finite differences keep values at the centres.
    stats : dict
        Counts of the operator's "evaluations", and of each safeguard: "order_reductions",
        "flux_blends" and "retries".
    frames : tuple of Solution
        One for each `save_at` time.
    residuals : tuple of float
        From `solve_steady`: that of the first guess and of each step, over the largest of them.

    Examples
    --------
    >>> import eno
    >>> solution = eno.solve(eno.problems.sod(20), save_at=[0.1])
    >>> solution.t, solution.frames[0].t, solution["pressure"].shape
    (0.2, 0.1, (20,))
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
        """The problem's grid, or under MPI this rank's part of it.

        Examples
        --------
        >>> import eno
        >>> eno.solve(eno.problems.sod(20)).grid
        Grid((0.0, 1.0), cells=20)
        """
        return self.problem.grid

    @property
    def fields(self) -> tuple[str, ...]:
        """The names that the solution can be indexed with. The primitive variables come first.

        Examples
        --------
        >>> import eno
        >>> eno.solve(eno.problems.sod(20)).fields[:3]
        ('density', 'velocity', 'pressure')
        """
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
        """The conserved variables at the cell centres, at the scheme's order.

        Returns
        -------
        ndarray
            Shaped like `state`. Finite volumes reconstruct it from their averages.

        Examples
        --------
        >>> import eno
        >>> grid = eno.Grid((0, 6), cells=6)
        >>> problem = eno.Problem(eno.Burgers(), grid, lambda x: x**2, eno.Outflow(), t_end=0)
        >>> solution = eno.solve(problem)
        >>> round(float(solution["u"][2]), 4), round(float(solution.point_values()[0, 2]), 4)
        (6.3333, 6.25)
        """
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

        Returns
        -------
        float
            The norm of the difference.

        Examples
        --------
        >>> import eno
        >>> coarse, fine = (eno.solve(eno.problems.sod(cells)).error() for cells in (20, 80))
        >>> fine < coarse / 2
        True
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

        Returns
        -------
        ndarray
            A component for each axis.

        Examples
        --------
        >>> import eno
        >>> box = eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=9), (1, 0, 2), eno.Wall(), 0)
        >>> eno.solve(box).force("xmax").round(9).tolist()
        [2.0]
        """
        from .forces import wall_force  # which few runs need

        whole = self.gather()
        return self._communicator.on_root(
            lambda: wall_force(whole.problem, self.scheme, whole.state, side)  # type: ignore[union-attr]
        )

    def sample(self, field: str, *x: Any, outside: float | None = None) -> Array:
        """A field's values at any points.

        It is linear between the cells' centres along each axis, so it is of second order and makes
        no new extrema. Within half a cell of a side or a solid it keeps the value of the nearest
        fluid. It is NaN inside a solid. A periodic axis repeats for ever.

        Parameters
        ----------
        field : str
            One of `fields`.
        *x : array_like
            Each coordinate of the points. They are broadcast against each other.
        outside : float, optional
            The value outside the grid, such as ``np.nan``. By default a point there is an error.

        Returns
        -------
        ndarray or float
            In the shape of the points.

        Examples
        --------
        >>> import eno
        >>> sod = eno.solve(eno.problems.sod(50))
        >>> sod.sample("pressure", [0.05, 0.6, 2], outside=0).round(2).tolist()
        [1.0, 0.3, 0.0]
        """
        from .sampling import sample  # which few runs need

        whole = dataclasses.replace(self, frames=()).gather()
        return self._communicator.on_root(
            lambda: sample(whole.problem, whole[field], x, outside)  # type: ignore[union-attr,index]
        )

    def plot(
        self,
        field: str | Sequence[str] | None = None,
        kind: str | None = None,
        ax: Any = None,
        at: Where = None,
        *,
        exact: bool | Mapping[str, Any] = True,
        colorbar: bool | Mapping[str, Any] | None = None,
        legend: bool | Mapping[str, Any] = True,
        **style: Any,
    ) -> Any:
        """Draw a field, or several: in 1D over the exact solution, if there is one.

        Profiles that share their axes are labelled by what differs between them.

        Parameters
        ----------
        field : str or list of str, optional
            The default is the first: density, or u. A list gives a panel for each.
        kind : {"color", "contour", "schlieren", "vectors"}, optional
            The picture of a 2D field. "vectors" draws the velocity, in one cell of ``every=``.
        ax : matplotlib.axes.Axes or array of them, optional
            One for each field. The default is a new figure.
        at : dict, str or list of points, optional
            A dict such as ``{"z": 0.5}`` takes the slice through the nearest cells, and the default
            in 3D is the middle of z. A slice with one axis left is a profile. The name of a side,
            such as "ymin", takes the cells along it, as beside a wall. Two or more points, such as
            ``[(0, 0), (1, 1)]``, give a cut along the line through them.
        exact : bool or dict
            Whether a profile has the exact solution behind it. A dict gives its line's keywords.
        colorbar : bool or dict, optional
            Whether a picture has a colour bar, or its keywords. By default only "color" has one.
        legend : bool or dict
            Whether a profile has a legend, or its keywords.
        **style
            ``figsize`` and ``dpi`` go to a new figure. ``title``, ``xlabel``, ``xlim``, ``xscale``,
            ``xticks``, the same for y, ``aspect`` and ``grid`` go to the axes. The rest go to
            matplotlib's ``plot``, ``pcolormesh``, ``contour`` or ``quiver``.

        Returns
        -------
        matplotlib.axes.Axes or ndarray
            The axes, or an array of them for a list of fields.

        Examples
        --------
        >>> import eno
        >>> ax = eno.solve(eno.problems.sod(20)).plot("pressure", yscale="log")
        >>> ax = eno.solve(eno.problems.sod(20), "fd-weno5").plot("pressure", ax=ax)
        >>> ax.get_legend_handles_labels()[1]
        ['exact', 'fv-eno3', 'fd-weno5']
        """
        style |= {"exact": exact, "colorbar": colorbar, "legend": legend}
        return conveniences.plotting.plot(self, field, kind, ax, at, style)

    def animate(
        self,
        field: str | Sequence[str] | None = None,
        kind: str | None = None,
        at: Where = None,
        fps: float = 12,
        *,
        ax: Any = None,
        **style: Any,
    ) -> FuncAnimation:
        """A film of the frames, on one scale. It plays in a notebook, or use ``.save("run.gif")``.

        Parameters
        ----------
        field, kind, at : optional
            As for `plot`.
        fps : float
            Frames a second.
        ax : matplotlib.axes.Axes or array of them, optional
            One for each field. All else in their figure stays as it is.
        **style
            The other keywords of `plot`, and matplotlib's ``interval``, ``repeat`` and
            ``repeat_delay``.

        Returns
        -------
        matplotlib.animation.FuncAnimation
            Its ``save`` writes ".gif", ".webp", ".apng" or ".html", and with ffmpeg also ".mp4"
            and the like. An earlier file stays until the new one is whole.

        Examples
        --------
        >>> import eno
        >>> film = eno.solve(eno.problems.sod(20), save_at=[0, 0.1]).animate("pressure")
        >>> len(list(film.new_frame_seq()))
        3
        """
        fps = number("fps", fps, above=0)
        return conveniences.plotting.animate(self, field, kind, ax, at, fps, style)

    def interact(
        self,
        field: str | Sequence[str] | None = None,
        kind: str | None = None,
        at: Where = None,
        **style: Any,
    ) -> Any:
        """A slider that steps through the frames, on one scale, for a notebook.

        It needs ipywidgets, of eno's extra "notebook".

        Parameters
        ----------
        field, kind, at : optional
            As for `plot`.
        **style
            The other keywords of `plot`.

        Returns
        -------
        ipywidgets.VBox
            It shows as the last value of a cell.

        Examples
        --------
        >>> import eno
        >>> slider = eno.solve(eno.problems.sod(20), save_at=[0, 0.1]).interact(dpi=50)
        """
        return conveniences.plotting.interact(self, field, kind, at, style)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file, of the kind that its suffix names. An earlier one stays until it is whole.

        ".nc" is NetCDF-4 with every frame, for xarray and `eno.load`. ".vts" has this state and
        ".pvd" every frame, for ParaView. ".csv" has a row for each cell of every frame.

        Parameters
        ----------
        path : str or path-like
            The file to write.

        Examples
        --------
        >>> import eno
        >>> eno.solve(eno.problems.sod(20)).save("sod.csv")
        """
        conveniences.saving.save(self, path)

    def to_xarray(self) -> Any:
        """The ``xarray.Dataset`` that a saved ".nc" file opens as.

        Returns
        -------
        xarray.Dataset
            The primitive variables of every frame, with the grid's coordinates.

        Examples
        --------
        >>> import eno
        >>> eno.solve(eno.problems.sod(20), save_at=[0.1]).to_xarray()["density"].shape
        (2, 20)
        """
        return conveniences.saving.to_xarray(self)

    def gather(self) -> Solution | None:
        """Under MPI, the whole solution on rank 0, and None on the others. In serial, itself.

        Returns
        -------
        Solution or None
            With its frames.

        Examples
        --------
        >>> import eno
        >>> solution = eno.solve(eno.problems.sod(20))
        >>> solution.gather() is solution
        True
        """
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
