"""Runs a subcommand, and turns its errors into one line and an exit status."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from .._core.errors import SolverError
from .._core.launcher import launched_rank
from .options import parse

MISTAKE, FAILURE, INTERRUPTED = 2, 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parse(arguments)
        options.command(options)
    except (ValueError, TypeError, OverflowError, OSError, ImportError) as error:
        return _report(str(error), MISTAKE)
    except (SolverError, MemoryError) as error:
        return _report(str(error) or "out of memory", FAILURE)
    except KeyboardInterrupt:
        return _report("interrupted", INTERRUPTED)
    return 0


def _report(message: str, status: int) -> int:
    if launched_rank() == 0:  # every rank has the same error
        print("eno:", " ".join(message.split()), file=sys.stderr)
    return status
