"""Turns a Runge-Kutta table into passes over as few arrays as it allows."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._compiled import stages
from .._core.checks import Array
from .._core.memory import aligned_zeros
from .._schemes.base import strang_shares
from .._schemes.steppers import RungeKutta


class Pass(NamedTuple):
    """One evaluation of the spatial operator."""

    time: float  # as a fraction of the step
    operand: Array
    stage: stages.Stage
    sides: Array  # where it records the fluxes through the grid's sides
    share: float = 0.0  # its weight in the whole step
    state: int = 0  # which of the stepper's states the operand is


class _Rate(NamedTuple):
    """L(u[index]), or its adjoint."""

    state: int
    adjoint: bool


def plan_step(stepper: RungeKutta, state: Array, sides_size: int) -> tuple[list[Pass], Array]:
    """The passes of one step, and the array that ends up with its result. `state` is only read."""
    rows = list(zip(stepper.alpha, stepper.beta, strict=True))
    rates = [{_Rate(m, b < 0): b for m, b in enumerate(beta) if b} for _, beta in rows]
    last_use: dict[int | _Rate, int] = {}
    for k, (alpha, _) in enumerate(rows):
        last_use |= {m: k for m, a in enumerate(alpha) if a or m == k}
        last_use |= {rate.state: k for rate in rates[k] if rate not in last_use}
        last_use |= dict.fromkeys(rates[k], k)

    arrays: dict[int | _Rate, Array] = {0: state}
    spare: list[Array] = []
    passes: dict[_Rate, Pass] = {}
    shares: list[dict[_Rate, float]] = [{}]  # of each rate in each state

    def claim(name: int | _Rate) -> Array:
        arrays[name] = spare.pop() if spare else aligned_zeros(state.shape)
        return arrays[name]

    def add_pass(rate: _Rate, **terms: Any) -> None:
        operand = arrays[rate.state]
        sides = np.zeros(sides_size)
        stage = stages.Stage(state, operand=operand, adjoint=rate.adjoint, sides=sides, **terms)
        passes[rate] = Pass(stepper._times[rate.state], operand, stage, sides, state=rate.state)

    for k, (alpha, beta) in enumerate(rows):
        newest = _Rate(k, beta[k] < 0)
        earlier = {rate: b for rate, b in rates[k].items() if rate != newest}
        for rate in earlier:
            if rate not in arrays:
                add_pass(rate, keep=claim(rate))
        add_pass(
            newest,
            weight=beta[k],
            states=[(a, arrays[m]) for m, a in enumerate(alpha) if a and m > 0],
            rates=[(b, arrays[rate]) for rate, b in earlier.items()],
            out=claim(k + 1),
            keep=claim(newest) if last_use.get(newest, k) > k else None,
            check=True,
            measure=k == len(rows) - 1,
        )
        spare += [
            arrays.pop(name) for name in list(arrays) if name != 0 and last_use.get(name) == k
        ]
        shares.append(dict(rates[k]))
        for a, earlier_shares in zip(alpha, shares, strict=False):
            for rate, share in earlier_shares.items():
                shares[-1][rate] = shares[-1].get(rate, 0.0) + a * share
    weighted = [one._replace(share=shares[-1].get(rate, 0.0)) for rate, one in passes.items()]
    return weighted, arrays[len(rows)]


def plan_split_step(state: Array, sides_size: int) -> tuple[list[Pass], Array]:
    """As `plan_step`, for a one-step scheme: a pass along one axis at a time."""
    sweeps, passes = strang_shares(state.ndim - 1), []
    arrays = [aligned_zeros(state.shape) for _ in sweeps[:2]]
    for k, (axis, share) in enumerate(sweeps):
        start, state, sides = state, arrays[k % 2], np.zeros(sides_size)
        stage = stages.Stage(
            start, operand=start, out=state, weight=share, sides=sides, axis=axis, check=True,
            measure=k == len(sweeps) - 1,
        )  # fmt: skip
        passes.append(Pass(0.5 * (2 * k >= len(sweeps) > 1), start, stage, sides, share))
    return passes, state
