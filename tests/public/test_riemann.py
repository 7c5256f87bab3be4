import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import quad
from support import GAS_SPLITTINGS, SOLVERS, gas_states, velocity

import eno
from eno._compiled import euler_waves
from eno.riemann import flux, solve

GAS = eno.Euler()
ALL = [*SOLVERS, eno.Osher("o"), eno.Roe("smooth"), eno.Roe(None), eno.Roe(floor=0.3)]
MIRROR = np.array([1, -1, 1, 1])


def physical_flux(state, gas=GAS):
    result = gas.to_conserved(state) * state[1]
    result[1] += state[-1]
    result[-1] += state[-1] * state[1]
    return result


@pytest.mark.parametrize("solver", ALL, ids=str)
@given(state=gas_states)
def test_consistent(solver, state):
    nearby = np.array(state) * (1 + 1e-13)
    for other in (state, nearby):
        assert flux(solver, GAS, state, other) == pytest.approx(physical_flux(state), abs=1e-8)


@pytest.mark.parametrize("solver", ALL, ids=str)
@given(left=gas_states, right=gas_states)
def test_mirror_symmetric_to_the_last_bit(solver, left, right):
    mirrored = flux(solver, GAS, MIRROR * right, MIRROR * left)
    np.testing.assert_array_equal(flux(solver, GAS, left, right), -MIRROR * mirrored)


@pytest.mark.parametrize("solver", ["exact", "roe", "osher", "hll", "hllc"])
def test_supersonic_flow_is_upwinded(solver):
    left, right = (1, 4, 0.3, 1), (0.8, 4.5, -1, 0.7)
    assert flux(solver, GAS, left, right) == pytest.approx(physical_flux(left), rel=1e-13)


@pytest.mark.parametrize("solver", ["exact", "roe", "osher", eno.Osher("o"), "hllc"])
def test_a_contact_at_rest_stays(solver):
    assert flux(solver, GAS, (1, 0, 2, 3), (0.1, 0, -1, 3)) == pytest.approx(
        (0, 3, 0, 0), abs=1e-13
    )


@pytest.mark.parametrize("solver", ["exact", "roe", "hll", "hllc"])
def test_a_single_shock_is_exact(solver):
    ahead, behind = (1, 1.0, 1), (8 / 3, 1 - 1.25 * 1.4**0.5, 4.5)  # Mach 2, moving left
    assert flux(solver, GAS, ahead, behind) == pytest.approx(physical_flux(behind), rel=1e-12)


@pytest.mark.parametrize(("ordering", "sense"), [("p", 1), ("o", -1)])
@pytest.mark.parametrize("speeds", [(0.5, 1.6), (1.6, 0.5), (-0.4, -1.5), (-1.5, -0.4)])
def test_osher_is_its_path_integral(ordering, sense, speeds):
    """Along one simple wave, through its sonic point where the speeds have that sign."""
    family = -sense * np.sign(speeds[0])

    def on_wave(u):
        sound = 1 + family * 0.2 * (u - speeds[0])
        return np.array([sound**5, u, sound**7 / 1.4])

    def integrand(u, row):
        slope = (physical_flux(on_wave(u + 1e-6)) - physical_flux(on_wave(u - 1e-6))) / 2e-6
        return np.sign(u + family * (1 + family * 0.2 * (u - speeds[0]))) * slope[row]

    sonic = (0.2 * speeds[0] - family) / 1.2
    path = [quad(integrand, *speeds, (row,), points=[sonic])[0] for row in range(3)]
    left, right = map(on_wave, speeds)
    expected = (physical_flux(left) + physical_flux(right) - path) / 2
    assert flux(eno.Osher(ordering), GAS, left, right) == pytest.approx(expected, rel=1e-6)


def test_rusanov_and_lax_friedrichs_viscosities():
    left, right = (1.4, 0.5, 1), (1.4, -1, 4)
    mean = (physical_flux(left) + physical_flux(right)) / 2
    jump = GAS.to_conserved(right) - GAS.to_conserved(left)
    assert flux("rusanov", GAS, left, right) == pytest.approx(mean - 1.5 * jump)
    assert flux("lax-friedrichs", GAS, left, right, grid_speed=8) == pytest.approx(mean - 4 * jump)


