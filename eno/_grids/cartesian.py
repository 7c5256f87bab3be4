"""Cartesian grids."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any, SupportsIndex

import numpy as np

from .._core.checks import Array, frozen, integer, number, rising
from .._core.memory import check_fits
from .._core.quadrature import gauss_mean, gauss_rule
from .._core.values import public
from .base import AXES, BaseGrid, centred_slopes
from .sections import as_section

_AREA_POINTS = 8


@public
class Grid(BaseGrid):
    """A box in 1D, 2D or 3D, cut into equal cells, some of which may be solid.

    Its sides are named "xmin", "xmax", "ymin" and so on. Arrays on it are indexed ``[i, j, k]``,
    with x first, and have no ghost cells. `Grid.from_edges` makes cells of unequal widths.

    Parameters
    ----------
    *bounds : pair of float
        (lower, upper) for each axis.
    cells : int or sequence of int
        The number of cells along each axis. One number serves every axis.
    solid : function(*x) or array of bool, optional
        True in the solid cells, whose faces become walls. A function gets the coordinates of the
        centres.
    geometry : {"cylindrical", "spherical"}, optional
        The flow is the same all round an axis or a centre. The radius is x in 1D and y in 2D, and a
        spherical grid is 1D. A side on the axis is a mirror, whatever boundary it is given.
    area : function(x), optional
        Makes a 1D grid a duct of this cross-section. It cannot go with `geometry`.

    Raises
    ------
    MemoryError
        If a run on so many cells cannot fit the machine.

    See Also
    --------
    CurvilinearGrid : A 2D grid that follows a curved body.

    Examples
    --------
    >>> import eno
    >>> (x,) = eno.Grid((0, 1), cells=4).centers
    >>> x.tolist()
    [0.125, 0.375, 0.625, 0.875]

    A channel with a step in it:

    >>> eno.Grid((0, 3), (0, 1), cells=(240, 80), solid=lambda x, y: (x > 0.6) & (y < 0.2))
    Grid((0.0, 3.0), (0.0, 1.0), cells=(240, 80), solid=<3072 cells>)

    The cells of a sphere are shells, which add up to 4 pi / 3:

    >>> round(float(eno.Grid((0, 1), cells=10, geometry="spherical").volumes.sum()), 5)
    4.18879
    """

    def __init__(
        self,
        *bounds: Sequence[float],
        cells: int | Sequence[int],
        solid: Any = None,
        geometry: str | None = None,
        area: Any = None,
    ) -> None:
        _check_dimension(len(bounds))
        counts = list(cells) if np.ndim(cells) else [cells] * len(bounds)  # type: ignore[arg-type]
        if len(counts) != len(bounds):
            raise ValueError(f"the grid has {len(bounds)} axes, but cells is {cells!r}")
        shape = [integer("cells", count, 1) for count in counts]
        check_fits(tuple(shape))
        axes = [
            _uniform_axis(name, pair, count)
            for name, pair, count in zip(AXES, bounds, shape, strict=False)
        ]
        self._build(axes, solid)
        self._set_section(geometry, area)

    @classmethod
    def from_edges(
        cls, *edges: Any, solid: Any = None, geometry: str | None = None, area: Any = None
    ) -> Grid:
        """Make a Cartesian grid whose cells differ in width.

        `FiniteVolume` keeps its order on it. `FiniteDifference`, `PPM` and `DeconvolutionENO` need
        equal cells.

        Parameters
        ----------
        *edges : array_like
            The rising coordinates of the cell edges along each axis.
        solid : function(*x) or array of bool, optional
            True in the solid cells, as for `Grid`.
        geometry : {"cylindrical", "spherical"}, optional
            The flow's symmetry, as for `Grid`.
        area : function(x), optional
            The cross-section of a duct, as for `Grid`.

        Returns
        -------
        Grid
            It has one cell fewer than edges along each axis.

        Examples
        --------
        >>> import eno
        >>> eno.Grid.from_edges([0, 1, 3, 7], [0, 0.5, 2]).volumes.tolist()
        [[0.5, 1.5], [1.0, 3.0], [2.0, 6.0]]
        """
        _check_dimension(len(edges))
        axes = []
        for name, given in zip(AXES, edges, strict=False):
            line = rising(f"the {name} edges", given).copy()
            widths = np.diff(line)
            if np.ptp(widths) <= 4 * np.spacing(np.abs(line).max()):  # equal but for round-off
                widths[:] = (line[-1] - line[0]) / widths.size
            axes.append((line, (line[1:] + line[:-1]) / 2, widths))
        check_fits(tuple(widths.size for *_, widths in axes))
        grid = cls._of_axes(axes, solid)
        grid._set_section(geometry, area)
        return grid

    @classmethod
    def _of_axes(cls, axes: list[Any], solid: Any) -> Grid:
        grid = cls.__new__(cls)
        grid._build(axes, solid)
        return grid

    def _build(self, axes: list[tuple[Array, Array, Array]], solid: Any) -> None:
        self._edges, self._middles, self._widths = (
            tuple(frozen(line) for line in lines) for lines in zip(*axes, strict=True)
        )
        self._set_solid(solid)

    def _set_section(self, geometry: object, area: object) -> None:
        self._section = as_section(geometry, area, self._dims)
        if self._section is not None:
            offsets = (0.0, *gauss_rule(_AREA_POINTS)[0])
            inner = self._middles[-1] + np.multiply.outer(offsets, self._widths[-1])
            self._section.check(self._edges[-1][(None,) * (self._dims - 1)], inner)

    def _mean_areas(self) -> Array:
        """Of the cells along the last axis."""
        section, nodes = self._section, gauss_rule(_AREA_POINTS)[0]
        assert section is not None
        x, widths = self._middles[-1], self._widths[-1]
        return gauss_mean(lambda at: section.at(x + nodes[at[0]] * widths), 1, _AREA_POINTS)

    def _check_periodic(self, axis: int) -> None:
        if self._section is not None and axis == self._dims - 1:
            first, last = self._section.at(self._edges[axis][[0, -1]])
            if not np.isclose(first, last, rtol=1e-9, atol=0):
                raise ValueError(
                    f"{AXES[axis]}min and {AXES[axis]}max cannot be periodic: their areas are "
                    f"{first:g} and {last:g}"
                )

    def _cut_from(self, whole: Grid) -> None:
        axes = []
        for axis, cells in enumerate(self._wrapped_index):
            edges = whole._edges[axis][np.append(cells, cells[-1] + 1)]
            axes.append((edges, whole._middles[axis][cells], whole._widths[axis][cells]))
        self._build(axes, None)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each axis."""
        return tuple(line.size for line in self._widths)

    @property
    def edges(self) -> tuple[Array, ...]:
        """For each axis, the coordinates of the cell edges."""
        return self._edges

    @property
    def nodes(self) -> tuple[Array, ...]:
        """Each coordinate of the cells' corners: one more than `shape` along every axis."""
        return tuple(frozen(x) for x in np.meshgrid(*self._edges, indexing="ij", copy=False))

    @property
    def volumes(self) -> Array:
        """The length, area or volume of every cell. With a `geometry`, that of its whole ring."""
        volumes = np.array(reduce(np.multiply.outer, self._widths))
        return volumes if self._section is None else volumes * self._mean_areas()

    def _is_uniform(self, axis: int) -> bool:
        return bool(np.ptp(self._whole._widths[axis]) == 0)

    def _points(self, offsets: Sequence[float]) -> tuple[Array, ...]:
        lines = [x + a * h for x, a, h in zip(self._middles, offsets, self._widths, strict=True)]
        return tuple(np.broadcast_to(line, self.shape) for line in np.ix_(*lines))

    def _side_points(
        self, axis: int, end: int, offsets: Sequence[float], distance: float = 0.0
    ) -> tuple[Array, ...]:
        points = self._points((*offsets[:axis], 0.0, *offsets[axis:]))
        side = [x[(slice(None),) * axis + (0, ...)] for x in points]
        place = self._edges[axis][-end] + (2 * end - 1) * distance * self._widths[axis][-end]
        side[axis] = np.broadcast_to(place, side[axis].shape)
        return tuple(side)

    def _derivative(self, values: Array, axis: int) -> Array:
        return centred_slopes(values, axis, np.diff(self._middles[axis]))

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        if type(self) is not Grid or self._origin is not None:
            return super().__reduce_ex__(protocol)
        uniform = partial(Grid, *self._bounds, cells=self.shape)
        if all(map(self._is_uniform, range(self._dims))) and uniform()._has_lines_of(self):
            return partial(uniform, **self._options), ()
        return partial(Grid.from_edges, *self._edges, **self._options), ()

    @property
    def _bounds(self) -> list[tuple[float, float]]:
        return [(float(line[0]), float(line[-1])) for line in self._edges]

    def _has_lines_of(self, other: Grid) -> bool:
        own, others = ((*grid._edges, *grid._middles, *grid._widths) for grid in (self, other))
        return all(map(np.array_equal, own, others))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Grid)
            and self.shape == other.shape
            and all(map(np.array_equal, self._edges, other._edges))
            and np.array_equal(self.solid, other.solid)
            and self.geometry == other.geometry
            and (
                self._section == other._section
                or np.allclose(self.volumes, other.volumes, rtol=1e-12, atol=0)
            )
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    def __repr__(self) -> str:
        options = self._options_repr
        if all(map(self._is_uniform, range(self._dims))):
            bounds = ", ".join(f"({line[0]}, {line[-1]})" for line in self._edges)
            cells = self.shape if self._dims > 1 else self.shape[0]
            return f"Grid({bounds}, cells={cells}{options})"
        lines = ", ".join(f"<{x.size} from {x[0]:g} to {x[-1]:g}>" for x in self._edges)
        return f"Grid.from_edges({lines}{options})"


def _check_dimension(dims: int) -> None:
    if not 1 <= dims <= len(AXES):
        raise ValueError(f"a grid needs 1, 2 or 3 axes, not {dims}")


def _uniform_axis(name: str, bounds: Any, cells: int) -> tuple[Array, Array, Array]:
    if np.shape(bounds) != (2,):
        raise ValueError(
            f"the {name} bounds must be a pair, as in Grid((0, 1), cells=100), not {bounds!r}"
        )
    lower, upper = (number(f"the {name} bounds", bound) for bound in bounds)
    if not lower < upper:
        raise ValueError(f"the {name} bounds must rise, but are ({lower:g}, {upper:g})")
    width = (upper - lower) / cells
    if not 2 * math.ulp(max(abs(lower), abs(upper))) < width < math.inf:
        raise ValueError(f"a double cannot tell {cells} cells apart between {lower} and {upper}")
    # Counted from the middle, so that bounds of (-a, a) give exactly mirrored coordinates.
    edges = (lower + upper) / 2 + width * (np.arange(cells + 1) - cells / 2)
    middles = (lower + upper) / 2 + width * (np.arange(cells) - (cells - 1) / 2)
    edges[0], edges[-1] = lower, upper
    return edges, middles, np.full(cells, width)
