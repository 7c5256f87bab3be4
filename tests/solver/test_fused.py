"""The fused kernels of a gas give the bits of the general ones, which every other law runs."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_gas, rough_problem

import eno
from eno._compiled import gas_splitting, gas_sweep, hancock

VOLUMES = ["fv-eno2", "fv-eno3", "fv-eno4", "fv-mc", "fv-weno5", "fv-weno5-z"]
OTHERS = ["fd-eno2", "fd-eno3", "fd-eno4", "fd-weno5", "fd-weno5-z", "hancock"]
GENERAL = [
    (gas_sweep, lambda variables, method: None),
    (gas_splitting, lambda general, waves, method: general),
    (hancock, lambda waves, limiter: hancock.Hancock),
]


def box(shape):
    """With every kind of side, and a solid that is thick enough for ghost cells."""
    stream = (1, *(0.5, -0.2, 0.3)[: len(shape)], 1)
    sides = {"xmin": eno.Inflow(stream), "xmax": eno.Outflow()}
    sides |= dict(zip("yz", (eno.Wall(), eno.Periodic())[: len(shape) - 1], strict=False))
    solid = np.zeros(shape, dtype=bool)
    solid[9:17, ...][(slice(None), slice(3))[: len(shape)]] = True
    grid = eno.Grid(*((0, n) for n in shape), cells=shape, solid=solid)
    return eno.Problem(eno.Euler(), grid, random_gas(shape), sides, 0.5)


def curved():
    def mapping(xi, eta):
        return xi + 0.4 * np.sin(eta / 3), eta + 0.02 * xi * eta

    grid = eno.CurvilinearGrid.from_mapping(mapping, (0, 23), (0, 14), cells=(23, 14))
    return replace(box((23, 14)), grid=grid)


PROBLEMS = {
    "1D": lambda: box((301,)),
    "2D": lambda: box((27, 13)),
    "3D": lambda: box((24, 9, 7)),
    "safeguards": lambda: rough_problem((19, 14), 0.3),
    "cold": lambda: replace(eno.problems.noh(), t_end=0.05),
    "at rest": lambda: replace(eno.problems.shu_osher(150), t_end=0.2),
    "curved": curved,
}


@pytest.mark.parametrize(
    ("name", "scheme"),
    [(name, x) for name in PROBLEMS for x in VOLUMES + OTHERS * (name != "curved")],
)
def test_the_same_bits(monkeypatch, name, scheme):
    problem, replaced = PROBLEMS[name](), []
    fused = eno.solve(problem, scheme)
    for module, general in GENERAL:

        def refuse(*arguments, fuse=module.fuse, general=general):
            replaced.append(fuse(*arguments) is not general(*arguments))
            return general(*arguments)

        monkeypatch.setattr(module, "fuse", refuse)
    plain = eno.solve(problem, scheme)
    assert replaced[0]
    np.testing.assert_array_equal(fused.state, plain.state)
    assert fused.stats == plain.stats
