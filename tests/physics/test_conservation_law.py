"""Laws that users give by their flux."""

import pickle
import traceback
from dataclasses import replace
from functools import partial

import compiled_euler
import numpy as np
import numpy_euler
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import LowLevelCallable
from support import density_wave, in_python, random_gas, totals, wavy_grid

import eno

LINE = eno.Grid((0, 1), cells=40)
GIVEN = {
    "flux alone": (),
    "speeds": (numpy_euler.wave_speeds,),
    "right eigenvectors": (numpy_euler.wave_speeds, numpy_euler.eigenvectors),
    "everything": (
        numpy_euler.wave_speeds,
        numpy_euler.eigenvectors,
        numpy_euler.left_eigenvectors,
    ),
}


@pytest.mark.parametrize(
    "problem", [eno.problems.sod(60), replace(eno.problems.shu_osher(100), t_end=0.6)]
)
@pytest.mark.parametrize("given", GIVEN)
@pytest.mark.parametrize(
    "scheme",
    [
        eno.FiniteVolume("eno3", "rusanov"),
        eno.FiniteDifference(eno.WENO(5, eps=0), "llf", mean="arithmetic"),
    ],
)
def test_euler_as_a_conservation_law_agrees_with_the_built_in_one(problem, given, scheme):
    own = eno.solve(replace(problem, equation=numpy_euler.euler(1, GIVEN[given])), scheme)
    assert np.abs(own["density"] - eno.solve(problem, scheme)["density"]).mean() < 2e-4


@pytest.mark.parametrize(
    "scheme", ["fv-eno3", "fv-weno5", "fd-eno3", "fd-weno5", eno.FiniteVolume("eno3", "roe")]
)
def test_the_default_schemes_work_from_the_flux_alone(scheme):
    problem = eno.problems.sod(60)
    own = eno.solve(replace(problem, equation=numpy_euler.euler(1, (), admissible=None)), scheme)
    assert own.error() < 1.2 * eno.solve(problem, scheme).error()


@pytest.mark.parametrize(("density", "speed"), [(1e-9, 1e7), (1e9, 1e-7)])
def test_derived_waves_do_not_depend_on_units(density, speed):
    def tube(density, speed):
        def initial(x):
            return (
                density * np.where(x < 0.5, 1, 0.125),
                0,
                density * speed**2 * np.where(x < 0.5, 1, 0.1),
            )

        problem = eno.Problem(numpy_euler.euler(1, ()), LINE, initial, eno.Outflow(), 0.1 / speed)
        return eno.solve(problem, "fd-weno5")["density"] / density

    assert tube(density, speed) == pytest.approx(tube(1, 1), abs=1e-6)


@pytest.fixture(scope="module")
def compiled():
    return compiled_euler.euler()


