"""The options of the `eno` command."""

import argparse
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from .._core.config import __version__
from .._physics.equations.euler import Euler
from .._schemes.finite_difference import SPLITTINGS
from .._schemes.names import DEFAULT_SCHEME
from .._schemes.riemann_solvers import SOLVER_NAMES

Action = Callable[[argparse.Namespace], None]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1,0,1 is no flag

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parse(arguments: Sequence[str] | None, actions: Mapping[str, Action]) -> argparse.Namespace:
    """The result's `command` is the chosen action, whose docstring is its help."""
    parser = _Parser(prog="eno", description="Shock-capturing schemes for conservation laws.")
    parser.add_argument("--version", action="version", version=f"eno {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str) -> argparse.ArgumentParser:
        command = actions[name]
        subparser = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        subparser.set_defaults(command=command)
        return subparser

    run, converge, contest = add("run"), add("converge"), add("compare")
    for command in (run, converge, contest):
        command.add_argument("case", metavar="NAME|case.py", help="see `eno list`")
    contest.add_argument("schemes", nargs="+", metavar="SCHEME")
    for command in (run, converge):
        command.add_argument("--scheme", help=f"default: {DEFAULT_SCHEME}")
        command.add_argument("--riemann", metavar="SOLVER", help=", ".join(SOLVER_NAMES))
        command.add_argument("--splitting", help=", ".join(SPLITTINGS))
        command.add_argument("--sharpen", help="subcell or compression")
    for command in (run, converge, contest):
        command.add_argument("--stepper", help="default: by the scheme's order")
        command.add_argument("--cfl", type=float, help="the Courant number")
        command.add_argument("--t-end", type=float, help="the final time")
        command.add_argument("--threads", type=int, help="default: all cores")
        command.add_argument("--field", help="to plot and measure; default: density or u")
    for command in (run, contest):
        command.add_argument("--cells", type=_cells, nargs="+", help="such as 400 or 240x80")
        command.add_argument(
            "--plot", type=Path, metavar="FILE", help="save a picture of the result"
        )
    run.add_argument("--steady", action="store_true", help="find the steady state instead")
    run.add_argument("--tolerance", type=float, help="of the steady residual; default: 1e-8")
    run.add_argument("--animate", type=Path, metavar="FILE.gif", help="save a film of the run")
    run.add_argument("--output", type=Path, metavar="FILE", help=".nc, .vts, .pvd or .csv")
    run.add_argument("--save-every", type=float, metavar="TIME", help="between the output's frames")
    run.add_argument("--checkpoint-every", type=float, metavar="SECONDS", help="to FILE.checkpoint")
    run.add_argument("--resume", action="store_true", help="go on from the checkpoint, if any")
    run.add_argument("--overwrite", action="store_true", help="replace an earlier run's output")
    run.add_argument("--kind", help="of a 2D picture: color, contour, schlieren or vectors")
    run.add_argument("--quiet", action="store_true", help="show no progress bar")
    converge.add_argument("--cells", type=_cells, nargs="+", help="such as 16x24 32x48 64x96")
    converge.add_argument("--pointwise", action="store_true", help="compare values at the centres")

    plot = add("plot")
    plot.add_argument("file", type=Path, metavar="FILE.nc")
    plot.add_argument("--to", type=Path, help="a picture, or a .gif film; default: FILE.png")
    plot.add_argument("--time", type=float, help="draw the nearest frame; default: the last")
    plot.add_argument("--field", help="default: density or u")
    plot.add_argument("--kind", help="of a 2D picture: color, contour, schlieren or vectors")

    tube = add("riemann")
    for side in ("left", "right"):
        tube.add_argument(side, type=_numbers, help="density,velocity,pressure")
    tube.add_argument("--gamma", type=float, default=Euler().gamma)
    add("list")
    add("info")
    return parser.parse_args(arguments)


def _cells(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d+([x,]\d+)*", text.lower()):
        raise argparse.ArgumentTypeError(f"expected a size such as 400 or 240x80, not {text!r}")
    return tuple(map(int, re.split("[x,]", text.lower())))


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected numbers such as 1,0,1, not {text!r}") from None
