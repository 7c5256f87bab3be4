"""The files of a run in `solve`: frames that stream to disk, checkpoints, and resuming."""

from __future__ import annotations

import math
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._core import interrupts
from .._core.drafts import check_writable, claimed
from .._files import exports, layout
from .._files.checkpoint import moved_parts
from .._files.netcdf import Writer
from .._files.reader import RefusedError, opened
from .._files.result import Result
from .._files.settings import differences
from .saving import as_result

if TYPE_CHECKING:
    from .._solver.simulation import Simulation
    from .._solver.solution import Solution


class LongRun:
    """A steady run has no `times`. The size of its output is known only at the end."""

    def __init__(
        self,
        simulation: Simulation,
        times: Sequence[float] | None,
        output: Path | None,
        checkpoint: Path | None,
        every: float,
        last_step: float,
    ) -> None:
        self._simulation, self._communicator = simulation, simulation._communicator
        self._times = list(times or ())
        self._output, self._checkpoint, self._every = output, checkpoint, every
        self._last_step = last_step
        self._end = simulation.problem.t_end if last_step == math.inf else math.inf
        self._records = layout.record_times(self._times, self._end)
        self._writer: Writer | None = None
        self._due = time.monotonic() + every
        if output is not None:
            exports.saver(output, self._communicator.size)
            if output.suffix.lower() == ".nc" and times is not None:
                self._writer = Writer(output, self._communicator)
        if checkpoint is not None and self._writer is None and times:
            raise ValueError(
                "to keep its frames, a run with checkpoints needs an output file that ends in .nc"
            )
        if (
            checkpoint is not None
            and output is not None
            and checkpoint.resolve() == output.resolve()
        ):
            raise ValueError("the checkpoint and the output must be different files")

    @property
    def streams(self) -> bool:
        return self._writer is not None

    @contextmanager
    def running(self, resume: bool, overwrite: bool) -> Iterator[None]:
        """Keep other runs from the files, and hold back signals until a step is whole and saved."""
        with ExitStack() as stack:
            if self._checkpoint is not None:
                stack.enter_context(interrupts.postponed(signal.SIGTERM))
            has_output, has_checkpoint = self._communicator.on_root(lambda: self._claim(stack))
            resumed = resume and has_checkpoint
            for path, exists in ((self._output, has_output), (self._checkpoint, has_checkpoint)):
                if exists and not (resumed or overwrite):
                    how = "there is no checkpoint to resume it from, so"
                    raise FileExistsError(
                        f"{path} exists; {how if resume else 'resume the run, or'} ask to "
                        "overwrite it"
                    )
            self._begin(resumed, has_output)
            if self._writer is not None:
                stack.enter_context(self._writer.streaming())
            yield

    def _claim(self, stack: ExitStack) -> list[bool]:
        """Return whether each file exists."""
        paths = (self._output, self._checkpoint)
        for path in filter(None, paths):
            stack.enter_context(claimed(path))
            check_writable(path)
        return [path is not None and path.exists() for path in paths]

    def _begin(self, resumed: bool, has_output: bool) -> None:
        simulation, output = self._simulation, self._output
        if resumed and self._checkpoint is not None:
            simulation.restore(self._checkpoint)
            if simulation.t > self._end or simulation.steps > self._last_step:
                raise ValueError(
                    f"the checkpoint is at t = {simulation.t:g} after {simulation.steps} steps, "
                    "past the end of the run"
                )
        like = as_result(simulation._view())
        to_come = sum(t >= simulation.t for t in self._records)
        if output is not None:
            self._communicator.on_root(lambda: exports.check_output(output, like, to_come))
        if not resumed and self._checkpoint is not None:
            simulation.checkpoint(self._checkpoint)
        if self._writer is None:
            return
        # At the start there is nothing to keep, and the file may be that of an overwritten run.
        if resumed and has_output and simulation.steps:
            self._communicator.together(lambda: self._check_output(like))
            return
        if to_come < len(self._records):
            raise FileNotFoundError(
                f"{output} is missing, with the frames before t = {simulation.t:g}"
            )
        with self._writer.creating(like, len(self._records), layout.attributes(like, self._times)):
            pass

    def _check_output(self, like: Result) -> None:
        assert self._output is not None
        present = like.settings | {"t_end": like.t_end, "frame_times": self._times}
        with opened(self._output) as (file, settings):
            if found := list(differences({key: settings.get(key) for key in present}, present)):
                raise RefusedError("belongs to another run: " + "; ".join(found))
            if (
                file["state"].shape[2:] != like.grid._whole.shape
                or any(variable.chunks for variable in file.values())
                or moved_parts(file, like)
            ):
                raise RefusedError("belongs to another grid, or was rewritten by another program")
            if len(file["time"]) != len(self._records):
                raise RefusedError("belongs to another run: only one of them counts its steps")
            if np.isnan(file["time"][: sum(t < like.t for t in self._times)]).any():
                raise RefusedError(f"lacks frames from before the checkpoint at t = {like.t:g}")

    def keep(self, record: int) -> None:
        assert self._writer is not None
        self._writer.write(record, as_result(self._simulation._view()))

    def finish(self, solution: Solution) -> None:
        """If one of the two files cannot be written, the other still holds the result."""
        try:
            if self._writer is not None:
                self.keep(len(self._records) - 1)
            elif self._output is not None:
                solution.save(self._output)
        except OSError:
            self._save()
            raise
        self._save()

    def _save(self) -> None:
        if self._checkpoint is not None:
            self._simulation.checkpoint(self._checkpoint)
            self._due = time.monotonic() + self._every

    def after_step(self) -> None:
        if self._checkpoint is None:
            return
        caught, due = self._communicator.largest(
            lambda: (interrupts.waiting(), time.monotonic() >= self._due)
        )
        if caught or due:
            self._save()
        if caught:
            self._communicator.together(lambda: interrupts.deliver(int(caught)))
