"""Reconstruction and interpolation of plain arrays."""

from typing import Any

import numpy as np

from .._compiled import conserved, scalar
from .._compiled.tiling import Mark
from .._core.checks import Array, boolean, finite_array, integer, rising
from .._core.quadrature import gauss_rule
from .._core.tiles import make_tiling
from .._core.values import public
from .._tracing.watch import Watch
from .base import ENO, MAX_ENO_ORDER, Reconstruction, Scale
from .names import as_reconstruction
from .sweeps import make_sweep


@public
def reconstruct(
    averages: Any,
    method: Reconstruction | str,
    at: Any = (-0.5, 0.5),
    *,
    axis: int = -1,
    edges: Any = None,
    periodic: bool = False,
) -> Array:
    """Find point values inside each cell, from the cells' averages.

    This is the step that `FiniteVolume` takes along each axis, on a plain array.

    Parameters
    ----------
    averages : array_like
        The mean of the function over each cell.
    method : ENO, WENO or another reconstruction, or str
        Such as ``WENO(5)`` or "weno5". Any will do but `ESWENO`, which corrects a flux.
    at : float or sequence of float, default (-0.5, 0.5)
        Offsets from each cell's centre, in cell widths, from -0.5 to 0.5. The default is the lower
        and the upper face.
    axis : int, default -1
        The axis of `averages` along which the cells lie.
    edges : array_like, optional
        The cell edges along `axis`, if the cells differ in width.
    periodic : bool, default False
        Whether the two ends are joined. Otherwise they use one-sided ENO, of the method's order up
        to 6.

    Returns
    -------
    ndarray
        Shaped ``(len(at), *averages.shape)``, or like `averages` if `at` is one number.

    See Also
    --------
    interpolate : Starts from point values instead.

    Examples
    --------
    A jump stays sharp, with no overshoot:

    >>> import eno
    >>> lower, upper = eno.reconstruct([0, 0, 0, 1, 1, 1], "eno3")
    >>> upper.tolist()
    [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]

    Order 3 is exact for a parabola. These are the averages of 3 x^2 between x = 0, 1, 2, 3 and 4:

    >>> eno.reconstruct([1, 7, 19, 37], "eno3", at=0.5).round(9).tolist()
    [3.0, 12.0, 27.0, 48.0]
    """
    method, periodic = as_reconstruction(method, for_values=True), boolean("periodic", periodic)
    data, offsets = finite_array("averages", averages), finite_array("at", at)
    if (np.abs(offsets) > 0.5).any():
        raise ValueError("at must lie inside the cell, from -0.5 to 0.5")
    if data.ndim == 0:
        raise ValueError("averages must be an array, not one number")
    axis = integer("axis", axis, -data.ndim, data.ndim - 1) % data.ndim
    cells = data.shape[axis]
    if cells < method.order:
        raise ValueError(f"too few cells: {method} needs at least {method.order}, not {cells}")
    widths = np.ones(cells) if edges is None else np.diff(rising("edges", edges))
    if np.ptp(widths) <= 1e-12 * widths[0]:
        widths = np.ones_like(widths)
    if widths.size != cells:
        raise ValueError(f"{cells} cells need {cells + 1} edges, not {widths.size + 1}")

    lines = np.moveaxis(data, axis, -1)
    values = np.empty((offsets.size + offsets.size % 2, *lines.shape))
    if values.size:
        points = np.resize(offsets, len(values))
        _reconstruct_lines(lines.reshape(-1, cells), method, points, widths, periodic, values)
    if not np.isfinite(values).all():
        raise ValueError("the averages are too large: their differences overflow")
    return np.moveaxis(values[: offsets.size], -1, axis + 1).reshape(offsets.shape + data.shape)


def limiter_values(method: Reconstruction, r: Array) -> Array:
    """psi(r), as the kernels give it for the slopes 1 and r."""
    cells = np.stack([np.full_like(r, -1), np.zeros_like(r), r], axis=-1)
    return 2 * reconstruct(cells, method, 0.5, periodic=True)[:, 1]