@pytest.mark.parametrize(
    "scheme",
    [
        eno.FiniteVolume(eno.WENO(5, eps=1e-6), "rusanov"),
        eno.FiniteDifference(eno.WENO(5, eps=1e-6), "llf", mean="arithmetic"),
    ],
)
def test_numpy_and_compiled_kernels_agree_in_2d_with_walls(compiled, scheme):
    grid = eno.Grid(
        (0, 1), (0, 2), cells=(14, 19), solid=lambda x, y: np.hypot(x - 0.5, y - 1) < 0.2
    )
    sides = {"x": eno.Wall(mirror=True), "ymin": eno.Inflow((1, 0, 0.3, 1)), "ymax": eno.Outflow()}
    mild = 0.3 * random_gas(grid.shape) + np.array([1, 0, 0, 1])[:, None, None]  # no safeguard acts
    problem = eno.Problem(eno.Euler(), grid, mild, sides, 0.05)
    expected = eno.solve(problem, scheme)["density"]
    first, second = (
        eno.solve(replace(problem, equation=law), scheme)["density"]
        for law in (compiled, numpy_euler.euler(2))
    )
    assert first == pytest.approx(second, abs=1e-5, nan_ok=True)
    # Only the built-in gas knows a shock that leaves through an outflow.
    assert first[:, :-5] == pytest.approx(expected[:, :-5], abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("solver", ["hll", "rusanov", "roe"])
@pytest.mark.parametrize("scheme", ["eno1", "eno3", "weno5"])
def test_numpy_gets_many_strips_in_one_call_and_each_its_own_answer(compiled, scheme, solver):
    sizes = []

    def flux(axis, q):
        sizes.append(q.shape[1])
        return numpy_euler.flux(axis, q)

    law = replace(numpy_euler.euler(2), flux=[in_python(partial(flux, k)) for k in (0, 1)])
    grid = eno.Grid((0, 1), (0, 2), cells=(61, 67))
    mild = 0.3 * random_gas(grid.shape) + np.array([1, 0, 0, 1])[:, None, None]
    problem = eno.Problem(law, grid, mild, eno.Periodic(), 1)
    batched, by_strips = (
        eno.Simulation(replace(problem, equation=equation), eno.FiniteVolume(scheme, solver))
        for equation in (law, compiled)
    )
    sizes.clear()
    assert batched.rhs(0, batched.state) == pytest.approx(by_strips.rhs(0, batched.state), abs=1e-8)
    assert max(sizes) > 7000  # a strip has 264


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_double_eigenvalue_keeps_the_order_in_2d(scheme):
    def wave(cells):
        problem = density_wave(eno.Grid((0, 1), (0, 1), cells=cells), t_end=0.01)
        return replace(problem, equation=numpy_euler.euler(2, ()))

    assert eno.convergence(wave, scheme, [(16, 12), (32, 24)]).orders()[0] > int(scheme[-1]) - 0.5


@pytest.mark.parametrize("given", [(), ("wave_speeds", "eigenvectors")])
def test_compiled_kernels_run_on_threads(given):
    problem = replace(
        eno.problems.quadrants((80, 70)), t_end=0.006, equation=compiled_euler.euler(given)
    )
    one, two = (eno.solve(problem, "fd-weno5", threads=threads) for threads in (1, 2))
    assert np.array_equal(one.state, two.state)
    assert problem.equation._law(2).most_threads > 1


def test_an_isotropic_law_runs_on_a_curvilinear_grid():
    problem, scheme = (
        density_wave(wavy_grid((16, 12)), t_end=0.05),
        eno.FiniteVolume("eno3", "rusanov"),
    )
    own = eno.solve(replace(problem, equation=numpy_euler.euler(2)), scheme)
    assert own.error() == pytest.approx(eno.solve(problem, scheme).error(), rel=0.01)
    with pytest.raises(ValueError, match="same in every direction"):
        eno.Simulation(replace(eno.problems.burgers_system(), grid=problem.grid))


def test_the_safeguards_use_the_admissibility_test():
    solution = eno.solve(
        replace(eno.problems.blast_waves(60), equation=numpy_euler.euler(1)), save_at=0
    )
    assert solution["pressure"].min() > 0 < solution.stats["order_reductions"]
    assert totals(solution)[::2] == pytest.approx(totals(solution.frames[0])[::2], rel=1e-13)


def test_three_axes_and_many_variables():
    rng = np.random.default_rng(0)
    matrices = [m + m.T for m in rng.uniform(-1, 1, (3, 6, 6))]
    law = eno.ConservationLaw([partial(np.matmul, m) for m in matrices], 6)
    grid = eno.Grid((0, 1), (0, 1), (0, 1), cells=(4, 5, 3))
    problem = eno.Problem(
        eno.LinearSystem(*matrices), grid, rng.uniform(size=(6, 4, 5, 3)), eno.Periodic(), 0.005
    )
    own = eno.solve(replace(problem, equation=law), "fd-eno3")
    assert own.state == pytest.approx(eno.solve(problem, "fd-eno3").state, abs=1e-8)


@given(st.floats(-9, 9), st.floats(-9, 9))
def test_any_scalar_flux_has_godunovs_and_engquist_and_oshers_fluxes(left, right):
    law, flux = eno.ConservationLaw(np.sin, 1), np.sin(np.linspace(left, right, 20001))
    godunov = flux.min() if left < right else flux.max()
    osher = (flux[0] + flux[-1] - np.sign(right - left) * np.abs(np.diff(flux)).sum()) / 2
    assert eno.riemann.flux("exact", law, left, right) == pytest.approx(godunov, abs=1e-6)
    assert eno.riemann.flux("osher", law, left, right) == pytest.approx(osher, abs=1e-6)


def test_a_kink_in_the_flux_is_found():
    law = eno.ConservationLaw(lambda u: np.minimum(u, (1 - u) / 2), 1)
    assert eno.riemann.flux("exact", law, 0.9, 0.1) == pytest.approx(1 / 3, abs=1e-14)


@pytest.mark.parametrize(("left", "right"), [(2, -2), (-3, 3), (-1.2, 2.4)])
def test_the_exact_solution_is_oshers_formula(left, right):
    """The notes' 1.16: u at x / t = s makes f(u) - s u least if the states rise, else greatest."""
    law = eno.ConservationLaw(lambda u: (u**2 - 1) * (u**2 - 4) / 4, 1)
    u, speeds = np.linspace(left, right, 40001), np.linspace(-4.01, 4, 30)
    best = np.argmin(np.sign(right - left) * (law.flux[0](u) - speeds[:, None] * u), axis=1)
    assert eno.riemann.solve(law, left, right).sample(speeds)[0] == pytest.approx(u[best], abs=1e-3)


@pytest.mark.parametrize("states", [(2, -2), (-3, 3)])
@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-eno3", eno.FiniteVolume("eno2", "osher")])
def test_non_convex_problems_converge_to_the_entropy_solution(states, scheme):
    table = eno.convergence(lambda cells: eno.problems.quartic(cells, *states), scheme, [50, 400])
    assert table.orders()[0] > 0.7
    assert table.errors()[1] < 0.02


def test_the_step_allows_for_waves_that_neither_state_shows():
    law = eno.ConservationLaw(lambda u: 4 * u**2 / (4 * u**2 + (1 - u) ** 2), 1)
    problem = eno.problems.buckley_leverett(80)
    assert eno.solve(replace(problem, equation=law)).error() == pytest.approx(
        eno.solve(problem).error(), rel=0.02
    )


def test_sonic_points_are_found_when_the_data_move_to_them():
    simulation = eno.Simulation(
        eno.Problem(eno.ConservationLaw(np.sin, 1), LINE, 0.1, eno.Outflow(), 1), "fv-eno1"
    )
    simulation.step()
    state = np.where(LINE.centers[0] < 0.5, 10.0, 12.0)
    assert simulation.rhs(0, state)[20] == pytest.approx(40 * (-1 - np.sin(12)))


def test_traffic_fans_out_at_a_green_light_and_jams_at_a_queue():
    assert eno.solve(eno.problems.traffic(100))["density"][49:51] == pytest.approx(0.5, abs=0.01)
    jam = eno.solve(eno.problems.traffic(100, behind=0.25, ahead=1))
    assert np.argmax(jam["density"] > 0.625) == 40


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_the_burgers_system_keeps_its_direction_and_its_totals(scheme):
    end = eno.solve(eno.problems.burgers_system((30, 26)), scheme, save_at=0)
    assert totals(end) == pytest.approx(totals(end.frames[0]), rel=1e-3)
    assert end["v"] == pytest.approx(end["u"] / 2, abs=0.02)
    assert -0.02 < end["u"].min() < 0.5 < end["u"].max() < 1


def p_system(q):
    """Hyperbolic where q0 > 0."""
    return q[1], q[0] ** 2 / 2


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (
            eno.ConservationLaw(p_system, 2),
            r"initial, in cell \(28,\): the flux is not hyperbolic .* at q0 = -0.0125",
        ),
        (
            eno.ConservationLaw(np.sqrt, 2),
            r"initial, in cell \(28,\): the flux is not finite at q0 = -0.0125",
        ),
        (
            eno.ConservationLaw(lambda q: q[0], 2),
            r"flux must return shape \(2, 40\) .* not \(40,\)",
        ),
        (eno.ConservationLaw(lambda q: q.T, 2), r"not \(40, 2\)"),
        (eno.ConservationLaw(lambda q: None, 2), "real numbers, not None"),
        (
            eno.ConservationLaw(lambda q: q, 2, admissible=lambda q: q[0] > 0),
            r"index \(28,\) is not admissible",
        ),
        (
            eno.ConservationLaw(lambda q: q[::-1], 2, eigenvectors=lambda q: [[1, 1], [1, -1]]),
            "slowest first",
        ),
        (eno.ConservationLaw([np.sin, np.sin], 2), "one flux for each of 1 axes"),
    ],
)
def test_a_faulty_law_is_refused_with_the_place(law, message):
    with pytest.raises((ValueError, TypeError), match=message):
        eno.Problem(law, LINE, lambda x: (0.7 - x, 1), eno.Outflow(), 1)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_law_that_stops_being_hyperbolic_says_where(scheme):
    problem = eno.Problem(
        eno.ConservationLaw(p_system, 2),
        LINE,
        lambda x: (0.2, np.sin(2 * np.pi * x)),
        eno.Periodic(),
        1,
    )
    with pytest.raises(
        eno.SolverError, match=r"cell \(\d+,\), at \(.*\), the flux is not hyperbolic"
    ) as caught:
        eno.solve(problem, scheme)
    assert np.isfinite(caught.value.solution.state).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variables": 17}, "from 1 to 16"),
        ({"variables": ["h", "H"]}, "differ"),
        ({"flux": 3}, "function of"),
        ({"wave_speeds": [np.cos, np.cos]}, "as many as the flux"),
        ({"left_eigenvectors": np.cos}, "need the eigenvectors"),
        ({"vector": "w"}, "vector must name"),
        ({"primitives": np.cos}, "names, to_primitive"),
        (
            {
                "flux": LowLevelCallable(
                    compiled_euler.ctypes.CFUNCTYPE(compiled_euler.ctypes.c_int)(int)
                )
            },
            "intptr_t",
        ),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        eno.ConservationLaw(**{"flux": np.sin, "variables": 2} | options)


