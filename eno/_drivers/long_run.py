"""The files of a run in `solve`: frames that stream to disk, checkpoints, and resuming."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._files import check_writable, layout
from .._files.exports import saver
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
        self._signal, self._due = 0, time.monotonic() + every
        self._handlers: dict[int, Any] = {}
        if output is not None:
            saver(output, self._communicator.size)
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

    def begin(self, resume: bool, overwrite: bool) -> None:
        has_output, has_checkpoint = self._communicator.on_root(self._look)
        resumed = resume and has_checkpoint
        for path, exists in ((self._output, has_output), (self._checkpoint, has_checkpoint)):
            if exists and not (resumed or overwrite):
                how = (
                    "there is no checkpoint to resume it from, so"
                    if resume
                    else "resume the run, or"
                )
                raise FileExistsError(f"{path} exists; {how} ask to overwrite it")
        simulation = self._simulation
        if resumed and self._checkpoint is not None:
            simulation.restore(self._checkpoint)
            if simulation.t > self._end or simulation.steps > self._last_step:
                raise ValueError(
                    f"the checkpoint is at t = {simulation.t:g} after {simulation.steps} steps, "
                    "past the end of the run"
                )
        elif self._checkpoint is not None:
            simulation.checkpoint(self._checkpoint)
        if self._writer is None:
            return
        like = as_result(simulation._view())
        # At the start there is nothing to keep, and the file may be that of an overwritten run.
        if resumed and has_output and simulation.steps:
            self._communicator.on_root(lambda: self._check_output(like))
            self._writer.reopen()
            return
        if any(t < simulation.t for t in self._times):
            raise FileNotFoundError(
                f"{self._output} is missing, with the frames before t = {simulation.t:g}"
            )
        with self._writer.creating(like, len(self._records), layout.attributes(like, self._times)):
            pass

    def _look(self) -> list[bool]:
        paths = (self._output, self._checkpoint)
        for path in filter(None, paths):
            check_writable(path)
        return [path is not None and path.exists() for path in paths]

    def _check_output(self, like: Result) -> None:
        assert self._output is not None
        present = like.settings | {"t_end": like.t_end, "frame_times": self._times}
        with opened(self._output) as (file, settings):
            if found := list(differences({key: settings.get(key) for key in present}, present)):
                raise RefusedError("belongs to another run: " + "; ".join(found))
            if file["state"].shape[2:] != like.grid._whole.shape or file["state"].chunks:
                raise RefusedError("belongs to another grid, or was rewritten by another program")
            if len(file["time"]) != len(self._records):
                raise RefusedError("belongs to another run: only one of them counts its steps")
            if np.isnan(file["time"][: sum(t < like.t for t in self._times)]).any():
                raise RefusedError(f"lacks frames from before the checkpoint at t = {like.t:g}")

    def keep(self, record: int) -> None:
        assert self._writer is not None
        self._writer.write(record, as_result(self._simulation._view()))

    def finish(self, solution: Solution) -> None:
        if self._writer is not None:
            self.keep(len(self._records) - 1)
        elif self._output is not None:
            solution.save(self._output)
        if self._checkpoint is not None:
            self._simulation.checkpoint(self._checkpoint)

    def after_step(self) -> None:
        if self._checkpoint is None:
            return
        caught, due = self._communicator.largest(
            lambda: (self._signal, time.monotonic() >= self._due)
        )
        if caught or due:
            self._simulation.checkpoint(self._checkpoint)
            self._due = time.monotonic() + self._every
        if caught:
            self._signal = int(caught)
            self._pass_on()
            self._catch()  # its handler let the program live

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Hold back SIGTERM and Ctrl-C until the step is whole and saved."""
        try:
            self._catch()
            yield
        finally:
            self._pass_on()

    def _catch(self) -> None:
        if self._checkpoint is None or threading.current_thread() is not threading.main_thread():
            return
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) not in (None, signal.SIG_IGN):
                self._handlers[number] = signal.signal(number, self._note)

    def _note(self, number: int, frame: object) -> None:
        self._signal = number

    def _pass_on(self) -> None:
        while self._handlers:
            signal.signal(*self._handlers.popitem())
        number, self._signal = self._signal, 0
        if number:
            signal.raise_signal(number)