def _reconstruct_lines(
    lines: Array, method: Reconstruction, points: Array, widths: Array, periodic: bool, out: Array
) -> None:
    lines = np.ascontiguousarray(lines[0] if len(lines) == 1 else lines)
    sides = [None] * (lines.ndim - 1) + [None if periodic else (Mark.ONE_SIDED_WALL,) * 2]
    radius = max(method._radius, method._fallback(cautious=False)._radius)
    tiling = make_tiling(np.broadcast_to(False, lines.shape), sides, Mark.WALL, 1, radius + 1)
    law, variables = scalar.Advection([0.0] * lines.ndim), conserved.Conserved(1)
    scale = Scale(widths.size, 1, lambda: (np.array([np.ptp(lines)]), False))
    for first in range(0, len(points), 2):
        pair = tuple(points[first : first + 2].tolist())
        with (watch := Watch()).collecting():
            sweep = make_sweep(
                tiling, law, variables, lines.ndim - 1, method, pair,
                widths if np.ptp(widths) else None, periodic, scale,
                cautious=False, safeguard=False,
            )  # fmt: skip
        watch.report_to(law.errors)
        sweep.sample(lines, out[first : first + 2])
        law.raise_errors()


@public
def interpolate(x: Any, values: Any, at: Any, order: int) -> Array:
    """Interpolate point values by ENO, which does not ring at a jump.

    Each interval starts with the line through its two ends. Its stencil then grows one point at a
    time, toward the side with the smaller divided difference ([1]_, equation 4.16).

    Parameters
    ----------
    x : array_like
        Rising coordinates, at any spacing.
    values : array_like
        The function at `x`, shaped (..., len(x)).
    at : array_like
        Where to interpolate, from ``x[0]`` to ``x[-1]``.
    order : int
        The order of accuracy, from 1 to 7. Each piece passes through this many points, so 1 takes
        the nearest value and 2 is linear.

    Returns
    -------
    ndarray
        The interpolant at `at`, shaped ``(..., *at.shape)``.

    See Also
    --------
    reconstruct : Starts from cell averages instead.

    References
    ----------
    .. [1] Casper, J. (1990). An extension of essentially non-oscillatory shock-capturing schemes to
       multi-dimensional systems of conservation laws. Dissertation, Old Dominion University.

    Examples
    --------
    No stencil crosses the kink of ``abs(x)``, so both sides of it are exact:

    >>> import eno
    >>> import numpy as np
    >>> x = np.arange(-4, 5)
    >>> eno.interpolate(x, abs(x), at=[-0.5, 0.25], order=4).round(9).tolist()
    [0.5, 0.25]
    """
    x, values, at = rising("x", x), finite_array("values", values), finite_array("at", at)
    order = integer("order", order, 1, MAX_ENO_ORDER + 1)
    if values.shape[-1:] != x.shape:
        raise ValueError(f"x has {x.size} points, but values has shape {values.shape}")
    if x.size < order:
        raise ValueError(f"too few points: order {order} needs at least {order}, not {x.size}")
    if ((at < x[0]) | (at > x[-1])).any():
        raise ValueError(f"at must lie between {x[0]:g} and {x[-1]:g}")

    widths = np.diff(x)
    piece = np.clip(np.searchsorted(x, at, side="right") - 1, 0, widths.size - 1)
    share = (at - x[piece]) / widths[piece]
    if order == 1:
        return np.asarray(values[..., piece + (share > 0.5)])
    line = (1 - share) * values[..., piece] + share * values[..., piece + 1]

    # The interpolant is the primitive of the reconstruction of the slopes.
    slopes, nodes = np.diff(values) / widths, np.array(gauss_rule(order - 1)[0])
    deviations = reconstruct(slopes, ENO(order - 1, bias=1), nodes, edges=x) - slopes
    lagrange = np.linalg.inv(np.polynomial.polynomial.polyvander(nodes, order - 2))
    integrals = np.polynomial.polynomial.polyint(lagrange, lbnd=-0.5)
    weights = np.polynomial.polynomial.polyval(share - 0.5, integrals) * (share % 1 != 0)
    curve = sum(w * d[..., piece] for w, d in zip(weights, deviations, strict=True))
    return np.asarray(line + widths[piece] * curve)
