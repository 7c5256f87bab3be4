"""The named problems that take states or waves of the user's choice."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eno

SOD = (1, 0, 1), (0.125, 0, 0.1)
STATES = st.tuples(st.floats(0.01, 100), st.floats(-20, 20), st.floats(0.01, 100))


def test_a_shock_tube_with_sods_states_is_sods():
    tube, sod = eno.solve(eno.problems.shock_tube(*SOD, 50, t_end=0.2)), eno.problems.sod(50)
    assert np.array_equal(tube.state, eno.solve(sod).state)
    assert tube.error("l1", "density") == eno.solve(sod).error("l1", "density")


def test_a_shock_tube_pickles():
    tube = eno.problems.shock_tube(*SOD, 30, gamma=1.3)
    assert np.array_equal(eno.solve(pickle.loads(pickle.dumps(tube))).state, eno.solve(tube).state)


def test_a_shock_tube_takes_its_gas():
    tube = eno.problems.shock_tube((1, 1, 1e-9), (1, -1, 1e-9), gamma=5 / 3)
    assert tube.t_end == pytest.approx(1.2)  # Noh's shocks move at a third
    assert tube.exact(np.array([0.45]), tube.t_end)[0] == pytest.approx(4)


@given(STATES, STATES)
def test_the_waves_of_a_shock_tube_stay_inside(left, right):
    tube = eno.problems.shock_tube(left, right, 10)
    ends = tube.exact(np.array([0.099, 0.901]), tube.t_end)
    assert ends == pytest.approx(np.transpose([left, right]))


@pytest.mark.parametrize(("velocity", "t_end"), [(0, 0.4), (-3, 0.1)])
def test_a_shock_tube_without_a_jump_is_timed_by_sound(velocity, t_end):
    state = (1.4, velocity, 1)
    assert eno.problems.shock_tube(state, state).t_end == pytest.approx(t_end)


@pytest.mark.parametrize(
    ("left", "options", "message"),
    [
        ((1, 0), {}, "left needs a density, a velocity and a pressure"),
        ((1, 0, 0, 1), {}, "left needs a density, a velocity and a pressure"),
        ((1, 0, -1), {}, "left: pressure must be positive"),
        ((0, 0, 0), {}, "left: density must be positive"),
        ((1, np.nan, 1), {}, "left must be finite"),
        ((1, 0, 1), {"gamma": 1}, "gamma"),
        ((1, 0, 1), {"t_end": -1}, "t_end"),
    ],
)
def test_a_bad_shock_tube(left, options, message):
    with pytest.raises(ValueError, match=message):
        eno.problems.shock_tube(left, SOD[1], **options)


@pytest.mark.parametrize(("name", "sign"), [("shu_osher", 1), ("shock_entropy", -1)])
def test_the_wave_ahead_of_a_shock(name, sign):
    problem = getattr(eno.problems, name)(100, amplitude=0.05, wavenumber=3)
    start = eno.Simulation(problem, "fd-eno3").solution()
    x = start.grid.centers[0][20:]
    assert start["density"][20:] == pytest.approx(1 + sign * 0.05 * np.sin(3 * x))


def test_without_its_wave_the_shock_is_a_plain_one():
    solution = eno.solve(eno.problems.shock_entropy(amplitude=0))
    x, density = solution.grid.centers[0], solution["density"]
    assert x[np.argmax(density < 1.8)] == pytest.approx(16, abs=0.1)
    assert density[(x > 12) & (x < 15)] == pytest.approx(8 / 3, rel=5e-3)


@pytest.mark.parametrize("name", ["shu_osher", "shock_entropy"])
@pytest.mark.parametrize("options", [{"amplitude": 1}, {"amplitude": -2}, {"wavenumber": -1}])
def test_a_bad_wave(name, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        getattr(eno.problems, name)(**options)
