"""The weights of src_pyx/terms/stencils.pxd, from a coefficient that does not change.

They work in the cells' indices, so they hold on any smooth grid. Sums are grouped to round alike
under a mirror.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._core.checks import Array, Mask
from .._core.quadrature import gauss_rule

# The weights of the cells 1, 2 and 3 away in a centred value on a face, by their number. They also
# weigh the differences round a cell in its centred derivative.
CENTRED = {2: (7 / 12, -1 / 12), 3: (37 / 60, -8 / 60, 1 / 60)}
_NOISE = 1e-9  # a relative difference that a numerical derivative's round-off can make


class Lines(NamedTuple):
    """The lines of cells along one axis."""

    fluid: Mask
    axis: int
    periodic: bool

    def moved(self, values: Any, by: int, count: int | None = None) -> Any:
        """For each cell or face, the value so many further on. Past a side it is 0 or False."""
        index = np.arange(count or values.shape[self.axis]) + by
        if self.periodic:
            return values.take(index % self.fluid.shape[self.axis], self.axis)
        found = values.take(index, self.axis, mode="clip")
        np.moveaxis(found, self.axis, 0)[(index < 0) | (index >= values.shape[self.axis])] = 0
        return found

    def on_faces(self, values: Any) -> tuple[Any, Any]:
        """Those of the cells below and above each face."""
        count = self.fluid.shape[self.axis] + 1
        return self.moved(values, -1, count), self.moved(values, 0, count)

    def of_cells(self, faces: Any) -> tuple[Any, Any]:
        """The values on each cell's lower and upper face."""
        return np.delete(faces, -1, self.axis), np.delete(faces, 0, self.axis)

    @property
    def inner(self) -> Mask:
        """The faces between two fluid cells."""
        return np.asarray(np.logical_and(*self.on_faces(self.fluid)))

    def jumps(self, values: Array) -> Array:
        """Across those faces."""
        below, above = self.on_faces(values)
        return np.where(self.inner, above - below, 0.0)

    def room(self, way: int, radius: int) -> Any:
        """How many fluid cells follow each one, up to `radius`."""
        fluid = [self.moved(self.fluid, way * k) for k in range(1, radius + 1)]
        return np.cumprod(fluid, axis=0).sum(axis=0) * self.fluid

    def polynomials(self, radius: int, points: tuple[float, ...]) -> Callable[[int, int], Array]:
        """Gives the weight, at a point, of a neighbour's difference from each cell."""
        table, rooms = _table(radius, points), (self.room(-1, radius), self.room(1, radius))
        return lambda point, offset: table[point, offset][rooms]


@cache
def _table(radius: int, points: tuple[float, ...]) -> Array:
    """Indexed by point, neighbour, and the room below and above."""
    table = np.zeros((len(points), 2 * radius + 1, radius + 1, radius + 1))
    for below, above in np.ndindex(radius + 1, radius + 1):
        cells, powers = np.arange(-below, above + 1), np.arange(1, below + above + 2)[:, None]
        means = ((cells + 0.5) ** powers - (cells - 0.5) ** powers) / powers
        table[:, cells, below, above] = np.linalg.solve(means, np.power(points, powers - 1)).T
    return (table + table[::-1, -np.arange(2 * radius + 1)].swapaxes(2, 3)) / 2


def _paired(term: Callable[[int], Array], pairs: Iterable[tuple[int, int]]) -> Array:
    return np.asarray(sum(term(a) if a == b else term(a) + term(b) for a, b in pairs))


def _distances(radius: int) -> list[tuple[int, int]]:
    return [(-k, k) for k in range(1, radius + 1)]


def slopes(lines: Lines, values: Array, radius: int) -> Array:
    """From the cells' averages, the change across each."""
    weight = lines.polynomials(radius, (-0.5, 0.5))
    return _paired(
        lambda k: (weight(1, k) - weight(0, k)) * (lines.moved(values, k) - values),
        _distances(radius),
    )


def cell_weights(lines: Lines, values: Array, sizes: Array, radius: int) -> list[list[Array]]:
    """For each distance, the weights of the cells below and above that give a quantity's covariance
    with `values` inside each cell. Both are means over cells of these sizes."""
    changes = {k: lines.moved(values, k) - values for k in range(-radius, radius + 1)}
    for k, change in changes.items():
        change[(np.abs(change) <= _NOISE * np.abs(values)) | ~lines.moved(lines.fluid, k)] = 0
    if not any(change.any() for change in changes.values()):
        return [[np.zeros(())] * 2] * radius
    (nodes, gauss), pairs = gauss_rule(radius + 1), _distances(radius)
    weight, ratios = (
        lines.polynomials(radius, nodes),
        {k: lines.moved(sizes, k) / sizes for k in changes},
    )

    def excess(point: int) -> Array:
        size = 1 + _paired(lambda k: weight(point, k) * (ratios[k] - 1), pairs)
        amount = _paired(lambda k: weight(point, k) * ratios[k] * changes[k], pairs)
        return np.asarray(gauss[point] * amount / np.maximum(size, 0.1))

    at_points = [excess(point) for point in range(radius + 1)]

    def of_neighbour(k: int) -> Array:
        points = [(point, radius - point) for point in range(radius // 2 + 1)]
        total = _paired(lambda point: weight(point, k) * at_points[point], points)
        return np.asarray(ratios[k] * total)

    return [[of_neighbour(k) for k in pair] for pair in pairs]


class Product(NamedTuple):
    """A numerical flux R(v f) is R(v) R(f), and a weighted sum of the differences of f."""

    weights: list[Array]  # of the three differences round each face
    shift: Array  # R(v), less the mean of the face's two cells
    bend: Array  # the second difference of v


def product_weights(lines: Lines, jumps: Array, is_open: Mask, radius: int) -> Product:
    """From the jumps of v on the faces. With a `radius` of 3 cells it is of sixth order, and
    otherwise of fourth. An open side takes the next face's weight, and a wall has none."""
    inner = lines.inner
    jump, has = ({k: lines.moved(x, k) for k in range(-2, 3)} for x in (jumps, inner))
    bend = np.select(
        [
            inner & has[-1] & has[1],
            inner & has[1],
            inner & has[-1],
            has[1] & has[2],
            has[-1] & has[-2],
        ],
        [
            (jump[1] - jump[-1]) / 2,
            jump[1] - jumps,
            jumps - jump[-1],
            jump[2] - jump[1],
            jump[-1] - jump[-2],
        ],
    )
    weights = [-(is_open * jump[-1]) / 12, -jumps / 12, -(is_open * jump[1]) / 12]
    shift = -bend / 6
    if radius == 3:
        # v in the cells below and above, less the mean of the nearest two.
        below, above = (
            way * np.cumsum([jumps / 2, jump[way], jump[2 * way]], axis=0) for way in (-1, 1)
        )
        centred = np.reshape(CENTRED[3], (3, *[1] * jumps.ndim))
        wide = (centred * (below + above)).sum(axis=0)
        # The terms of h^4 are (v''' f' + v' f''') / 120 + v'' f'' / 180.
        third = (jump[1] + jump[-1]) - 2 * jumps
        sixth = [jumps / 120 - bend / 360, third / 120 - jumps / 10, jumps / 120 + bend / 360]
        fits = np.logical_and.reduce(list(has.values()))
        weights = [np.where(fits, a, b) for a, b in zip(sixth, weights, strict=True)]
        shift = np.where(fits, wide, shift)
    return Product(weights, shift, bend)
