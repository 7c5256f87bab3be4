"""Grids of curved quadrilaterals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._core.checks import Array, Mask, finite_array, first_index, frozen
from .._core.memory import check_fits
from .._core.quadrature import Index, gauss_mean, gauss_rule
from .._core.values import public
from .arcs import Points, cross
from .base import AXES, BaseGrid, centred_slopes, slabs
from .cartesian import Grid
from .cuts import find_partners
from .patches import Patches, along, chords_of, corner_jacobians, perimeters
from .sections import as_section
from .sources import Mapping, Nodes, Source

_LARGEST = 1e140
_LEAST_KINK = np.radians(5)
_SEAM_TOLERANCE = 1e-3  # of a face's length, which allows for nodes in single precision


@public
class CurvilinearGrid(BaseGrid):
    """A 2D grid of curved quadrilaterals, for `FiniteVolume`.

    Build it with `from_mapping`, `from_nodes` or `read_plot3d`. In the names of sides, x and y mean
    the first and the second index. Everywhere else, velocities included, they are the physical
    coordinates.

    The grid may be left-handed, and a face may shrink to a point. A cell that is folded or has no
    area is refused.

    See Also
    --------
    Grid : A Cartesian grid, on which every scheme runs.
    WakeCut : The boundary that closes a C-grid.

    Notes
    -----
    The method is that of [1]_, section 5.5, but for what is reconstructed. With J the Jacobian of
    the mapping and u0 the cell's own average, the value at a point is::

        u = u0 + R(J (u - u0)) / J

    where R is the reconstruction in index space. Unlike R(J u) / J, this keeps a uniform flow
    uniform.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    A ring between the radii 1 and 2, whose area is 3 pi:

    >>> import eno
    >>> import numpy as np
    >>> def polar(radius, angle):
    ...     return radius * np.cos(angle), radius * np.sin(angle)
    >>> ring = eno.CurvilinearGrid.from_mapping(polar, (1, 2), (0, 2 * np.pi), cells=(4, 24))
    >>> round(float(ring.volumes.sum() / np.pi), 6)
    3.0
    """

    _source: Source
    _handedness: float
    _is_adopted = False
    _spare_halo = 5
    _metric_size = 55

    def __init__(self, *arguments: Any, **options: Any) -> None:
        raise TypeError("use CurvilinearGrid.from_mapping or CurvilinearGrid.from_nodes")

    @classmethod
    def from_mapping(
        cls,
        mapping: Callable[..., Any],
        *bounds: Sequence[float],
        cells: int | Sequence[int],
        solid: Any = None,
        geometry: str | None = None,
    ) -> CurvilinearGrid:
        """Make the image of a uniform grid under a mapping.

        Parameters
        ----------
        mapping : function(xi, eta)
            Takes two arrays and returns x and y. It needs no derivatives, and is never called
            outside the bounds. It should be smooth inside each cell, but may have kinks on faces.
        *bounds : pair of float
            (lower, upper) of xi, and then of eta.
        cells : int or pair of int
            The number of cells along xi and eta. One number serves both.
        solid : function(x, y) or array of bool, optional
            True in the solid cells. A function gets the physical coordinates of the centres.
        geometry : {"cylindrical"}, optional
            The flow is the same all round the x axis, and y is the radius.

        Returns
        -------
        CurvilinearGrid
            Its faces are the mapping's own curves.

        Examples
        --------
        A channel whose floor is a parabola:

        >>> import eno
        >>> def channel(x, eta):
        ...     return x, eta + (1 - eta) * x * (1 - x)
        >>> grid = eno.CurvilinearGrid.from_mapping(channel, (0, 1), (0, 1), cells=(8, 4))
        >>> round(float(grid.volumes.sum()), 6)  # 5 / 6
        0.833333
        """
        if len(bounds) != 2:
            raise ValueError(f"a curvilinear grid needs the bounds of 2 axes, not {len(bounds)}")
        return cls._build(Mapping(mapping, Grid(*bounds, cells=cells)), solid, geometry)

    @classmethod
    def from_nodes(
        cls, x: Any, y: Any, *, solid: Any = None, geometry: str | None = None
    ) -> CurvilinearGrid:
        """Make a grid from the corners of its cells.

        Faces are curved by ENO interpolation of the grid lines, so a corner stays sharp. They stay
        straight where the nodes are too rough to define a curve.

        Parameters
        ----------
        x, y : array_like
            The coordinates of the corners, each shaped (nx + 1, ny + 1).
        solid : function(x, y) or array of bool, optional
            True in the solid cells. A function gets the physical coordinates of the centres.
        geometry : {"cylindrical"}, optional
            The flow is the same all round the x axis, and y is the radius.

        Returns
        -------
        CurvilinearGrid
            It has nx by ny cells, in the order of the nodes.

        Examples
        --------
        One cell, which is a trapezium:

        >>> import eno
        >>> grid = eno.CurvilinearGrid.from_nodes([[0, 0], [1, 1]], [[0, 1], [0, 2]])
        >>> grid.volumes.round(6).tolist()
        [[1.5]]
        """
        x, y = finite_array("x", x), finite_array("y", y)
        if x.shape != y.shape or x.ndim != 2 or min(x.shape) < 2:
            raise ValueError(
                f"x and y must both be shaped (nx + 1, ny + 1), not {x.shape} and {y.shape}"
            )
        if max(np.abs(x).max(), np.abs(y).max()) > _LARGEST:
            raise ValueError(f"x and y must be under {_LARGEST:g}, or the areas would overflow")
        return cls._build(Nodes(np.ascontiguousarray(x + 1j * y)), solid, geometry)

    @classmethod
    def _build(cls, source: Source, solid: Any, geometry: object) -> CurvilinearGrid:
        check_fits(source.shape, metrics=cls._metric_size)
        grid = cls.__new__(cls)
        grid._source = source
        for number, index in enumerate(slabs(source.shape)):
            part = grid._part(index)
            sense = part._sense_if_convex()
            if number == 0:
                grid._handedness = sense or (
                    1.0 if np.sign(part._patches.areas()).sum() >= 0 else -1.0
                )
            if sense != grid._handedness:
                part._refuse_folds()
        grid._set_solid(solid)
        grid._set_section(geometry)
        return grid

    def _set_section(self, geometry: object) -> None:
        self._section = as_section(geometry, None, 2)
        if self._section is not None:
            radii = self._nodes.imag
            self._section.check(radii, radii)

    def _cut_from(self, whole: CurvilinearGrid) -> None:
        self._source = whole._source

    # A large grid works these out only when asked, since a rank needs just its own part's.

    @cached_property
    def _patches(self) -> Patches:
        return self._source.patches(self._index)

    def _slabs(self) -> list[tuple[range, ...]]:
        rows, columns = self._index
        return [(rows[r.start : r.stop], columns) for r, _ in slabs(self.shape)]

    def _gather(self, find: Callable[[Patches], Sequence[Any]]) -> list[Any]:
        """Arrays of the cells, faces or nodes. Patches are bulky, so a large grid keeps none."""
        if len(parts := self._slabs()) == 1:
            return list(find(self._patches))
        wholes: list[Any] = []
        for index in parts:
            arrays, rows = find(self._source.patches(index)), index[0]
            wholes = wholes or [
                np.empty_like(
                    x, shape=(*x.shape[:-2], x.shape[-2] + self.shape[0] - len(rows), x.shape[-1])
                )
                for x in arrays
            ]
            for whole, x in zip(wholes, arrays, strict=True):
                whole[..., rows.start - self._index[0].start :, :][..., : x.shape[-2], :] = x
        return wholes

    @cached_property
    def _areas(self) -> Array:
        return frozen(self._whole._handedness * self._gather(lambda patches: [patches.areas()])[0])

    @property
    def _nodes(self) -> Points:
        nodes = self._source.known_nodes(self._index)
        return self._gather(lambda patches: [patches.nodes])[0] if nodes is None else nodes

    def _chords(self) -> list[Points]:
        if (nodes := self._source.known_nodes(self._index)) is not None:
            return chords_of(nodes)
        return self._gather(lambda patches: [arcs.chords.copy() for arcs in patches.faces])

    @cached_property
    def _jacobian_tables(self) -> dict[tuple[tuple[float, ...], ...], Array]:
        return {}

    @cached_property
    def _centers(self) -> tuple[Array, ...]:
        return self._inner_points((0.0, 0.0))

    @cached_property
    def _sides(self) -> dict[tuple[int, int], Patches]:
        """The layer of cells along each side."""
        index = self._index
        return {
            (axis, end): self._source.patches(
                [r[-end:][:1] if k == axis else r for k, r in enumerate(index)]
            )
            for axis in (0, 1)
            for end in (0, 1)
        }

    def _adopt(self, areas: Array, x: Array, y: Array, volumes: Array | None = None) -> None:
        """Take a file's sizes and centres, which came from a mapping that it does not hold."""
        if not areas.shape == x.shape == y.shape == self.shape:
            raise ValueError("the areas and centres do not fit the nodes")
        self._areas, self._centers = frozen(areas), (frozen(x), frozen(y))
        self._is_adopted = True
        if volumes is not None:
            self._mean_areas = volumes.reshape(self.shape) / areas

    def _sense_if_convex(self) -> float:
        """The handedness, if the nodes alone show that every cell is convex, or else 0."""
        nodes = self._source.known_nodes(self._index)
        if nodes is None:
            return 0.0
        corners = corner_jacobians(chords_of(nodes))
        sense = float(np.sign(corners[0, 0, 0]))
        return sense if (sense * corners > 8 * _round_off(nodes)).all() else 0.0

    def _refuse_folds(self) -> None:
        noise = _round_off(self._patches.nodes)
        corners = self._whole._handedness * self._patches.jacobians((-0.5, 0.5), (-0.5, 0.5))
        # One corner may point inward; two make a bow tie.
        folded = (self._areas < -noise) | ((corners < -1e-6 * self._areas - noise).sum((0, 1)) > 1)
        for fault, cells in (("is folded", folded), ("has no area", self._areas <= noise)):
            if cells.any():
                cell = first_index(cells)
                corner = self._patches.nodes[cell]
                others = f", and so {'are' if cells is folded else 'have'} {cells.sum() - 1} more"
                raise ValueError(
                    f"cell {self._locate(cell)}, near ({corner.real:.6g}, {corner.imag:.6g}), "
                    f"{fault}" + others * bool(cells.sum() > 1)
                )

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each index."""
        return self._source.shape if self._origin is None else tuple(map(len, self._origin[1]))

    @property
    def volumes(self) -> Array:
        """The area of every cell. With a `geometry`, the volume of its whole ring."""
        return self._areas.copy() if self._section is None else self._areas * self._mean_areas

    @cached_property
    def _mean_areas(self) -> Array:
        """The circumference at each cell's centroid."""
        jacobians = self._jacobians(*[gauss_rule(3)[0]] * 2)
        plain = gauss_mean(lambda index: jacobians[index].copy(), 2, 3)
        return gauss_mean(self._weights(3), 2, 3) / plain

    @property
    def nodes(self) -> tuple[Array, ...]:
        """The x and y of the cells' corners, shaped (nx + 1, ny + 1)."""
        return _coordinates(self._nodes)

    def _jacobians(self, first: tuple[float, ...], second: tuple[float, ...]) -> Array:
        """Area per cell of index space, on the lattice of these offsets. None is negative."""
        if (first, second) not in self._jacobian_tables:
            (table,) = self._gather(lambda patches: [patches.jacobians(first, second)])
            self._jacobian_tables[first, second] = frozen(
                np.maximum(self._whole._handedness * table, 0)
            )
        return self._jacobian_tables[first, second]

    def _weights(self, count: int) -> Callable[[Index], Array]:
        jacobians, areas = self._jacobians(*[gauss_rule(count)[0]] * 2), super()._weights(count)
        return lambda index: jacobians[index] * (1.0 if areas is None else areas(index))

    def _seam(self, axis: int) -> tuple[Points, Points]:
        """The chords along the two sides of an axis of the whole grid."""
        return np.diff(self._source.side_nodes(axis, 0)), np.diff(self._source.side_nodes(axis, 1))

    def _inward(self, axis: int, end: int) -> Array:
        chords = self._sides[axis, end].faces[axis].chords[along(axis, -end)]
        normals = (1 - 2 * end) * self._whole._handedness * (1j if axis else -1j) * chords
        return np.array([normals.real, normals.imag])

    def _convex_kinks(self, axis: int, end: int, closed: bool) -> Mask:
        chords = self._seam(axis)[end]
        sense = self._handedness * (-1 if axis == end else 1)
        turns = -sense * np.angle(chords * np.roll(chords, 1).conj())
        turns[0] *= closed
        # A curve turns about as much at the next node.
        beside = np.minimum(np.abs(np.roll(turns, 1)), np.abs(np.roll(turns, -1)))
        return np.asarray(turns > _LEAST_KINK + 2 * beside)

    def _partners(self, axis: int, end: int) -> NDArray[np.int_] | None:
        return find_partners(self._source.side_nodes(axis, end))

    def _check_periodic(self, axis: int) -> None:
        first, last = self._seam(axis)
        if (np.abs(last - first) > _SEAM_TOLERANCE * np.abs(first)).any():
            raise ValueError(
                f"{AXES[axis]}min and {AXES[axis]}max cannot be periodic: on this grid they "
                "neither coincide, nor is one a shifted copy of the other"
            )

    def _points(self, offsets: Sequence[float]) -> tuple[Array, ...]:
        return self._inner_points(offsets) if any(offsets) else self._centers

    def _inner_points(self, offsets: Sequence[float]) -> tuple[Array, ...]:
        return _coordinates(*self._gather(lambda patches: [patches.points(offsets)]))

    def _side_points(
        self, axis: int, end: int, offsets: Sequence[float], distance: float = 0.0
    ) -> tuple[Array, ...]:
        side, layer = along(axis, -end), self._sides[axis, end]
        arcs, starts = layer.faces[axis].part(side), layer.face_starts(axis)[side]
        return _coordinates(starts + arcs.at(offsets[0]))

    def _derivative(self, values: Array, axis: int) -> Array:
        x, y = (np.where(np.isnan(values), np.nan, x) for x in self.centers)
        first, second = (centred_slopes(x, k) + 1j * centred_slopes(y, k) for k in (0, 1))
        # Where a row of cells is one wide, nothing varies across it.
        first, second = (
            np.where(first == 0, -1j * second, first),
            np.where(second == 0, 1j * first, second),
        )
        gradient = 1j * (centred_slopes(values, 1) * first - centred_slopes(values, 0) * second)
        area = cross(first, second)
        return np.asarray((gradient.imag if axis else gradient.real) / np.where(area, area, 1.0))

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        if type(self) is not CurvilinearGrid or self._origin is not None or self._is_adopted:
            return super().__reduce_ex__(protocol)
        constructor, arguments, options = self._source.recipe()
        return partial(getattr(type(self), constructor), **options, **self._options), arguments

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._origin is not None or self._is_adopted:
            return
        # The first release pickled what it had worked out, with another rounding. Only areas and
        # centres that the nodes do not give are a file's, and must stay.
        _, areas, centers = (vars(self).pop(k, None) for k in ("_patches", "_areas", "_centers"))
        if isinstance(self._source, Nodes) and areas is not None and centers is not None:
            moves = np.abs(np.subtract(centers, self._centers)).max(axis=0)
            if not (_are_close(areas, self._areas) and (moves < 1e-9 * np.sqrt(areas)).all()):
                self._adopt(areas, *centers)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in self.__dict__.items() if k not in ("_jacobian_tables", "_sides")}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, CurvilinearGrid)
            and np.array_equal(self._nodes, other._nodes)
            and _are_close(self._areas, other._areas)
            and np.array_equal(self.solid, other.solid)
            and self.geometry == other.geometry
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    def __repr__(self) -> str:
        return f"CurvilinearGrid(cells={self.shape}{self._options_repr})"


def _are_close(first: Array, second: Array) -> bool:
    """Of areas. Those in a file may come from a release that rounded differently."""
    return np.allclose(first, second, rtol=1e-10, atol=0)


def _round_off(nodes: Points) -> Array:
    """In each cell's area."""
    perimeter = perimeters(chords_of(nodes))
    return np.asarray(4 * np.spacing(np.abs(nodes[1:, 1:]) + perimeter) * perimeter)


def _coordinates(points: Points) -> tuple[Array, ...]:
    return frozen(points.real.copy()), frozen(points.imag.copy())
