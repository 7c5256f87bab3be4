"""The options of the `eno` command."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from .._core.checks import nearest
from .._core.config import __version__
from .._schemes.finite_difference import SPLITTINGS
from .._schemes.names import DEFAULT_SCHEME
from .._schemes.riemann_solvers import SOLVER_NAMES
from .._solver.solution import NORMS
from . import drawing, listing, methods, running, studies, values

_REPEATED: dict[str, Any] = {"action": "append", "default": []}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1,0,1 is no flag

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The result's `command` is the chosen function, whose docstring is its help."""
    parser = _Parser(prog="eno", description="Shock-capturing schemes for conservation laws.")
    parser.add_argument("--version", action="version", version=f"eno {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: Callable[[argparse.Namespace], None]) -> _Parser:
        subparser = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        subparser.set_defaults(command=command, parser=subparser)
        return subparser

    _run(add("run", running.run))
    _converge(add("converge", studies.converge))
    _compare(add("compare", studies.compare))
    _compare(add("diagnose", studies.diagnose))
    _plot(add("plot", drawing.plot))
    _riemann(add("riemann", methods.riemann_problem))
    _limiter(add("limiter", methods.limiter))
    _reconstruct(add("reconstruct", methods.reconstruction))
    add("list", listing.list_names).add_argument("name", nargs="?", help="of a problem")
    add("info", listing.info)
    options, unknown = parser.parse_known_args(arguments)
    if "schemes" in options and not any(word.startswith("-") for word in unknown):
        options.schemes, unknown = options.schemes + unknown, []  # those after an option
    if unknown:
        close = nearest(unknown[0].partition("=")[0], options.parser._option_string_actions)
        hint = f"; did you mean {close[0]}?" if close and unknown[0].startswith("-") else ""
        options.parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return options


def _case(parser: _Parser, cells: str = "400 or 240x80") -> None:
    """What every command that solves a problem takes."""
    add = parser.add_argument_group("the problem").add_argument
    add("case", metavar="NAME|case.py", help="see `eno list`")
    add("--cells", type=values.cells, nargs="+", help=f"such as {cells}")
    add(
        "--set",
        type=values.assignment,
        metavar="NAME=VALUE",
        help="an option of the problem, such as mach=3 or left=1,0,1; see `eno list NAME`",
        **_REPEATED,
    )
    add("--t-end", type=values.number, metavar="TIME", help="the final time")
    add("--steps", type=int, metavar="N", help="take so many steps instead")

    add = parser.add_argument_group("the method").add_argument
    add("--scheme", help=f"default: {DEFAULT_SCHEME}; see `eno list`", **_REPEATED)
    add("--riemann", metavar="SOLVER", help=", ".join(SOLVER_NAMES), **_REPEATED)
    add("--splitting", help=", ".join(SPLITTINGS), **_REPEATED)
    add("--sharpen", help="subcell or compression", **_REPEATED)
    add("--variables", help="characteristic, primitive, conserved or roe", **_REPEATED)
    add(
        "--no-safeguard",
        action="store_true",
        help="let an unstable run blow up, and a bad one fail",
    )
    add("--stepper", help="default: by the scheme's order")
    add("--cfl", type=values.number, help="the Courant number")
    add("--dt", type=values.number, help="a fixed step instead")
    add("--threads", type=int, metavar="N", help="default: all cores")


def _picture(add: Callable[..., object], of: str) -> None:
    add("--plot", type=Path, metavar="FILE", help=f"save a picture of {of}")


def _view(add: Callable[..., object]) -> None:
    add("--field", help="one or more, as in density,pressure; default: density or u", **_REPEATED)
    add("--kind", help="of a 2D picture: color, contour, schlieren or vectors")
    add("--at", type=values.place, help="a slice y=0.5, a side ymin, or a cut 0,0:1,1")
    for flag in ("--xlim", "--ylim"):
        add(flag, type=values.limits, metavar="LOW,HIGH", help="of the picture's axis")


def _run(parser: _Parser) -> None:
    _case(parser)
    add = parser.add_argument
    add("--steady", action="store_true", help="find the steady state instead")
    add("--tolerance", type=float, help="of the steady residual; default: 1e-8")
    add("--quiet", action="store_true", help="show no progress bar")

    add = parser.add_argument_group("pictures").add_argument
    _picture(add, "the result")
    add("--animate", type=Path, metavar="FILE.gif", help="save a film of the run")
    _view(add)

    add = parser.add_argument_group("files").add_argument
    add("--output", type=Path, metavar="FILE", help=".nc, .vts, .pvd or .csv")
    add("--save-every", type=values.number, metavar="TIME", help="between the output's frames")
    add("--checkpoint-every", type=float, metavar="SECONDS", help="to FILE.checkpoint")
    add("--resume", action="store_true", help="go on from the checkpoint, if any")
    add("--overwrite", action="store_true", help="replace an earlier run's output")


def _study(parser: _Parser, of: str) -> None:
    parser.epilog = "Repeat --scheme, --riemann, --splitting, --sharpen or --variables to try each."
    parser.add_argument("--field", help="to measure; default: density or u")
    _picture(parser.add_argument, of)


def _converge(parser: _Parser) -> None:
    _case(parser, "50 100 200, or 16x24 32x48")
    _study(parser, "the errors")
    parser.add_argument("--norm", choices=NORMS, default="l1", help="of the picture; default: l1")
    parser.add_argument("--pointwise", action="store_true", help="compare values at the centres")


def _compare(parser: _Parser) -> None:
    _case(parser)
    parser.add_argument("schemes", nargs="*", metavar="SCHEME", help="see `eno list`")
    _study(parser, "the runs")


def _plot(parser: _Parser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help=".nc or .csv; several are overlaid")
    add("--to", type=Path, help="a picture, or a film such as a .gif; default: FILE.png")
    add("--time", type=values.number, help="draw the nearest frame; default: the last")
    _view(add)


def _riemann(parser: _Parser) -> None:
    add = parser.add_argument
    for side in ("left", "right"):
        add(side, type=values.numbers, help="the primitives, such as density,velocity,pressure")
    add("--gamma", type=values.number, help="of the gas; default: 1.4")
    add("--equation", help="instead of a gas: burgers, shallow-water, 'Advection(2)' and so on")
    add("--solver", help="also show this approximate solver; it may be repeated", **_REPEATED)
    _picture(add, "the solution")
    add("--kind", help=f"of the picture: one or more of {','.join(methods.KINDS)}")


def _limiter(parser: _Parser) -> None:
    parser.add_argument("limiters", nargs="+", metavar="LIMITER", help="such as minmod or mc")
    _picture(parser.add_argument, "them in the TVD region")


def _reconstruct(parser: _Parser) -> None:
    parser.add_argument("method", help="such as eno3, weno5 or mc")
    parser.add_argument("averages", type=values.numbers, help="of the cells, as in 0,0,0,1,1,1")
    _picture(parser.add_argument, "ENO's stencils or WENO's weights")
