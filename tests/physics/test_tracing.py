"""A law's functions in NumPy, run as recorded arithmetic."""

import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import numpy_euler
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from support import in_python, random_gas

import eno

LINE = eno.Grid((0, 1), cells=40)
STATES = np.random.default_rng(0).uniform(0.1, 0.9, (3, 37))
MATRIX = np.array([[2.0, 1, 0], [1, 0, 3], [0, 3, -1]])


def kernel(flux, states=STATES, **options):
    """The compiled law, which must not need Python."""
    law = eno.ConservationLaw(flux, len(states), **options)
    compiled = law._law_for(1, lambda: states)
    assert ", traced>" in repr(law)
    assert compiled.most_threads > 1
    return compiled


def by_views(q):
    result = q.copy()
    lower = result[1:]
    lower *= q[0]
    q[0] += 1
    result[0] = result[2] - q[0]
    return result


def by_rows(q):
    result = np.zeros_like(q)
    result[0], result[-1, :] = q[1], 2.5
    result[1, ...] = q[2] - 0.5
    result[result < 0] = 0
    return result


SPELLINGS = {
    "views": by_views,
    "rows": by_rows,
    "array": lambda q: (
        np.sqrt(np.array([q[1], q[0] * q[2], q[0]])) + np.array([*q[1:], np.ones(q.shape[1])]) * q
    ),
    "stack": lambda q: np.stack([q[2], *q[:2]]) + np.vstack([q[1:], q[0]]),
    "concatenate": lambda q: np.concatenate([q[None, 2], q[[1, 0]]])[::-1],
    "sums": lambda q: [q.sum(axis=0), np.prod(q[1:], 0), sum(q) - q.mean(axis=0)],
    "extremes": lambda q: [q.max(axis=0), np.min(q, axis=0), np.linalg.norm(q, axis=0)],
    "matrix": lambda q: MATRIX @ q + np.dot(MATRIX[0], q) * MATRIX[:, :1],
    "masks": lambda q: ((q > 0.5) + (q >= 0.3)) * q + (~(q < 0.7) & (q != 0) ^ (q <= 0.2)),
    "tests": lambda q: [(q > 0.3).all(axis=0), np.any(q > 0.7, 0), (q > 0.5).sum(axis=0)],
    "choices": lambda q: np.select([q < 0.3, q < 0.6], [q, -q], 1) + q.clip(0.2, 0.4),
    "numbers": lambda q: [1, np.float64(0.5), np.polyval([3, 0, 1], q[0])],
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_the_usual_spellings_are_traced_and_give_numpys_answer(name):
    fresh = np.random.default_rng(1).uniform(0, 1, (3, 300))
    expected = [np.broadcast_to(row, 300) for row in SPELLINGS[name](fresh.copy())]
    found = kernel(SPELLINGS[name]).evaluate(0, fresh)[0]
    assert found == pytest.approx(np.array(expected, dtype=float), rel=1e-14, abs=1e-15)


UNARY = """negative absolute sqrt square reciprocal sign exp expm1 log log1p log2 log10 sin cos tan
arcsin arccos arctan sinh cosh tanh cbrt floor isfinite isnan logical_not"""
BINARY = """add subtract multiply divide maximum minimum fmax fmin power arctan2 hypot heaviside
less less_equal greater greater_equal equal not_equal logical_and logical_or logical_xor"""
OPERATIONS = {
    **{name: lambda a, b, name=name: getattr(np, name)(a) for name in UNARY.split()},
    **{name: getattr(np, name) for name in BINARY.split()},
    **{f"power {k}": lambda a, b, k=k: a**k for k in (-2, -0.5, 0, 1.4, 1.5, 3, 7)},
    "where": lambda a, b: np.where(a, b, 2),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_is_numpys_even_for_zeros_and_nan(name):
    values = [0.0, -0.3, 0.3, 1, -1, 2.5, -7, np.inf, np.nan]
    a, b = states = np.reshape(np.meshgrid(values, values), (2, -1))
    with np.errstate(all="ignore"):
        expected = OPERATIONS[name](a, b).astype(float)
    found = kernel(lambda q: [OPERATIONS[name](*q), 0], STATES[:2]).evaluate(0, states)[0, 0]
    assert found == pytest.approx(expected, rel=1e-14, nan_ok=True)


@pytest.mark.parametrize("name", OPERATIONS)
def test_the_speed_is_each_operations_derivative(name):
    def flux(u):
        return 1.0 * OPERATIONS[name](0.9 * u, 0.2 + u * u)

    u = STATES[:1]
    near = [flux(u + k * 1e-5) for k in (-2, -1, 1, 2)]
    expected = (near[0] - 8 * near[1] + 8 * near[2] - near[3]) / 12e-5
    assert kernel(flux, u).evaluate(0, u)[1] == pytest.approx(expected, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize(
    ("flux", "speed"),
    [
        (abs, 0),
        (lambda u: np.maximum(u, 0), 0.5),
        (lambda u: u * np.sqrt(u * u) + u, 1),
        (lambda u: u * abs(u) ** 0.7 - u, -1),
        (lambda u: u**1.5, 0),
        (lambda u: np.where(u > 0, u**2 / u, 3 * u), 3),
    ],
)
def test_a_kink_or_a_root_at_zero_has_a_finite_speed(flux, speed):
    assert kernel(flux, STATES[:1]).evaluate(0, np.zeros((1, 1)))[1] == speed


@given(st.integers(2, 16), st.integers(0, 10**6), st.booleans(), st.sampled_from([1e-60, 1, 1e60]))
def test_derived_waves_are_those_of_the_matrix(size, seed, repeats, unit):
    rng = np.random.default_rng(seed)
    speeds = unit * np.sort(rng.integers(-2, 3, size) if repeats else rng.uniform(-1, 1, size))
    right = np.linalg.qr(rng.normal(size=(size, size)))[0] + rng.uniform(
        0, 0.5 / size, (size, size)
    )
    matrix = right * speeds @ np.linalg.inv(right)
    states = rng.uniform(1, 2, (size, 5))
    law = kernel(partial(np.matmul, matrix), states)
    found, left = law.evaluate(0, states)[1], law.left_eigenvectors(0, states)
    if size > 2 or not repeats:
        assert np.abs(found - speeds[:, None]).max() < 1e-13 * unit
    for point in range(5):
        rows = left[..., point]
        assert np.abs(rows @ matrix - speeds[:, None] * rows).max() < 1e-9 * unit
        assert np.linalg.cond(rows) < 100


def test_a_points_waves_do_not_depend_on_its_neighbours():
    states = eno.Euler().to_conserved(random_gas((10, 9))).reshape(4, -1)
    states[:, ::7], states[-1, ::11] = np.nan, -1.0
    law, order = kernel(partial(numpy_euler.flux, 0), states[:, 1:7]), np.argsort(states[1])
    for method in (law.evaluate, law.left_eigenvectors):
        moved = method(0, np.ascontiguousarray(states[:, order]))
        assert np.array_equal(moved, method(0, states)[..., order], equal_nan=True)
    assert np.isnan(law.evaluate(0, states)[1][:, ::11]).all()


@pytest.mark.parametrize("size", [2, 3, 4])
def test_missing_eigenvectors_give_way_to_the_conserved_variables(size):
    """A gas without pressure has one speed, and too few waves."""
    law = kernel(lambda q: q * q[1] / q[0], states := np.resize(STATES, (size, 37)))
    assert law.evaluate(0, states)[1] == pytest.approx(0 * states + states[1] / states[0], rel=1e-5)
    assert not law.left_eigenvectors(0, states)[~np.eye(size, dtype=bool)].any()


def burgers(flux):
    law = eno.ConservationLaw(flux, 1)
    return eno.Problem(law, LINE, lambda x: 1 + np.sin(2 * np.pi * x) / 2, eno.Periodic(), 0.1)


def in_place(u):
    result = np.empty(u.shape)
    result[:] = u * u / 2
    return result


def forgiving(u):
    try:
        return np.asarray(u, dtype=float) ** 2 / 2
    except TypeError:
        return u * u / 2


TABLE = np.linspace(-5, 5, 100001)
UNTRACEABLE = {
    "numpy.interp": lambda u: np.interp(u, TABLE, TABLE**2 / 2),
    "calls erf": lambda u: special.erfinv(special.erf(u * u / 20)) * 10,
    "branches on the data": np.vectorize(lambda u: u * u / 2 if u > -99 else 0.0, otypes=[float]),
    "array of its own": in_place,
    "of its own": forgiving,
    "different points": lambda u: u * u / 2 + 0 * np.isnan(u).sum(),
    "mixes the values": lambda u: u * u / 2 + 0 * np.asarray(u)[:, ::-1] ** 0,
    "by a mask": lambda u: (u * u / 2)[np.ones_like(u, dtype=bool)],
    "single points": lambda u: u[:, -(10**6) :] ** 2 / 2,
    "number of points": lambda u: u * u / 2 + 1e-30 * u.size,
    "another answer": lambda u: u * u / 2 if isinstance(u, np.ndarray) else u,
}


@pytest.mark.parametrize("reason", UNTRACEABLE)
def test_what_cannot_be_traced_runs_in_python_and_says_why(reason):
    simulation = eno.Simulation(problem := burgers(UNTRACEABLE[reason]))
    simulation.advance(0.1)
    for text in (repr(problem.equation), repr(simulation)):
        assert "the flux runs in Python" in text
        assert reason in text
    expected = eno.solve(replace(problem, equation=eno.Burgers())).state
    assert simulation.state == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("route", ["step", "advance", "callback", "before_stage", "rhs"])
def test_a_variable_that_changes_between_steps_is_followed(route):
    def run(wrap):
        gravity = [1.0]
        law = eno.ConservationLaw(
            wrap(lambda q: [q[1], q[1] ** 2 / q[0] + gravity[0] * q[0] ** 2 / 2]), 2
        )
        wave = eno.Problem(
            law, LINE, lambda x: (2 + np.sin(2 * np.pi * x), 0), eno.Periodic(), 0.02
        )
        simulation = eno.Simulation(wave, "fd-weno5")

        def change(*_):
            gravity[0] += 0.5

        if route == "callback":
            return eno.solve(wave, "fd-weno5", callback=change).state, simulation
        for k in range(3):
            change()
            if route == "advance":
                simulation.advance(0.01 * (k + 1))
            elif route == "rhs":
                simulation.state += 1e-3 * simulation.rhs(0, simulation.state)
            else:
                simulation.step(before_stage=change if route == "before_stage" else None)
        return simulation.state, simulation

    found, simulation = run(lambda function: function)
    assert repr(simulation).endswith(", traced>")
    assert found == pytest.approx(run(in_python)[0], abs=1e-7)


def test_a_function_may_stop_being_traceable_during_a_run():
    wrap = [lambda function: function]
    law = numpy_euler.euler(1, ())
    problem = replace(eno.problems.sod(40), equation=law)
    changing = replace(law, flux=lambda q: wrap[0](law.flux[0])(q))
    simulation = eno.Simulation(replace(problem, equation=changing))
    simulation.advance(0.1)
    wrap[0] = in_python
    simulation.advance(0.2)
    assert "runs in Python" in repr(simulation)
    assert simulation.solution().error() == pytest.approx(eno.solve(problem).error(), rel=0.02)


def test_a_flux_that_a_source_changes_goes_to_python():
    now = [0.0]

    def clock(u, x, t):
        now[0] = t
        return 0

    problem = replace(burgers(lambda u: 20 * now[0] * u), source=clock)
    simulation = eno.Simulation(problem, "fd-weno5", dt=0.001)
    simulation.advance(0.1)
    assert "changes during a step" in repr(simulation)
    assert simulation.state[0] == pytest.approx(problem.initial(LINE.centers[0] - 0.1), abs=1e-4)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_threads_and_a_restart_change_no_bit(scheme, tmp_path):
    problem = replace(eno.problems.quadrants((80, 70)), equation=numpy_euler.euler(2, ()))
    one, two = (eno.Simulation(problem, scheme, threads=threads) for threads in (1, 2))
    one.step()
    one.checkpoint(tmp_path / "run.nc")
    two.restore(tmp_path / "run.nc")
    one.step(), two.step()
    assert np.array_equal(one.state, two.state)


def test_a_traced_law_still_pickles():
    law = burgers(np.square).equation
    assert pickle.loads(pickle.dumps(law)) == law
