"""Corners, shocks beside walls, and grids clustered at them, with default settings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import MAIN_SCHEMES, quick_and_slow, totals

import eno
from eno import problems

STREAM = (1.4, 3.0, 0.0, 1.0)


def step_flow(scheme, cells=(120, 40), axis=0, sense=1, depth=None):
    """The step, blown along either axis either way. Returns u and p as `problems.step` has them."""
    order = [axis, 1 - axis, 2][: 3 if depth else 2]
    solid = problems.step(cells).grid.solid[::sense, ::sense]
    solid = np.repeat(solid[..., None], depth, 2) if depth else solid
    bounds = [[(0, 3), (0, 1), (0, 1)][k] for k in order]
    grid = eno.Grid(*bounds, cells=solid.transpose(order).shape, solid=solid.transpose(order))
    stream, name = (1.4, *(3 * sense * np.eye(len(order))[axis]), 1), "xy"[axis]
    sides = dict.fromkeys("xyz"[: len(order)], eno.Wall()) | {name: eno.Outflow()}
    sides |= {name + ("min", "max")[sense < 0]: eno.Inflow(stream)}
    sides |= {"z": eno.Periodic()} if depth else {}
    end = eno.solve(eno.Problem(eno.Euler(), grid, stream, sides, 4), scheme)
    fields = (sense * end[f"velocity_{name}"], end["pressure"])
    return [np.atleast_3d(field.transpose(order))[::sense, ::sense, 0] for field in fields]


def check_step(u, pressure):
    """The flow stays on the step, and the shock that leaves it meets the top at x = 2.42."""
    along, across = u.shape
    assert u[along // 5 :, across // 5].min() > 0.3
    faces = np.linspace(0, 3, along + 1)[1:-1]
    rise = np.where(faces > 1.8, np.diff(pressure[:, -1]), 0)
    assert faces[rise.argmax()] == pytest.approx(2.42, abs=0.04 + 6 / along)


@quick_and_slow(
    "scheme",
    ["fv-eno3", "hancock"],
    [
        *("fv-eno2", "fv-eno4", "fv-eno5", "fv-weno5", "fd-eno3", "fd-weno5"),
        eno.FiniteDifference("weno5", "llf"),
    ],
)
def test_the_flow_stays_on_the_step(scheme):
    check_step(*step_flow(scheme))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "options"),
    [("fd-eno3", {"axis": 1}), ("fv-eno3", {"cells": (90, 40), "axis": 1, "sense": -1})]
    + [(s, o) for s in ("fv-eno3", "fd-weno5") for o in ({"cells": (240, 80)}, {"depth": 2})],
)
def test_it_does_so_turned_refined_and_in_3d(scheme, options):
    check_step(*step_flow(scheme, **options))


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5"])
@pytest.mark.parametrize("flip", [1, -1])
def test_a_stream_expands_round_the_corner_of_a_curvilinear_grid(scheme, flip):
    """Prandtl and Meyer's fan turns Mach 2 by 30 degrees to Mach 3.37."""
    x, y = np.meshgrid(np.linspace(-0.25, 1, 41), np.linspace(0, 1, 25)[::flip], indexing="ij")
    grid = eno.CurvilinearGrid.from_nodes(x, y - np.maximum(x, 0) / 3**0.5)
    stream = (1.4, 2, 0, 1)
    sides = {"xmin": eno.Inflow(stream), "xmax": eno.Outflow(), "y": eno.Inflow(stream)}
    sides["ymin" if flip > 0 else "ymax"] = eno.Wall()
    end = eno.solve(eno.Problem(eno.Euler(), grid, stream, sides, 2), scheme)
    pressure, mach = (end[name][25:, ::flip] for name in ("pressure", "mach"))
    assert pressure[:, 0] == pytest.approx(0.1238, rel=0.1)
    assert mach[:, :3].min() > 2.6


def test_caspers_second_order_scheme_has_a_clean_bow_shock():
    scheme = eno.FiniteVolume(eno.ENO(2, bias=1), eno.Roe(floor=0.1))
    end = eno.solve(problems.step((120, 40), corner_treatment=True), scheme, cfl=0.8)
    foot = end.grid.centers[0][np.argmax(end["pressure"][:, 0] > 5.5), 0]
    assert foot == pytest.approx(0.31, abs=0.02)


@quick_and_slow("scheme", ["fv-eno3", "fv-mc", "fd-weno5"], ["fv-eno4", "fv-eno5", "fv-weno5"])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_regular_reflection_has_no_spike(scheme, axis):
    """Behind a 29 degree shock at Mach 2.9 and its reflection the pressure is 2.934."""
    ahead, behind = (
        (density, *velocity[:: 1 - 2 * axis], pressure)
        for density, *velocity, pressure in [
            (1, 2.9, 0, 1 / 1.4),
            (1.69997, 2.61934, -0.50632, 1.52819),
        ]
    )
    along, across = "xy"[axis], "yx"[axis]
    sides = {f"{along}min": eno.Inflow(ahead), f"{along}max": eno.Outflow()}
    sides |= {f"{across}min": eno.Wall(), f"{across}max": eno.Inflow(behind)}
    grid = eno.Grid(*[(0, 4), (0, 1)][:: 1 - 2 * axis], cells=(80, 24)[:: 1 - 2 * axis])
    end = eno.solve(eno.Problem(eno.Euler(), grid, ahead, sides, 3), scheme)
    assert end["pressure"].take(0, 1 - axis).max() == pytest.approx(2.934, rel=0.02)


