"""The flows that the benchmarks share."""

from dataclasses import replace

import numpy as np

import eno


def smooth_wave(cells, equation=None):
    """It has no constant region to skip."""
    equation = equation or eno.Euler()
    velocity = (0.5, -0.4, 0.3)[: len(cells)]
    rest = {eno.Euler: (*velocity, 1), eno.ShallowWater: velocity}.get(type(equation))

    def wave(*x):
        first = 1 + 0.2 * np.sin(2 * np.pi * sum(x))
        return (first, *rest) if rest else first

    grid = eno.Grid(*[(0, 1)] * len(cells), cells=cells)
    return eno.Problem(equation, grid, wave, eno.Periodic(), 1)


def developed(problem, t):
    """A gas's problem that starts from its flow at a later time."""
    state = eno.solve(replace(problem, t_end=t), "hancock").state
    return replace(problem, initial=problem.equation.to_primitive(state), exact=None)


def wavy(xi, eta):
    shift = 0.4 * np.sin(np.pi * xi / 5) * np.sin(np.pi * eta / 5)
    return xi + shift, eta + shift


def wavy_grid(cells):
    return eno.CurvilinearGrid.from_mapping(wavy, (-5, 5), (-5, 5), cells=cells)
