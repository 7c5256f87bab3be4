"""A user's own limiter and Riemann solver."""

from dataclasses import replace

import numpy as np
import numpy_euler
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import density_wave, in_python, random_gas, wavy_grid

import eno

LIMITERS = {
    "minmod": lambda r: np.clip(r, 0, 1),
    "van-leer": lambda r: (r + abs(r)) / (1 + abs(r)),
    "superbee": lambda r: np.maximum(0, np.maximum(np.minimum(2 * r, 1), np.minimum(r, 2))),
    "van-albada": lambda r: (r * r + r) / (r * r + 1),
    "kappa": lambda r: (1 + 2 * r) / 3,
}
CELLS = st.lists(st.integers(-3, 3) | st.floats(1e-30, 9), min_size=4, max_size=9)


def rusanov(law, left, right):
    speed = np.maximum(*(abs(law.wave_speeds(q)).max(axis=0) for q in (left, right)))
    return (law.flux(left) + law.flux(right) - speed * (right - left)) / 2


def rusanov_in_python(law, left, right):
    return rusanov(law, np.asarray(left, dtype=float), right)


def box(*cells):
    grid = eno.Grid(*[(0, 1)] * len(cells), cells=cells)
    state = 0.3 * random_gas(cells)
    state[[0, -1]] += 1
    return eno.Problem(eno.Euler(), grid, state, eno.Wall(), 0.01)


@given(st.sampled_from(list(LIMITERS)), CELLS, st.booleans())
def test_a_limiter_gives_what_its_name_does(name, cells, is_traced):
    own = eno.MUSCL(LIMITERS[name] if is_traced else in_python(LIMITERS[name]))
    found, expected = (
        eno.reconstruct(cells, method, [-0.5, 0.5], periodic=True)
        for method in (own, eno.MUSCL(name))
    )
    assert found == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("cells", [(30,), (9, 11), (5, 6, 7)])
@pytest.mark.parametrize("family", [eno.FiniteVolume, eno.FiniteDifference])
def test_a_limiter_serves_both_families(family, cells):
    own = eno.Simulation(box(*cells), family(eno.MUSCL(LIMITERS["superbee"])))
    own.advance(0.01)
    assert repr(own).endswith(", traced>")
    expected = eno.solve(box(*cells), family(eno.MUSCL("superbee")))
    assert own.state == pytest.approx(expected.state, abs=1e-12)


def over_a_bed():
    water = eno.ShallowWater(bed=lambda x: 0.2 * np.sin(6 * x))
    grid = eno.Grid((0, 1), cells=30)
    return eno.Problem(water, grid, lambda x: (1 + (x < 0.5), 0), eno.Wall(), 0.02)


def on_a_road():
    law = eno.ConservationLaw(lambda q, a: a * q * (1 - q), 1, coefficients=lambda x: 2 - (x > 0.5))
    return eno.Problem(law, eno.Grid((0, 1), cells=30), lambda x: 0.4 * x, eno.Outflow(), 0.1)


PROBLEMS = {
    "1D": lambda: box(30),
    "2D": lambda: box(9, 11),
    "3D": lambda: box(6, 8, 7),
    "curved": lambda: density_wave(wavy_grid((12, 10)), t_end=0.02),
    "own law": lambda: replace(box(9, 11), equation=numpy_euler.euler(2, ())),
    "bed": over_a_bed,
    "coefficients": on_a_road,
}


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("solver", [rusanov, rusanov_in_python])
def test_a_solver_gives_what_its_name_does(solver, name):
    problem = PROBLEMS[name]()
    own = eno.Simulation(problem, eno.FiniteVolume("weno5", solver))
    own.advance(problem.t_end)
    assert ("solver runs in Python" in repr(own)) == (solver is rusanov_in_python)
    expected = eno.solve(problem, eno.FiniteVolume("weno5", "rusanov"))
    assert own.state == pytest.approx(expected.state, abs=1e-10)


def test_a_solver_may_ask_the_law_about_its_own_states():
    def richtmyer(law, left, right):
        return law.flux((left + right) / 2 - 0.25 * (law.flux(right) - law.flux(left)))

    middle = (1 + 3) / 2 - 0.25 * (4.5 - 0.5)
    assert eno.riemann.flux(richtmyer, eno.Burgers(), 1, 3) == middle**2 / 2


def test_own_numerics_follow_a_variable():
    steepest, speed = [1.0], [1.0]

    def run(simulation):
        simulation.state = eno.Simulation(box(30)).state
        return simulation.rhs(0, simulation.state)

    scheme = eno.FiniteVolume(
        eno.MUSCL(lambda r: np.clip(r, 0, steepest[0])),
        lambda law, a, b: (law.flux(a) + law.flux(b) - speed[0] * (b - a)) / 2,
    )
    before = run(old := eno.Simulation(box(30), scheme))
    for variable in (steepest, speed):
        variable[0] += 0.5
        after = run(old)
        assert np.array_equal(after, run(eno.Simulation(box(30), scheme)))
        assert np.abs(after - before).max() > 0.1
        before = after


@pytest.mark.parametrize("part", ["limiter", "solver"])
def test_an_exception_in_own_numerics_reaches_the_caller(part):
    divisor = [1]
    limiter = eno.MUSCL(lambda r: np.clip(r, 0, 1 / divisor[0]))
    scheme = {
        "limiter": eno.FiniteVolume(limiter),
        "solver": eno.FiniteVolume("eno2", lambda *given: rusanov(*given) * (1 / divisor[0])),
    }[part]
    simulation = eno.Simulation(box(30), scheme)
    simulation.step()
    divisor[0] = 0
    with pytest.raises(ZeroDivisionError):
        simulation.step()
    assert simulation.steps == 1


def test_own_numerics_go_through_files(tmp_path):
    scheme = eno.FiniteVolume(eno.MUSCL(LIMITERS["van-leer"]), rusanov)
    solution = eno.solve(box(30), scheme)
    solution.save(tmp_path / "run.nc")
    assert np.array_equal(eno.load(tmp_path / "run.nc").state, solution.state)
    r, psi = scheme.reconstruction.plot().lines[0].get_data()
    assert psi == pytest.approx(LIMITERS["van-leer"](r))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: eno.MUSCL(lambda a, b: a), r"function of \(r\)"),
        (lambda: eno.MUSCL(abs, 1.5), "takes no parameter"),
        (lambda: eno.FiniteVolume(eno.MUSCL(lambda r: 2 * r / (1 + r))), "is not at r = -1"),
        (lambda: eno.FiniteVolume(eno.MUSCL(lambda r: [r, r])), "limiter must return shape"),
        (lambda: eno.classic.Hancock(limiter=abs), "by its name"),
        (lambda: eno.classic.Hancock(riemann=rusanov), "only FiniteVolume"),
        (lambda: eno.FiniteVolume("eno2", lambda a, b: a), r"function of \(law, left, right\)"),
        (lambda: eno.FiniteVolume("eno2", lambda law, a, b: a[0]), "solver must return shape"),
        (lambda: eno.FiniteVolume("eno2", lambda law, a, b: law.flux(a[1:])), "given to the law"),
    ],
)
def test_faulty_numerics_are_refused(build, message):
    with pytest.raises((TypeError, ValueError), match=message):
        eno.Simulation(box(30), build())
