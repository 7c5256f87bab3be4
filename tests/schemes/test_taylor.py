"""The one-step ENO scheme. test_classic.py has its order on a simple wave, and its symmetry."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from support import density_wave, in_python, random_gas, totals, wavy_edges

import eno
from eno import problems
from eno.classic import TaylorENO

each_order = pytest.mark.parametrize("scheme", [TaylorENO(k) for k in (2, 3, 4)], ids=list("234"))
LAWS = {  # each with its wave speed, and a time before the wave breaks
    "advection": (eno.Advection(-1), lambda u: -1, 1.0),
    "burgers": (eno.Burgers(), lambda u: u, 0.25),
    "exponential": (eno.ConservationLaw(np.exp, 1), np.exp, 0.1),
    "untraced": (eno.ConservationLaw(in_python(np.exp), 1), np.exp, 0.1),
}


def line(cells, **options):
    return eno.Grid((0, 1), cells=cells, **options)


def order_of(problem, scheme, cells=(80, 160)):
    return eno.convergence(problem, scheme, cells).orders()[0]


@each_order
@pytest.mark.parametrize("name", LAWS)
def test_the_order_for_a_scalar_law(scheme, name):
    law, speed, t_end = LAWS[name]

    def wave(x, t=0.0):
        u = 0 * x
        for _ in range(30):
            u = 0.1 + 0.25 * np.sin(2 * np.pi * (x - speed(u) * t))
        return u

    def problem(cells):
        return eno.Problem(law, line(cells), wave, eno.Periodic(), t_end, exact=wave)

    assert order_of(problem, scheme) > scheme.order - 0.3


@each_order
@pytest.mark.parametrize("velocity", [1, -0.5])
def test_the_order_holds_at_an_inflow_and_an_outflow(scheme, velocity):
    def sides(exact):
        ends = (eno.Inflow(exact), eno.Outflow())
        return dict(zip(("xmin", "xmax"), ends if velocity > 0 else ends[::-1], strict=True))

    order = order_of(lambda n: density_wave(line(n), sides, velocity=(velocity,)), scheme)
    assert order > scheme.order - 0.3


@each_order
def test_the_order_holds_between_walls_where_all_three_waves_meet(scheme):
    def gas(x):
        return 1 + 0.2 * np.cos(2 * np.pi * x), 0.1 * np.sin(np.pi * x), 1 + np.cos(np.pi * x) / 5

    def run(cells, scheme):
        return eno.solve(eno.Problem(eno.Euler(1.6), line(cells), gas, eno.Wall(), 0.3), scheme)

    fine = run(640, "fv-weno5").state
    coarse, finer = (
        np.abs(run(n, scheme).state - fine.reshape(3, n, -1).mean(axis=2)).mean() for n in (80, 160)
    )
    assert np.log2(coarse / finer) > scheme.order - 0.3


@each_order
@settings(max_examples=8)
@given(st.lists(st.floats(-1, 1), min_size=4, max_size=4), st.floats(-1, 1))
def test_advection_is_exact_for_a_polynomial_that_it_can_hold(scheme, coefficients, velocity):
    shape = Polynomial(coefficients[: scheme.order])

    def exact(x, t=0.0):
        return shape(x - velocity * t)

    problem = eno.Problem(eno.Advection(velocity), line(12), exact, eno.Inflow(exact), 1 / 12)
    end = replace(problem, initial=lambda x: exact(x, 1 / 12))
    found = eno.solve(problem, scheme, dt=1 / 12).state
    assert found == pytest.approx(eno.Simulation(end, scheme).state, abs=1e-13)


@each_order
def test_a_courant_number_of_one_shifts_any_data_by_a_cell(scheme):
    u = np.random.default_rng(0).uniform(-1, 1, 600)
    problem = eno.Problem(eno.Advection(1), eno.Grid((0, 600), cells=600), u, eno.Periodic(), 5)
    assert eno.solve(problem, scheme, cfl=1)["u"] == pytest.approx(np.roll(u, 5), abs=1e-13)


@each_order
@pytest.mark.parametrize("name", ["sod", "lax", "traffic", "burgers_step", "marked_tube"])
def test_riemann_problems_converge_without_oscillations(scheme, name):
    coarse, fine = (eno.solve(getattr(problems, name)(cells), scheme) for cells in (100, 400))
    assert fine.error() < 0.4 * coarse.error()
    exact = np.atleast_2d(fine.problem.exact(fine.grid.centers[0], fine.t))[0]
    assert np.abs(np.diff(fine.state[0])).sum() < 1.03 * np.abs(np.diff(exact)).sum()


@each_order
@pytest.mark.parametrize(
    "problem",
    [*(problems.toro(test=k) for k in range(1, 6)), problems.leblanc(300), problems.vacuum()],
)
def test_hard_shock_tubes_are_as_accurate_as_with_runge_kutta(scheme, problem):
    staged = eno.solve(problem, f"fv-eno{scheme.order}")
    assert eno.solve(problem, scheme).error() < 1.2 * staged.error()


@each_order
def test_tracers_keep_second_order(scheme):
    def problem(cells):
        def exact(x, t=0.0):
            wave = np.sin(2 * np.pi * (x - t))
            return 1 + 0.2 * wave, 1, 1, 0.5 + 0.3 * np.cos(2 * np.pi * (x - t))

        gas = eno.Euler(tracers=("dye",))
        return eno.Problem(gas, line(cells), exact, eno.Periodic(), 0.2, exact=exact)

    coarse, fine = (eno.solve(problem(n), scheme).error("l1", "dye") for n in (80, 160))
    assert np.log2(coarse / fine) > 1.8


@each_order
@pytest.mark.parametrize(("boundary", "kept"), [(eno.Periodic(), [0, 1, 2]), (eno.Wall(), [0, 2])])
def test_a_rough_gas_is_conserved(scheme, boundary, kept):
    problem = eno.Problem(eno.Euler(), line(300), random_gas((300,)), boundary, 0.05)
    end = eno.solve(problem, scheme, save_at=0)
    assert totals(end)[kept] == pytest.approx(totals(end.frames[0])[kept], rel=1e-13)


@each_order
def test_a_thin_solid_is_a_mirror_to_the_gas_on_each_side(scheme):
    def run(gas, solid=None):
        grid = eno.Grid((0, gas.shape[1]), cells=gas.shape[1], solid=solid)
        return eno.solve(eno.Problem(eno.Euler(), grid, gas, eno.Wall(True), 2), scheme, dt=0.2)

    gas = random_gas((41,))
    whole = run(gas, np.arange(41) == 20).state
    for side in (np.s_[:, :20], np.s_[:, 21:]):
        assert whole[side] == pytest.approx(run(gas[side]).state, abs=1e-13)


@each_order
def test_a_scalar_law_is_symmetric_and_free_of_units(scheme):
    def run(u, t_end):
        return eno.solve(eno.Problem(eno.Burgers(), line(50), u, eno.Outflow(), t_end), scheme)["u"]

    u, unit = np.random.default_rng(3).uniform(-1, 1, 50).round(1), 2.0**-80
    assert np.array_equal(run(u, 0.1), -run(-u[::-1], 0.1)[::-1])
    assert np.array_equal(unit * run(u, 0.1), run(unit * u, 0.1 / unit))


@each_order
def test_the_bits_do_not_depend_on_the_threads_or_on_where_the_data_lie(scheme):
    def run(shift, threads):
        gas = np.ones((3, 20000))
        gas[:, :700] = random_gas((700,))
        problem = eno.Problem(
            eno.Euler(), line(20000), np.roll(gas, shift, 1), eno.Periodic(), 2e-4
        )
        return np.roll(eno.solve(problem, scheme, threads=threads).state, -shift, 1)

    assert np.array_equal(run(0, 1), run(9701, 2))


def test_a_file_keeps_the_order(tmp_path):
    solution = eno.solve(problems.sod(20), "taylor-eno4")
    solution.save(tmp_path / "sod.nc")
    loaded = eno.load(tmp_path / "sod.nc")
    assert loaded.scheme == TaylorENO(4) != TaylorENO()
    assert np.array_equal(loaded.state, solution.state)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (problems.quadrants(8), "TaylorENO is for 1D"),
        (problems.dam_break(), "TaylorENO is for scalar laws and Euler.*ShallowWater"),
        (problems.acoustics(), "TaylorENO is for scalar laws and Euler.*LinearSystem"),
        (problems.becker(), "TaylorENO has no stages in which to add viscosity"),
        (problems.atmosphere(), "TaylorENO has no stages in which to add gravity"),
        (problems.nozzle(), "TaylorENO has no stages in which to add a geometry"),
        (problems.speed_limit(), "TaylorENO takes no bed or coefficients"),
        (replace(problems.sod(), grid=eno.Grid.from_edges(wavy_edges(9))), "needs a uniform grid"),
        (replace(problems.advected_step(), equation=eno.Advection(np.cos)), "constant velocity"),
        (problems.sod(2), "too few cells"),
    ],
)
def test_what_it_cannot_do_is_refused(problem, message):
    with pytest.raises(ValueError, match=message):
        eno.Simulation(problem, "taylor-eno3")


@pytest.mark.parametrize("order", [1, 5])
def test_its_orders(order):
    with pytest.raises(ValueError, match=r"TaylorENO's order.*2 to 4"):
        TaylorENO(order)
