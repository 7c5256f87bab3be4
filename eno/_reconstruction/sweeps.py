"""Sets a reconstruction to work along one axis of a tiled grid."""

from collections.abc import Callable

from .._compiled import gas_sweep
from .._compiled.cell_sweep import CellSweep
from .._compiled.ghost_cells import GhostCells
from .._compiled.law import Law, Variables
from .._compiled.method import Grouped
from .._compiled.method import Reconstruction as Kernel
from .._compiled.metric import Metric
from .._compiled.tiling import Tiling
from .._core.checks import Array
from .._core.tiles import pad_widths
from .base import Reconstruction, Scale

# One-sided stencils of order 5 and up let sound waves grow between walls. Order 3 in the cells
# where the centred stencil does not fit cures that; orders 2 and 4 there do not.
_HIGHEST_ONE_SIDED_ORDER = 4
_ORDER_AT_WALLS = 3


def one_sided_order(method: Reconstruction) -> int:
    """That of a run's stencils beside a boundary."""
    order = method._fallback(cautious=True).order
    return _ORDER_AT_WALLS if order > _HIGHEST_ONE_SIDED_ORDER else order


def make_sweep(
    tiling: Tiling,
    law: Law,
    variables: Variables,
    axis: int,
    method: Reconstruction,
    points: tuple[float, ...],
    widths: Array | None,
    periodic: bool,
    scale: Scale,
    *,
    cautious: bool,
    safeguard: bool,
    entropy_fix: bool = False,
    ghosts: GhostCells | None = None,
    metrics: tuple[Metric | None, Metric | None] = (None, None),
) -> CellSweep:
    """A cautious sweep keeps one-sided stencils stable and free of overshoots, as a run needs.

    `widths` is None if they are equal.
    """
    if widths is not None and method._needs_equal_cells:
        raise ValueError(f"{method} needs cells of equal width; ENO and WENO take any")
    stretched, fallback = pad_widths(widths, tiling.halo, periodic), method._fallback(cautious)
    kernel = method._quickest_kernel(points, stretched, scale) or _in_pairs(
        lambda pair: method._kernel(pair, stretched, scale), points
    )
    return CellSweep(
        tiling,
        law,
        variables,
        axis,
        kernel,
        _in_pairs(
            lambda pair: fallback._kernel(pair, stretched, scale, test_overshoot=cautious), points
        ),
        one_sided_order(method) if cautious else fallback.order,
        safeguard,
        entropy_fix,
        ghosts,
        *metrics,
        gas_sweep.fuse(variables, kernel),
    )


def _in_pairs(kernel: Callable[[tuple[float, ...]], Kernel], points: tuple[float, ...]) -> Kernel:
    """The kernels take two points at a time. An odd one out is computed twice."""
    pairs = [(points + points[-1:])[first : first + 2] for first in range(0, len(points), 2)]
    return kernel(pairs[0]) if len(pairs) == 1 else Grouped(list(map(kernel, pairs)), len(points))