@quick_and_slow(
    ("scheme", "dims", "cells"),
    [("fv-eno3", 2, 32), ("fv-weno5", 2, 24), ("fv-eno5", 1, 100)],
    [("fv-eno3", 2, 48), ("fv-eno4", 2, 48), ("fv-eno5", 2, 48), ("fv-eno3", 3, 20)],
)
def test_a_blast_is_as_good_beside_walls_as_beside_mirrors(scheme, dims, cells):
    mirrored = problems.sedov(cells, dims)
    walled = replace(mirrored, boundary=eno.Wall())
    assert eno.solve(walled, scheme).error() < 1.2 * eno.solve(mirrored, scheme).error()


@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "fv-eno4", "hancock"])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_cold_stream_stops_on_a_wall_at_a_density_of_4(scheme, sense):
    stream = (1, sense, 1e-6)
    sides = dict(zip(("xmin", "xmax")[::sense], (eno.Inflow(stream), eno.Wall()), strict=True))
    problem = eno.Problem(eno.Euler(5 / 3), eno.Grid((0, 1), cells=200), stream, sides, 1.5)
    assert eno.solve(problem, scheme)["density"].max() == pytest.approx(4, abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fv-eno4"])
def test_the_stem_of_the_double_mach_reflection_is_straight(scheme):
    end = eno.solve(problems.double_mach(240), scheme)
    x, pressure = end.grid.centers[0][::-1, 0], end["pressure"][::-1]
    fronts = []
    for row in pressure.T[:12]:
        first = np.argmax(row > 100)
        fronts.append(np.interp(100, row[first - 1 : first + 1], x[first - 1 : first + 1]))
    assert fronts[0] == pytest.approx(2.78, abs=1 / 60)
    assert -np.diff(fronts).min() < 0.35 / 60  # it leans by under 20 degrees


def noise_after(grid, boundary, scheme, steps):
    """The Mach number that noise of 1e-8 in still gas reaches, and the mass that is lost."""
    initial = np.zeros((4, *grid.shape))
    initial[0], initial[3] = 1.4, 1 + 1e-8 * np.random.default_rng(0).standard_normal(grid.shape)
    simulation = eno.Simulation(eno.Problem(eno.Euler(), grid, initial, boundary, 1e6), scheme)
    mass = totals(simulation.solution())[0]
    for _ in range(steps):
        simulation.step()
    return simulation.solution()["mach"].max(), 1 - totals(simulation.solution())[0] / mass


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-eno4", "fv-eno5", "fv-weno5", "fv-weno7"])
@pytest.mark.parametrize("ratio", [1.3, 2])
def test_gas_rests_beside_a_clustered_wall(scheme, ratio):
    heights = np.concatenate([[0], 1e-3 * np.cumsum(ratio ** np.arange(10))])
    grid = eno.CurvilinearGrid.from_nodes(
        *np.meshgrid(np.linspace(0, 1, 9), heights, indexing="ij")
    )
    mach, lost = noise_after(grid, eno.Wall(), scheme, 600)
    assert mach < 1e-7
    assert abs(lost) < 1e-13


@pytest.mark.slow
@settings(max_examples=30)
@given(
    ratio=st.floats(1, 2.2),
    skew=st.floats(-1, 1),
    turn=st.floats(-1, 1),
    aspect=st.sampled_from([0.3, 1, 10]),
    flipped=st.booleans(),
    transposed=st.booleans(),
    scheme=st.sampled_from(["fv-eno2", "fv-eno3", "fv-eno4", "fv-eno5", "fv-weno5", "fv-mc"]),
    far=st.sampled_from([eno.Wall(), eno.Wall(mirror=True), eno.Inflow((1.4, 0, 0, 1))]),
    ends=st.sampled_from([eno.Wall(), eno.Wall(mirror=True), eno.Inflow((1.4, 0, 0, 1))]),
)
def test_noise_in_still_gas_does_not_grow(
    ratio, skew, turn, aspect, flipped, transposed, scheme, far, ends
):
    heights = np.concatenate([[0], np.cumsum(ratio ** np.arange(9))])
    along, height = np.meshgrid(np.linspace(0, 1, 12), heights / heights[-1], indexing="ij")
    z = along + (skew + 1j) * height / (1 + aspect)
    z = z if abs(turn) < 0.01 else np.exp(1j * turn * z) / turn
    z = z[:, ::-1] if flipped else z
    z, (first, second) = (z.T, "yx") if transposed else (z, "xy")
    sides = {first: ends, second: far, second + ("min", "max")[flipped]: eno.Wall()}
    grid = eno.CurvilinearGrid.from_nodes(z.real, z.imag)
    assert noise_after(grid, sides, scheme, 500)[0] < 1e-7
