import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import gas_states

import eno

AIR = eno.Euler()


def test_a_mach_3_shock_has_shu_and_oshers_state():
    assert AIR.behind_shock((1, 0, 1), 3) == pytest.approx((3.857143, 2.629369, 10.33333), rel=1e-6)


def test_a_shock_runs_in_any_direction():
    behind = AIR.behind_shock((1.4, 0, 0, 1), 10, direction=(3**0.5, -1))
    assert behind == pytest.approx((8, 8.25 * 3**0.5 / 2, -8.25 / 2, 116.5))


@given(gas_states, st.floats(1.01, 30), st.floats(1.1, 3))
def test_the_two_states_are_joined_by_one_shock(ahead, mach, gamma):
    gas = eno.Euler(gamma)
    wave = eno.riemann.solve(gas, gas.behind_shock(ahead, mach), ahead).waves[-1]
    assert wave.speeds[0] - ahead[1] == pytest.approx(mach * (gamma * ahead[3] / ahead[0]) ** 0.5)


@pytest.mark.parametrize(
    ("mach", "deflection", "strong", "angle", "pressure"),
    [(2, 10, False, 39.31, 1.7066), (2, 10, True, 83.70, 4.4438), (3, -20, False, -37.76, 3.7713)],
)
def test_oblique_shocks_match_the_charts(mach, deflection, strong, angle, pressure):
    shock = AIR.oblique_shock((1.4, 0.6 * mach, 0.8 * mach, 1), deflection, strong)
    assert (shock.angle, shock.behind[3]) == pytest.approx((angle, pressure), rel=2e-4)
    assert np.degrees(np.angle(complex(*shock.behind[1:3]) / (0.6 + 0.8j))) == pytest.approx(
        deflection
    )


def test_no_deflection_gives_a_mach_wave():
    shock = AIR.oblique_shock((1.4, 2, 0, 1), 0)
    assert (shock.angle, *shock.behind) == pytest.approx((30, 1.4, 2, 0, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: AIR.oblique_shock((1.4, 2, 0, 1), 30), r"detaches.* at most 22\.97 degrees"),
        (lambda: AIR.oblique_shock((1.4, 0.5, 0, 1), 5), "supersonic"),
        (lambda: AIR.oblique_shock((1.4, 2, 1), 5), "4 values"),
        (lambda: AIR.behind_shock((1, 0, 1), 0.5), "at least 1"),
        (lambda: AIR.behind_shock((1, 0, -1), 2), "pressure must be positive"),
        (lambda: AIR.behind_shock((1, 0, 0, 1), 2, (0, 0)), "not all zero"),
    ],
)
def test_impossible_shocks_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
