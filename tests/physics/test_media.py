"""Laws with coefficients, and velocity fields that change in time."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import totals, wavy_grid

import eno

SCHEMES = ["fv-eno3", "fv-weno5", "fv-mc", "fd-weno5"]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_sound_splits_at_a_jump_of_impedance(scheme):
    pressure = eno.solve(eno.problems.impedance_jump(1200 if "mc" in scheme else 600), scheme)[
        "pressure"
    ]
    assert (pressure.min(), pressure.max()) == pytest.approx((-1 / 3, 2 / 3), rel=0.015)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_uniform_stress_stays_so_across_any_contrast(scheme):
    problem = eno.problems.impedance_jump(60)
    water_and_air = replace(
        problem.equation, coefficients=lambda x: [np.where(x < 0, k, 1) for k in (800, 15000)]
    )
    problem = replace(problem, equation=water_and_air, initial=(2, 0), boundary=eno.Wall())
    assert_allclose(eno.solve(problem, scheme)["pressure"], 2, rtol=1e-6)
    pulse = replace(problem, initial=lambda x: (np.exp(-50 * (x + 0.5) ** 2), 0), t_end=3)
    assert np.abs(eno.solve(pulse, scheme)["pressure"]).max() < 1.05


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("from_flux_alone", [False, True])
def test_traffic_queues_at_a_lower_speed_limit(scheme, from_flux_alone):
    problem = eno.problems.speed_limit(100)
    if from_flux_alone:
        problem = replace(problem, equation=replace(problem.equation, wave_speeds=None))
    solution = eno.solve(problem, scheme)
    assert solution.error() < 0.012
    assert_allclose(solution["density"][30:48], (1 + 0.5**0.5) / 2, rtol=1e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sense", [1, -1])
def test_a_jam_drains_into_a_faster_road_at_its_own_capacity(scheme, sense):
    road = eno.ConservationLaw(
        lambda q, a: sense * a * q * (1 - q), 1, coefficients=lambda x: 1 + (sense * x > 0)
    )
    problem = eno.Problem(
        road, eno.Grid((-1, 1), cells=80), lambda x: sense * x < 0, eno.Outflow(), 0.4
    )
    passed = eno.solve(problem, scheme)["u"][::sense][40:].sum() / 40
    assert passed == pytest.approx(0.25 * 0.4, rel=0.01)


def steady_stream(grid):
    dims = len(grid.shape)

    def speed(*x):
        return 2 + np.sin(2 * np.pi * sum(x))

    def exact(*x, t=0.0):
        return speed(*x) ** -0.5

    law = eno.ConservationLaw(
        [lambda q, a: a * q**2] * dims,
        1,
        wave_speeds=[lambda q, a: 2 * a * q] * dims,
        coefficients=speed,
    )
    return eno.Problem(law, grid, exact, eno.Periodic(), 0.03, exact=exact)


@pytest.mark.parametrize(
    ("scheme", "order", "grid"),
    [
        ("fv-eno3", 2.7, lambda n: eno.Grid((0, 1), cells=3 * n)),
        ("fv-weno5-z", 4.5, lambda n: eno.Grid((0, 1), cells=3 * n)),
        ("fv-eno3", 2.5, lambda n: wavy_grid((n, n + n // 4))),
        ("fv-eno3", 2.5, lambda n: eno.Grid((0, 1), (0, 1), cells=(n, n + n // 4))),
    ],
)
def test_a_smooth_medium_keeps_the_order(scheme, order, grid):
    assert eno.convergence(lambda n: steady_stream(grid(n)), scheme, [24, 48]).orders()[0] > order


def test_finite_differences_keep_it_too():
    def exact(x, t=0.0):
        return np.sin(2 * np.pi * (x + 0.05 * np.sin(2 * np.pi * x) - t)) / speed(x)

    def speed(x):
        return 1 / (1 + 0.1 * np.pi * np.cos(2 * np.pi * x))

    def make(cells):
        law = eno.ConservationLaw(lambda q, a: a * q, 1, coefficients=speed)
        sides = {"xmin": eno.Inflow(exact), "xmax": eno.Outflow()}
        return eno.Problem(law, eno.Grid((0, 1), cells=cells), exact, sides, 0.2, exact=exact)

    assert eno.convergence(make, "fd-weno5-z", [40, 80]).orders()[0] > 3.7


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_plane_pulse_in_2d_is_that_of_1d(scheme, axis):
    def flux(k):
        return lambda q, a: [q[1 + k] / a[0], *(a[1] * q[0] * (j == k) for j in (0, 1))]

    sound = eno.ConservationLaw(
        [flux(0), flux(1)], 3, vector="q1", coefficients=lambda *x: (4, np.where(x[axis] < 0, 4, 1))
    )
    line = eno.problems.impedance_jump(200)

    def pulse(*x):
        pressure, velocity = line.initial(x[axis])
        return pressure / 4, *(4 * velocity, 0)[:: 1 - 2 * axis]

    grid = eno.Grid((-1, 1), (-1, 1), cells=(200, 1)[:: 1 - 2 * axis])
    sides = {"xy"[axis]: eno.Wall(), "xy"[1 - axis]: eno.Periodic()}
    momentum = eno.solve(eno.Problem(sound, grid, pulse, sides, 0.7), scheme).state[1 + axis]
    assert_allclose(
        momentum.ravel(), eno.solve(replace(line, t_end=0.7), scheme).state[1], atol=0.02
    )


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5", "hancock"])
def test_a_variable_with_no_flux_does_not_diffuse(scheme):
    law = eno.ConservationLaw(lambda q: [q[1] * q[0], 0], ["u", "speed"])
    problem = eno.Problem(
        law, eno.Grid((0, 1), cells=40), lambda x: (1, 1 + (x > 0.5)), eno.Periodic(), 0.2
    )
    assert_array_equal(eno.solve(problem, scheme)["speed"], 1 + (np.arange(40) >= 20))


@pytest.mark.parametrize(("scheme", "order"), [("fv-eno3", 1.8), ("fd-weno5", 2.5)])
def test_a_reversing_swirl_brings_its_tracer_back(scheme, order):
    table = eno.convergence(eno.problems.swirl, scheme, [(24, 28), (48, 56)])
    assert table.orders()[0] > order
    assert table.errors()[1] < 2e-3


@pytest.mark.parametrize("curved", [False, True])
def test_a_tide_that_starts_from_rest_is_followed(curved):
    def exact(x, y, t=0.0):
        return np.sin(2 * np.pi * (x + y - 0.3 * (1 - np.cos(3 * t))))

    tide = eno.Advection(lambda x, y, *, t: (0.3 * np.sin(3 * t), 0.6 * np.sin(3 * t)))
    grid = wavy_grid((24, 20)) if curved else eno.Grid((0, 1), (0, 1), cells=(24, 20))
    solution = eno.solve(
        eno.Problem(tide, grid, exact, eno.Periodic(), 1.5, exact=exact), "fv-weno5"
    )
    assert solution.error("linf") < (0.07 if curved else 0.01)
    assert totals(solution)[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coefficients": 2.0}, "function of the coordinates"),
        ({"coefficients": lambda x: x, "wave_speeds": lambda q: q}, r"function of \(q, a\)"),
        ({"coefficients": lambda x: np.log(x - 0.5)}, r"not finite in cell \(0,\)"),
        ({"coefficients": lambda x: [x] * 16}, "from 1 to 15"),
        ({"coefficients": lambda x: x[1:]}, "must have shape"),
    ],
)
def test_bad_coefficients_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        eno.Problem(
            eno.ConservationLaw(lambda q, a: a * q, 1, **options),
            eno.Grid((0, 1), cells=9),
            1,
            eno.Outflow(),
            1,
        )
