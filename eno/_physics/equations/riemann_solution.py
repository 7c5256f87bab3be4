"""The solution of a Riemann problem: waves, and the states between them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

from ..._core import conveniences
from ..._core.checks import Array, finite_array
from ..._core.text_tables import Rows, as_html, as_text


class Wave(NamedTuple):
    """One wave of a Riemann problem."""

    kind: str
    """"shock", "rarefaction", "contact" or "vacuum"; or "jump", from an approximate solver."""
    speeds: tuple[float, float]
    """The speeds of its left and right edge, which are equal for a jump."""


@dataclass(frozen=True, eq=False, repr=False)
class RiemannSolution(ABC):
    """The solution of a Riemann problem, as `eno.riemann.solve` gives it. It prints as a table.

    Attributes
    ----------
    waves : tuple of Wave
        From left to right, each with a `kind` and the `speeds` of its two edges. The kind is
        "shock", "rarefaction", "contact" or "vacuum", or from an approximate solver "jump".
    states : tuple of ndarray
        The primitive states that the waves separate, the two outer ones included.

    Examples
    --------
    >>> import eno
    >>> eno.riemann.solve(eno.Burgers(), 3, 1)
           u  wave   speed
    left   3
              shock  2
    right  1
    """

    waves: tuple[Wave, ...]
    states: tuple[Array, ...]
    # What `solve` was given. The first release's pickles have neither.
    _equation: Any = field(default=None, kw_only=True)
    _solver: Any = field(default="exact", kw_only=True)

    def sample(self, x_over_t: Any) -> Array:
        """The state along rays from the initial jump, on each of which it is constant.

        Parameters
        ----------
        x_over_t : array_like
            The rays' speeds.

        Returns
        -------
        ndarray
            The primitive variables, shaped (variables, ...).

        Examples
        --------
        >>> import eno
        >>> eno.riemann.solve(eno.Burgers(), 0, 1).sample([-1, 0.25, 2]).tolist()
        [[0.0, 0.25, 1.0]]
        """
        speeds = finite_array("x_over_t", x_over_t)
        return self._sample(speeds.ravel()).reshape(len(self.states[0]), *speeds.shape)

    def plot(
        self,
        ax: Any = None,
        *,
        kind: str = "waves",
        field: str | Sequence[str] | None = None,
        solver: Any = None,
        particles: bool = False,
        characteristics: bool | int | Sequence[int] = False,
        **style: Any,
    ) -> Any:
        """Draw the waves in the x-t plane, the states in the phase plane, or the profiles.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or array of them, optional
            One for each panel. The default is a new figure.
        kind : {"waves", "phase", "profiles"}
            "phase" shows a fluid's states on the wave curves through the two outer ones, and a
            scalar law's on the graph of its flux. "profiles" shows fields against x / t.
        field : str or sequence of str, optional
            For "profiles", the fields: by default the primitive variables. For "phase", those on
            the two axes: by default the velocity, and the pressure or the depth.
        solver : str, Roe or list of them, optional
            Also draw what these approximate solvers make of the problem. See `eno.riemann.solve`.
        particles : bool
            Among the waves, draw the paths of a fluid's particles.
        characteristics : bool, int or sequence of int
            Among the waves, draw the characteristics of these families, counted from 1 for the
            slowest. True draws all.
        **style
            Keywords for the axes, such as ``title`` or ``xlim``, as for `Solution.plot`. The rest
            style the solution's own lines.

        Returns
        -------
        matplotlib.axes.Axes or ndarray
            The axes, or an array of them for the profiles of several fields.

        Examples
        --------
        >>> import eno
        >>> sod = eno.riemann.solve(eno.Euler(), (1, 0, 1), (0.125, 0, 0.1))
        >>> sod.plot(kind="phase", solver="hll").get_ylabel()
        'pressure'
        """
        extras = {"particles": particles, "characteristics": characteristics}
        return conveniences.riemann_pictures.plot(self, ax, kind, field, solver, extras, style)

    def interact(self, **options: Any) -> Any:
        """Move the two states with sliders in a notebook, over a picture that follows them.

        It needs ipywidgets, of eno's extra "notebook".

        Parameters
        ----------
        **options
            Those of `plot`. Without a `kind` it shows the waves, the phase plane and a profile.

        Returns
        -------
        ipywidgets.VBox
            It shows as the last value of a cell.

        Examples
        --------
        >>> import eno
        >>> sliders = eno.riemann.solve(eno.Burgers(), 1, 0).interact(kind="waves", dpi=50)
        """
        return conveniences.riemann_pictures.interact(self, options)

    @abstractmethod
    def _sample(self, speeds: Array) -> Array: ...

    @property
    def _names(self) -> tuple[str, ...]:
        if self._equation is None:
            return tuple(f"q{k}" for k in range(len(self.states[0])))
        return tuple(self._equation._names(self._equation._dims_of(self.states[0])))

    @property
    def _titles(self) -> list[str]:
        """Of the states."""
        count = len(self.states) - 2
        inner = {1: ["middle"], 2: ["left star", "right star"]}.get(count)
        return ["left", *(inner or (f"state {k + 1}" for k in range(count))), "right"]

    def _table(self) -> Rows:
        """Each wave stands between its two states."""
        rows = [["", *self._names, "wave", "speed"]]
        for title, state, wave in zip_longest(self._titles, self.states, self.waves):
            rows.append([title, *(f"{value + 0:.6g}" for value in state), "", ""])
            if wave is not None:
                speeds = " to ".join(dict.fromkeys(f"{speed + 0:.6g}" for speed in wave.speeds))
                rows.append(["", *[""] * len(state), wave.kind, speeds])
        return rows

    def __repr__(self) -> str:
        rows = self._table()
        return as_text(rows, left=len(rows[0]))

    def _repr_html_(self) -> str:
        return as_html(self._table())