def test_a_system_needs_a_vector_for_its_walls():
    with pytest.raises(ValueError, match="vector="):
        eno.Problem(eno.ConservationLaw(p_system, 2), LINE, (1, 0), eno.Wall(), 1)


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_an_exception_keeps_its_traceback_and_the_last_whole_step(kind, scheme):
    calls = [-(10**9)]

    def fragile_flux(q):
        calls[0] += 1
        if calls[0] == 0:
            raise kind("from the flux")
        return p_system(q)

    problem = eno.Problem(
        eno.ConservationLaw(in_python(fragile_flux), 2),
        LINE,
        lambda x: (2 + np.sin(2 * np.pi * x), 0),
        eno.Periodic(),
        1,
    )
    broken, whole = eno.Simulation(problem, scheme), eno.Simulation(problem, scheme)
    broken.step(), whole.step()
    calls[0] = -5
    with pytest.raises(kind, match="from the flux") as caught:
        broken.step()
    assert "fragile_flux" in "".join(traceback.format_tb(caught.tb))
    assert (broken.steps, broken.t) == (1, whole.t)
    broken.step(), whole.step()
    assert np.array_equal(broken.state, whole.state)


def test_a_compiled_kernel_can_stop_the_run():
    law = eno.ConservationLaw(LowLevelCallable(compiled_euler.KERNEL(lambda *_: 7)), 1)
    with pytest.raises(ValueError, match="the compiled flux returned 7"):
        eno.Problem(law, LINE, 1, eno.Outflow(), 1)


def test_names_keep_their_case_and_stay_text():
    law = eno.ConservationLaw(np.sin, [r"$\Oops$"])
    solution = eno.solve(eno.Problem(law, LINE, 1, eno.Outflow(), 0))
    solution.plot(r"$\oops$").figure.canvas.draw()
    assert pickle.loads(pickle.dumps(solution)).fields == (r"$\Oops$",)
