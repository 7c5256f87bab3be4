"""Pictures of a solution."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.checks import Array, one_of
from .keywords import Keywords, Style, as_returned, line_style, panels
from .labels import add_run, write
from .pictures import SOLID, draw_field, draw_vectors, size_for
from .views import View, Where, view_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .snapshot import Snapshot

KINDS = ("color", "contour", "schlieren", "vectors")
_EXACT_POINTS = 2000
_MOST_MARKERS = 400


class Panel(NamedTuple):
    """One field on one pair of axes."""

    ax: Axes
    view: View
    field: str
    kind: str
    keywords: Keywords

    def values(self, solution: Snapshot) -> Array:
        """What sets its scale."""
        if self.kind == "vectors":
            return np.asarray(np.hypot(*self._velocity(solution)))
        return self.view.read(solution, self.field)

    def draw(self, solution: Snapshot, extremes: Array | None = None) -> None:
        """A picture's scale covers `extremes`, which by default are its own."""
        ax, view, field, kind, keywords = self
        time = "steady state" if solution.is_steady else f"t = {solution.t:.4g}"
        if kind == "profile":
            self._profile(solution, {"field": field, "time": time, "place": view.place})
            write(ax, xlabel=view.labels[0])
            keywords.finish(ax, loc="best")
            return
        if kind == "vectors":
            draw_vectors(ax, view.grid, self._velocity(solution), keywords, extremes)
            field = "velocity"
        else:
            draw_field(ax, view.grid, self.values(solution), kind, keywords, extremes)
        title = f"{field} {'in the' if solution.is_steady else 'at'} {time}"
        title += f", {view.place}" * bool(view.place)
        write(ax, title=title, xlabel=view.labels[0], ylabel=view.labels[1])
        keywords.finish(ax)

    def _velocity(self, solution: Snapshot) -> list[Array]:
        return [self.view.read(solution, f"velocity_{axis}") for axis in self.view.labels]

    def _profile(self, solution: Snapshot, traits: dict[str, str]) -> None:
        ax, view, field, _, keywords = self
        (edges,), (x,), values = view.grid.nodes, view.grid.centers, self.values(solution)
        if (exact := keywords.part("exact")) is not None and field != "vorticity":
            self._exact_profile(solution, values, exact)
        marker = "o" if view.has_cells and x.size <= _MOST_MARKERS else ""
        defaults = {"marker": marker, "markersize": 3, "linewidth": 0.8 if view.has_cells else 1.5}
        (line,) = ax.plot(x, values, **line_style(defaults, keywords.artist))
        add_run(ax, line, solution.traits() | traits, "label" in keywords.artist)
        for ends in edges[np.diff(np.r_[0, view.grid.solid, 0]) != 0].reshape(-1, 2):
            ax.axvspan(*ends, color=SOLID, linewidth=0)
        if field == "surface" and "bed" in solution.fields:
            bed = view.read(solution, "bed")
            ax.fill_between(x, np.nanmin(bed), bed, color=SOLID, linewidth=0)
        ax.update_datalim([(edges[0], 1), (edges[-1], 1)], updatey=False)
        ax.margins(x=0)

    def _exact_profile(self, solution: Snapshot, values: Array, style: Style) -> None:
        """Draw the exact solution, unless these axes already have that curve."""
        ax, view = self.ax, self.view
        if solution.exact is None or view.path is None:
            return
        (edges,), (x,) = view.grid.nodes, view.grid.centers
        if view.has_cells:
            x = np.linspace(edges[0], edges[-1], _EXACT_POINTS)
        known = np.full(x.size, True) if view.has_cells else ~np.isnan(values)
        points = view.path(x[known].reshape(-1, *[1] * (solution.grid._dims - 1)))
        exact = np.full_like(x, np.nan)
        try:
            exact[known] = solution.exact(self.field, points).ravel()
        except ValueError as error:
            if solution.t == 0:  # it may start from a singularity, as a blast does
                return
            error.add_note("exact=False draws the run without its exact solution")
            raise
        drawn = [np.asarray(line.get_ydata()) for line in ax.lines if line.get_gid() == "exact"]
        if not any(np.array_equal(exact, curve, equal_nan=True) for curve in drawn):
            defaults = {"color": "0.2", "linewidth": 1, "zorder": 1, "gid": "exact"}
            ax.plot(x, exact, **line_style(defaults | {"label": None if drawn else "exact"}, style))


def plot(
    solution: Snapshot,
    field: str | Sequence[str],
    kind: str | None,
    ax: Any,
    at: Where,
    style: Style,
) -> Any:
    """The axes, or an array of them for a list of fields."""
    with laid_out(solution, field, kind, ax, at, style) as found:
        for panel in found:
            panel.draw(solution)
    return as_returned([panel.ax for panel in found], not isinstance(field, str))


@contextmanager
def laid_out(
    solution: Snapshot,
    field: str | Sequence[str],
    kind: str | None,
    ax: Any,
    at: Where,
    style: Style,
) -> Iterator[list[Panel]]:
    """A panel for each field. Only the first has a legend."""
    fields, view = [field] if isinstance(field, str) else field, view_of(solution, at)
    kind, keywords = checked_kind(solution.fields, view, kind), Keywords.of(style)
    keywords = keywords.for_profile() if kind == "profile" else keywords
    size = None if kind == "profile" else size_for(view.grid)
    with panels(ax, len(fields), keywords, size) as axes:
        found = []
        for one, name in zip(axes, fields, strict=True):
            found.append(Panel(one, view, name, kind, keywords))
            keywords = keywords.for_next_panel()
        yield found


def checked_kind(fields: Container[str], view: View, kind: str | None) -> str:
    if view.grid._dims == 1:
        if kind is not None:
            raise ValueError(
                f"kind={kind!r} is for 2D grids; a 1D solution, a side or a cut is drawn as a "
                "profile, and takes no kind"
            )
        return "profile"
    kind = one_of("kind", "color" if kind in (None, "colour") else kind, KINDS)
    if kind == "vectors" and "velocity_y" not in fields:
        raise ValueError("the equation has no velocity to draw as vectors")
    return kind
