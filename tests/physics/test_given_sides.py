"""Sides of which some values are given: reservoirs, back pressures, depths and ghost states."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import MAIN_SCHEMES, in_python, order_between, wavy_grid

import eno

LINE = eno.Grid((0, 1), cells=100)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fv-mc", "fd-eno3", "fd-weno5"])
def test_the_nozzle_has_its_shock_and_its_mass_flow(scheme):
    simulation = eno.Simulation(eno.problems.nozzle(120), scheme)
    simulation.advance(100)
    solution = simulation.solution()
    (x,), mach = solution.grid.centers, solution["mach"]
    last = np.flatnonzero(mach > 1.3)[-1]
    assert np.interp(1.3, mach[[last + 1, last]], x[[last + 1, last]]) == pytest.approx(
        2.099, abs=0.015
    )
    assert -simulation.boundary_flux("xmin")[0] == pytest.approx(0.6847, rel=2e-3)
    assert simulation.boundary_flux("xmax")[0] == pytest.approx(0.6847, rel=5e-3)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_supersonic_exit_ignores_its_pressure(scheme):
    solution = eno.solve(replace(eno.problems.nozzle(60, 0.05), t_end=30), scheme)
    assert solution.error("linf", "mach") < 0.01


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_back_pressure_above_the_reservoirs_reverses_the_flow(scheme):
    sides = {"xmin": eno.Reservoir(1, 1), "xmax": eno.Outflow(pressure=1.1)}
    solution = eno.solve(eno.Problem(eno.Euler(), LINE, (1, 0, 1), sides, 3), scheme)
    assert solution["velocity"].max() < -0.15
    assert 0.98 < solution["pressure"].min() <= solution["pressure"].max() < 1.12


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5", "hancock"])
def test_a_reservoir_chokes_when_it_bursts_into_a_near_vacuum(scheme):
    sides = {"xmin": eno.Outflow(), "xmax": eno.Reservoir(1, 1)}
    simulation = eno.Simulation(eno.Problem(eno.Euler(), LINE, (1e-3, 0, 1e-4), sides, 1), scheme)
    simulation.advance(0.5)
    simulation.step()
    assert -simulation.boundary_flux("xmax")[0] == pytest.approx(0.6847, rel=0.01)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("side", ["xmin", "ymax", "zmin"])
def test_a_reservoir_blows_in_its_direction(scheme, side):
    axis = "xyz".index(side[0])
    direction = np.roll([0.8 if side[1:] == "min" else -0.8, 0.6, 0], axis)
    sides = dict.fromkeys("xyz", eno.Periodic()) | {side[0]: eno.Outflow(pressure=0.8)}
    sides[side] = eno.Reservoir(1, 1, 5 * direction)
    grid = eno.Grid(*[(0, 1)] * 3, cells=tuple(np.roll([8, 1, 2], axis)))
    solution = eno.solve(eno.Problem(eno.Euler(), grid, (1, 0, 0, 0, 1), sides, 25), scheme)
    speed = np.sqrt(7 * (1 - 0.8 ** (2 / 7)))
    for name, share in zip("xyz", direction, strict=True):
        assert_allclose(solution[f"velocity_{name}"], share * speed, atol=2e-3)


def test_so_it_does_through_curved_sides():
    sides = {
        "xmin": eno.Reservoir(1, 1, (4, 1)),
        "xmax": eno.Outflow(pressure=0.8),
        "y": eno.Periodic(),
    }
    solution = eno.solve(eno.Problem(eno.Euler(), wavy_grid((10, 8)), (1, 0, 0, 1), sides, 25))
    assert_allclose(solution["velocity_y"] / solution["velocity_x"], 0.25, atol=2e-3)
    assert_allclose(solution["density"], 0.8 ** (1 / 1.4), atol=2e-3)


@pytest.mark.parametrize(
    ("scheme", "order"), [("fv-eno3", 2.6), ("fv-weno5", 2.8), ("fd-weno5", 1.9)]
)
@pytest.mark.parametrize(
    "side",
    [eno.Outflow(pressure=1), eno.GhostState(lambda gas, x, t: (gas[0], gas[1], 2 - gas[2]))],
    ids=["pressure", "ghost"],
)
def test_sound_returns_inverted_from_a_fixed_pressure(scheme, order, side):
    def exact(x, t=0.0):
        sent, echo = (1e-7 * np.exp(-80 * (place - t - 0.5) ** 2) for place in (x, 2 - x))
        return 1.4 + sent - echo, (sent + echo) / 1.4, 1 + sent - echo

    def error(cells):
        sides = {"xmin": eno.Outflow(), "xmax": side}
        problem = eno.Problem(
            eno.Euler(), eno.Grid((0, 1), cells=cells), exact, sides, 0.8, exact=exact
        )
        return eno.solve(problem, scheme).error("l1", "pressure")

    assert order_between(error(60), error(120)) > order


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize(("depth", "speed"), [(0.8, 2 * (1 - 0.8**0.5)), (0.1, 2 / 3)])
def test_a_lower_depth_draws_water_out_until_the_flow_is_critical(scheme, depth, speed):
    sides = {"xmin": eno.Wall(), "xmax": eno.Outflow(depth=depth)}
    solution = eno.solve(eno.Problem(eno.ShallowWater(1), LINE, (1, 0), sides, 0.8), scheme)
    assert solution["velocity"][-1] == pytest.approx(speed, rel=0.03)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-weno5", "hancock"])
@pytest.mark.parametrize("keeps_density", [False, True])
def test_a_piston_makes_the_right_shock(scheme, keeps_density):
    problem = eno.problems.piston(100)
    if keeps_density:
        piston = eno.GhostState(lambda gas, x, t: (gas[0], 2 - gas[1], gas[2]))
        problem = replace(problem, boundary={"xmin": piston, "xmax": eno.Outflow()})
    solution = eno.solve(problem, scheme)
    density, speed, pressure = problem.exact(np.zeros(1), 1)
    assert_allclose(solution["pressure"][:72], pressure[0], rtol=0.01)
    assert_allclose(solution["velocity"][:72], speed[0], rtol=0.01)
    assert_allclose(solution["density"][58:72], density[0], rtol=0.01)
    assert solution.error("l1", "velocity") < 0.015


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_ghost_state_that_copies_is_an_outflow(scheme):
    copy = eno.GhostState(lambda inside, x, t: inside)
    solution = eno.solve(replace(eno.problems.sod(50), boundary=copy, t_end=0.8), scheme)
    assert_allclose(solution["pressure"][30:], 0.30313, rtol=0.06)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_ghost_state_that_reflects_is_a_wall(scheme):
    def blast(x, y):
        return 1, 0, 0, 1 + np.exp(-30 * ((x - 0.7) ** 2 + (y - 0.3) ** 2))

    grid = eno.Grid((0, 1), (0, 1), cells=(22, 18), solid=lambda x, y: (x > 0.9) & (y > 0.8))
    walled = eno.Problem(eno.Euler(), grid, blast, eno.Wall(), 0.3)
    sides = {
        "x": eno.GhostState(lambda q, x, y, t: (q[0], -q[1], q[2], q[3])),
        "y": eno.GhostState(lambda q, x, y, t: (q[0], q[1], -q[2], q[3])),
    }
    found, expected = (
        eno.solve(x, scheme)["pressure"] for x in (replace(walled, boundary=sides), walled)
    )
    assert_allclose(found, expected, atol=0.015)


def pumped(equation, initial, function):
    grid = eno.Grid((0, 1), (0, 1), cells=(14, 11), solid=lambda x, y: (x < 0.1) & (y < 0.2))
    sides = {"x": eno.GhostState(function), "y": eno.Wall()}
    return eno.Problem(equation, grid, initial, sides, 0.05)


def pump(inside, x, y, t):
    outside = inside.copy()
    outside[1] = 0.2 * np.sqrt(1 + y + t) - inside[1]
    return outside


def carried(axis, q, a):
    return a[0] * np.stack([q[1 + axis], (1 - axis) * q[0], axis * q[0]])


MEDIUM = eno.ConservationLaw(
    [partial(carried, 0), partial(carried, 1)],
    "p q r",
    vector="q",
    coefficients=lambda x, y: 1 + x * y,
    primitives=(["a", "b", "c"], lambda q, a: q * a[0], lambda w, a: w / a[0]),
)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize(
    ("equation", "rest"),
    [
        (eno.Euler(tracers=("dye",)), (0, 0.1, 1, 0.5)),
        (eno.ShallowWater(bed=lambda x, y: 0.1 * x * y), (0, 0.1)),
        (MEDIUM, (0, 0.1)),
    ],
)
def test_a_traced_ghost_state_is_the_python_one(equation, rest, scheme):
    traced, plain = (
        eno.Simulation(pumped(equation, lambda x, y: (1 + x * y, *rest), one), scheme, dt=0.002)
        for one in (pump, in_python(pump))
    )
    for simulation in (traced, plain):
        simulation.advance(0.01)
    assert repr(traced).endswith(", traced>")
    assert "the ghost state runs in Python" in repr(plain)
    assert_allclose(traced.state, plain.state, rtol=0, atol=1e-12)


def test_a_ghost_state_follows_a_variable():
    speed = [0.1]
    piston = eno.GhostState(lambda gas, x, t: (gas[0], 2 * speed[0] - gas[1], gas[2]))
    sides = {"xmin": piston, "xmax": eno.Outflow()}
    simulation = eno.Simulation(
        eno.Problem(eno.Euler(), eno.Grid((0, 1), cells=40), (1, 0, 1), sides, 1)
    )
    for t, speed[0] in ((0.2, 0.1), (0.4, 0.3)):
        simulation.advance(t)
        assert simulation.solution()["velocity"][0] == pytest.approx(speed[0], rel=0.02)
    assert repr(simulation).endswith(", traced>")


def test_a_traced_ghost_state_that_turns_unphysical_says_so():
    fading = eno.GhostState(lambda gas, x, t: (gas[0], gas[1], 1 - 50 * t))
    with pytest.raises(eno.SolverError, match="ghost state at xmin: pressure"):
        eno.solve(replace(eno.problems.sod(20), boundary=fading))


@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "fv-mc", "fv-eno4", "hancock"])
@pytest.mark.parametrize("sense", [1, -1])
def test_sods_shock_leaves_a_plain_outflow_cleanly(scheme, sense):
    sod = eno.problems.sod(100)
    problem = replace(sod, initial=lambda x: sod.initial(0.5 + sense * (x - 0.5)), t_end=0.4)
    assert_allclose(eno.solve(problem, scheme)["pressure"][::sense][-15:], 0.30313, rtol=0.007)


@pytest.mark.parametrize(
    ("equation", "side", "message"),
    [
        (eno.Euler(), lambda: eno.Outflow(pressure=-1), "pressure must be greater than 0"),
        (eno.Euler(), lambda: eno.Outflow(pressure=1, depth=1), "not both"),
        (eno.Euler(), lambda: eno.Outflow(depth=1), "is for ShallowWater"),
        (eno.ShallowWater(), lambda: eno.Outflow(pressure=1), "is for a gas"),
        (eno.ShallowWater(), lambda: eno.Reservoir(1, 1), "is for a gas"),
        (eno.Euler(), lambda: eno.Reservoir(0, 1), "density must be greater than 0"),
        (eno.Euler(), lambda: eno.Reservoir(1, 1, -1), "must lead into the grid at xmin"),
        (eno.Euler(), lambda: eno.Reservoir(1, 1, (1, 0)), "needs 1 components"),
        (eno.Euler(), lambda: eno.Reservoir(1, 1, tracers=[1]), "the gas has 0"),
        (eno.Euler(), lambda: eno.GhostState((1, 0, 1)), "needs a function"),
        (eno.Euler(), lambda: eno.GhostState(lambda x, t: (1, 0, 1)), r"\(inside, x, t\)"),
        (eno.Euler(), lambda: eno.GhostState(lambda q, x, t: -q), "ghost state at xmin: density"),
    ],
)
def test_a_bad_side_is_refused(equation, side, message):
    state = (1, 0, 1) if isinstance(equation, eno.Euler) else (1, 0)
    with pytest.raises((ValueError, TypeError), match=message):
        eno.Problem(equation, LINE, state, {"xmin": side(), "xmax": eno.Wall()}, 1)
