"""The published star states and wave speeds of three shock tubes. States here are conserved."""

import pytest

import eno

GAS = eno.Euler()


def solve(left, right):
    solution = eno.riemann.solve(GAS, GAS.to_primitive(left), GAS.to_primitive(right))
    return solution, [GAS.to_conserved(state) for state in solution.states[1:3]]


def test_lax():
    solution, stars = solve((0.445, 0.311, 8.928), (0.5, 0, 1.4275))
    assert stars[0] == pytest.approx((0.345, 0.528, 6.571), rel=3e-3)
    assert stars[1] == pytest.approx((1.304, 1.995, 7.693), rel=3e-3)
    fan, contact, shock = solution.waves
    assert (fan.kind, contact.kind, shock.kind) == ("rarefaction", "contact", "shock")
    assert fan.speeds == pytest.approx((-2.6326, -1.6365), abs=3e-4)
    assert (contact.speeds[0], shock.speeds[0]) == pytest.approx((1.529, 2.480), abs=5e-4)


def test_sod():
    solution, stars = solve((1, 0, 2.5), (0.125, 0, 0.25))
    assert stars[0] == pytest.approx((0.42632, 0.39539, 0.94118), abs=5e-6)
    assert stars[1] == pytest.approx((0.26557, 0.24631, 0.87204), abs=5e-6)
    fan, contact, shock = solution.waves
    assert fan.speeds == pytest.approx((-1.183216, -0.07027), abs=5e-6)
    assert contact.speeds[0] == pytest.approx(0.92745, abs=5e-6)
    # It is also printed as 1.75222, which misses the jump condition on the printed star state.
    assert shock.speeds[0] == pytest.approx(0.24631 / (0.26557 - 0.125), abs=1e-4)
    assert shock.speeds[0] == pytest.approx(1.75216, abs=5e-6)


def test_two_rarefactions():
    _, stars = solve((1, -2, 3), (1, 2, 3))
    for star in stars:
        assert star == pytest.approx((0.02185, 0, 0.004735), rel=2e-4)