@given(left=velocity, right=velocity)
def test_burgers_fluxes(left, right):
    def f(solver):
        return flux(solver, eno.Burgers(), left, right).item()

    godunov = max(max(left, 0) ** 2, min(right, 0) ** 2) / 2
    assert f("exact") == pytest.approx(godunov, rel=1e-15, abs=1e-300)  # subnormals round coarsely
    assert f("osher") == pytest.approx((max(left, 0) ** 2 + min(right, 0) ** 2) / 2)
    assert f(eno.Roe(None)) == pytest.approx((left if left + right > 0 else right) ** 2 / 2)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("speed", [2.0, -2.0, 0.0])
def test_advection_is_upwinded(solver, speed):
    left, right = np.arange(300.0), np.ones(300)
    expected = speed * (left if speed > 0 else right)
    np.testing.assert_allclose(flux(solver, eno.Advection(speed), left, right), [expected])


def test_entropy_fix_formulas():
    def dissipation(solver, left, right):
        central = (left**2 + right**2) / 4
        return 2 * (central - flux(solver, eno.Burgers(), left, right).item()) / (right - left)

    assert dissipation("roe", -1, 3) == pytest.approx((2 * 1 + 2 * 3) / 4)
    assert dissipation(eno.Roe(floor=0.4), 0.1, 0.2) == pytest.approx(0.4)
    assert dissipation(eno.Roe("smooth", 0.5), -1, 2) == pytest.approx(0.5**2 / 2 + 0.5)


@pytest.mark.parametrize("equation", [eno.Burgers(), GAS], ids=str)
@pytest.mark.parametrize(("fix", "stays"), [(None, True), ("harten", False), ("smooth", False)])
def test_only_an_entropy_fix_breaks_an_expansion_shock(equation, fix, stays):
    speed = 2 * 1.4**0.5  # a standing Mach 2 shock, run backward
    sides = [(8 / 3, speed * 3 / 8, 4.5), (1, speed, 1)] if equation == GAS else [(-1,), (1,)]
    initial = np.repeat(np.transpose(sides), 50, axis=1)
    problem = eno.Problem(equation, eno.Grid((-1, 1), cells=100), initial, eno.Outflow(), 0.6)
    result = eno.solve(problem, eno.FiniteVolume(eno.ENO(1), eno.Roe(fix))).state[0]
    share = abs(result[50] - result[49]) / abs(initial[0, 50] - initial[0, 49])
    assert share == pytest.approx(1) if stays else share < 0.3


decades = st.floats(-8, 8).map(lambda exponent: 10**exponent)


@given(
    gamma=st.floats(1.02, 3),
    left=st.tuples(decades, st.floats(-50, 50), decades),
    right=st.tuples(decades, st.floats(-50, 50), decades),
)
@example(gamma=2.0, left=(1.0, 0.0, 1.0), right=(1e8, 7.0, 1e-5))  # at Mach 1.6e7
def test_exact_waves_meet_their_jump_conditions(gamma, left, right):
    gas = eno.Euler(gamma)
    solution = solve(gas, left, right)
    for sign, wave, outer, inner in (
        (1, solution.waves[0], *solution.states[:2]),
        (-1, solution.waves[2], *solution.states[:1:-1]),
    ):
        if wave.kind == "shock":
            change = [
                physical_flux(s, gas) - wave.speeds[0] * gas.to_conserved(s) for s in (outer, inner)
            ]
            size = sum(
                abs(physical_flux(s, gas)) + abs(wave.speeds[0] * gas.to_conserved(s))
                for s in (outer, inner)
            )
            assert (abs(change[0] - change[1]) <= 1e-7 * size + 1e-12 * size.max()).all()
        elif inner[0] > 1e-200 and inner[2] > 1e-200:
            sounds = [np.sqrt(gamma * s[2] / s[0]) for s in (outer, inner)]
            assert sign * (inner[1] - outer[1]) == pytest.approx(
                2 * (sounds[0] - sounds[1]) / (gamma - 1), rel=1e-7, abs=1e-9 * (sounds[0] + 50)
            )


