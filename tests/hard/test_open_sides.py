"""Inflows, outflows and sources, with default settings."""

import numpy as np
import pytest
from support import MAIN_SCHEMES, order_between, totals

import eno

LINE = eno.Grid((0, 1), cells=200)


def pulse(t, centre=0.3, width=0.05):
    return np.exp(-(((t - centre) / width) ** 2))


@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "hancock"])
@pytest.mark.parametrize(("centre", "width"), [(0.3, 0.05), (0.7, 0.02)])
def test_a_pulse_enters_a_still_medium(scheme, centre, width):
    inflow = eno.Inflow(lambda x, t: pulse(t, centre, width))
    problem = eno.Problem(eno.Burgers(), LINE, 0.0, {"xmin": inflow, "xmax": eno.Outflow()}, 1)
    mass = totals(eno.solve(problem, scheme))[0]
    assert mass == pytest.approx(width * np.sqrt(np.pi / 2) / 2, rel=0.03)


@pytest.mark.parametrize("side", ["xmax", "ymin", "ymax", "zmax"])
def test_it_does_so_through_any_side(side):
    axis, sense = "xyz".index(side[0]), 1 if side[1:] == "min" else -1
    cells = np.roll([50, 4, 5], axis)
    sides = dict.fromkeys("xyz", eno.Periodic()) | {side[0]: eno.Outflow()}
    sides[side] = eno.Inflow(lambda x, y, z, t: sense * pulse(t))
    grid = eno.Grid((0, 1), (0, 1), (0, 1), cells=tuple(cells))
    mass = totals(eno.solve(eno.Problem(eno.Burgers(), grid, 0.0, sides, 0.6)))[0]
    assert mass == pytest.approx(sense * 0.05 * np.sqrt(np.pi / 2) / 2, rel=0.03)


@pytest.mark.parametrize(
    ("scheme", "bed"), [("fv-eno3", 0), ("fv-weno5", 0), ("fv-eno3", 1e-8), ("fd-weno5", 1e-8)]
)
def test_a_flood_arrives_on_a_dry_or_thin_bed(scheme, bed):
    """It is supercritical, so all of it enters."""

    def flood(x, t):
        depth = bed + 0.1 * pulse(t)
        return depth, 2 * np.sqrt(depth)

    sides = {"xmin": eno.Inflow(flood), "xmax": eno.Wall()}
    problem = eno.Problem(eno.ShallowWater(gravity=1), LINE, (bed, 0), sides, 1)
    volume = 2 * 0.1**1.5 * 0.05 * np.sqrt(np.pi / 1.5)
    assert totals(eno.solve(problem, scheme))[0] == pytest.approx(volume, rel=0.02)


@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
@pytest.mark.parametrize(
    ("strength", "total"),
    [(pulse, 0.05 * np.sqrt(np.pi)), (lambda t: float(0.4 < t < 0.5), 0.1)],
    ids=["pulse", "switch"],
)
def test_a_source_that_switches_on_is_not_stepped_over(scheme, strength, total):
    def source(u, x, t):
        return strength(t) * (1 + np.sin(2 * np.pi * x))

    problem = eno.Problem(eno.Burgers(), LINE, 0.0, eno.Periodic(), 1, source=source)
    assert totals(eno.solve(problem, scheme))[0] == pytest.approx(total, rel=0.03)


def wave_through(cells, sense=1):
    def wave(x, t=0.0):
        return np.sin(2 * np.pi * (x - sense * t))

    sides = dict(zip(("xmin", "xmax")[::sense], (eno.Inflow(wave), eno.Outflow()), strict=True))
    grid = eno.Grid((0, 1), cells=cells)
    return eno.Problem(eno.Advection(sense), grid, wave, sides, 1.3, exact=wave)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["fv-eno4", "fv-eno5", "fv-eno6", "fv-weno5", "fd-weno5"])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_smooth_wave_enters_at_fourth_order(scheme, sense):
    table = eno.convergence(lambda n: wave_through(n, sense), scheme, [40, 80, 160, 320])
    assert min(table.orders()) > 3.5


@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "fd-eno4", "fd-weno5-z", "fd-weno7"])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_smooth_wave_leaves_at_third_order_in_the_largest_error(scheme, sense):
    coarse, fine = eno.convergence(lambda n: wave_through(n, sense), scheme, [40, 320]).errors(
        "linf"
    )
    assert order_between(coarse, fine, 8) > 2.6


@pytest.mark.parametrize("scheme", ["fv-weno3", "fd-weno3"])
def test_the_default_eps_keeps_the_order_after_a_uniform_start(scheme):
    def wave(x, t=0.0):
        return np.sin(np.pi * np.maximum(t - x, 0)) ** 6

    def problem(cells):
        sides = {"xmin": eno.Inflow(wave), "xmax": eno.Outflow()}
        grid = eno.Grid((0, 1.5), cells=cells)
        return eno.Problem(eno.Advection(1), grid, wave, sides, 1.2, exact=wave)

    assert min(eno.convergence(problem, scheme, [200, 400, 800]).orders()) > 2.7


def test_a_driven_run_restarts_to_the_same_bits(tmp_path):
    sides = {"xmin": eno.Inflow(lambda x, t: pulse(t)), "xmax": eno.Outflow()}
    problem = eno.Problem(eno.Burgers(), LINE, 0.0, sides, 1)
    whole, restored = (eno.Simulation(problem, "fv-weno5") for _ in range(2))
    whole.advance(0.28)
    whole.checkpoint(tmp_path / "half")
    restored.restore(tmp_path / "half")
    for simulation in (whole, restored):
        simulation.advance(0.5)
    np.testing.assert_array_equal(whole.state, restored.state)