@pytest.mark.parametrize(
    ("left", "right", "kinds"),
    [
        ((1, -4, 0.4), (1, 4, 0.4), ["rarefaction", "vacuum", "rarefaction"]),
        ((1, 0.5, 1), (0, 0, 0), ["rarefaction", "vacuum", "vacuum"]),
        ((0, 0, 0), (1, 0.5, 1), ["vacuum", "vacuum", "rarefaction"]),
        ((1, 0.75, 1), (0.125, 0, 0.1), ["rarefaction", "contact", "shock"]),
    ],
)
def test_sampled_solution_is_conservative_also_with_a_vacuum(left, right, kinds):
    solution = solve(GAS, left, right)
    assert [wave.kind for wave in solution.waves] == kinds
    x = np.linspace(-8, 8, 400_000, endpoint=False) + 2e-5
    total = 16 * GAS.to_conserved(solution.sample(x)).mean(axis=1)
    start = 8 * (GAS.to_conserved(left) + GAS.to_conserved(right))
    assert total == pytest.approx(start + physical_flux(left) - physical_flux(right), abs=1e-4)
    assert flux("exact", GAS, left, right) == pytest.approx(physical_flux(solution.sample(0)))


def test_shear_travels_with_the_contact():
    solution = solve(GAS, (1, 0, 7, 1), (0.125, 0, -2, 0.1))
    assert solution.sample([0.9, 0.95])[2].tolist() == [7, -2]


def test_scalar_solutions():
    assert solve(eno.Burgers(), 2, 0).waves == (("shock", (1, 1)),)
    assert solve(eno.Burgers(), -1, 2).sample([-3, 0.5, 3]).tolist() == [[-1, 0.5, 2]]
    assert solve(eno.Advection(-1), 5, 6).sample([-1.1, -0.9]).tolist() == [[5, 6]]


def test_failure_to_converge_is_an_error(monkeypatch):
    class Impatient(euler_waves.Exact):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.max_iterations = 1

    monkeypatch.setattr(euler_waves, "Exact", Impatient)
    with pytest.raises(eno.SolverError, match="did not converge"):
        flux("exact", GAS, (1, 0, 1000), (1, 0, 0.01))
    with pytest.raises(eno.SolverError, match="did not converge"):
        eno.solve(eno.problems.sod(), eno.FiniteVolume("eno3", "exact"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: flux("row", GAS, (1, 0, 1), (1, 0, 1)), "choose from exact, roe"),
        (lambda: flux("roe", GAS, (0, 0, 0), (1, 0, 1)), "left: density must be positive"),
        (lambda: solve(GAS, (1, 0, 1), (1, 0, -1)), "right: pressure must be positive"),
        (lambda: solve(GAS, (1, 0, 1), (0, np.nan, 0)), "right: density must be positive"),
        (lambda: solve(GAS, (1, 0, 1), (1, 0, 0, 1)), "right needs 3 values"),
        (lambda: solve(eno.Burgers(), np.nan, 0), "left: u must be finite"),
        (lambda: flux("roe", GAS, np.ones((3, 4)), np.ones((3, 5))), "left and right have"),
        (lambda: eno.Roe(floor=-1), "floor must be at least 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@given(left=st.floats(-2, 2), right=st.floats(-2, 2))
def test_a_non_convex_solution_is_oshers_extremum(left, right):
    u, speeds = np.linspace(left, right, 20_001), np.linspace(-1, 3, 41)[:, None]
    sign = 1 if left < right else -1

    def cost(u):
        return sign * (4 * u**2 / (4 * u**2 + (1 - u) ** 2) - speeds * u)

    found = solve(eno.BuckleyLeverett(), left, right).sample(speeds)[0]
    assert (cost(found)[:, 0] <= cost(u).min(axis=1) + 1e-9).all()
    godunov = flux("exact", eno.BuckleyLeverett(), left, right).item()
    assert godunov == pytest.approx(sign * cost(u)[10].min(), abs=1e-6)


@pytest.mark.parametrize("solver", GAS_SPLITTINGS)
@given(state=gas_states)
def test_a_splitting_adds_up_to_the_flux_and_upwinds_a_supersonic_stream(solver, state):
    gas, fast, other = eno.Euler(), (1, 3, 0.5, 1), (2, 4, -1, 3)
    for left, right in ((state, state), (fast, other)):
        expected = eno.riemann.flux("exact", gas, left, left)
        assert eno.riemann.flux(solver, gas, left, right) == pytest.approx(expected, abs=1e-10)
