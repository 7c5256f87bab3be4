"""eno inside another program."""

import gc
import multiprocessing
import os
import pickle
import resource
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import density_wave, random_gas, run_python, totals, wavy, wavy_grid
from threadpoolctl import threadpool_limits

import eno
from eno._core.config import thread_count


def test_solve_ivp_drives_rhs():
    problem = replace(eno.problems.advection_2d((16, 24)), t_end=0.2)
    simulation = eno.Simulation(problem, "fv-weno5")
    result = solve_ivp(simulation.rhs, (0, 0.2), simulation.state.ravel(), rtol=1e-8, atol=1e-10)
    assert result.y[:, -1] == pytest.approx(
        eno.solve(problem, "fv-weno5", cfl=0.1).state.ravel(), abs=1e-6
    )


def test_an_inflow_function_is_asked_again_at_the_same_time():
    host = {"u": 1.0}
    inflow = eno.Inflow(lambda x, t: host["u"])
    simulation = eno.Simulation(
        eno.Problem(eno.Advection(1), eno.Grid((0, 1), cells=8), 0, inflow, 1)
    )
    first = simulation.rhs(0, simulation.state)[0, 0]
    host["u"] = 3.0
    assert (first, simulation.rhs(0, simulation.state)[0, 0]) == (8, 24)


@pytest.mark.parametrize("stepper", ["euler", "rk3", "ssprk54", "rk4-casper"])
@pytest.mark.parametrize(
    ("scheme", "grid"),
    [
        ("fv-eno3", eno.Grid((0, 1), cells=30)),
        (
            "fd-weno5",
            eno.Grid((0, 1), (0, 2), cells=(30, 270), solid=lambda x, y: (x < 0.2) & (y < 0.2)),
        ),
        (
            "fv-eno2",
            eno.Grid.from_edges(np.linspace(1, 2, 7) ** 2, np.arange(6), np.arange(5) ** 1.5),
        ),
        ("fv-eno3", wavy_grid((12, 9))),
    ],
)
def test_the_boundary_fluxes_account_for_the_change(scheme, grid, stepper):
    dims = len(grid.shape)
    sides = {
        "x": eno.Outflow(),
        "xmin": eno.Inflow((1, *[0.5] * dims, 1)),
        "y": eno.Wall(),
        "z": eno.Outflow(),
    }
    sides = {key: side for key, side in sides.items() if key[0] in "xyz"[:dims]}
    simulation = eno.Simulation(
        eno.Problem(eno.Euler(), grid, random_gas(grid.shape), sides, 1), scheme, stepper=stepper
    )
    before, dt = totals(simulation.solution()), simulation.step()
    names = [axis + end for axis in "xyz"[:dims] for end in ("min", "max")]
    lost = sum(simulation.boundary_flux(name).reshape(dims + 2, -1).sum(axis=1) for name in names)
    rows = [0, -1] if grid.solid.any() else slice(None)  # a solid takes momentum
    assert (before - totals(simulation.solution()))[rows] == pytest.approx(
        dt * lost[rows], abs=1e-14 * before.max()
    )


def halves(cells, axis, curved, scheme):
    """A periodic flow on the whole box, and on its two halves along an axis."""

    def problem(bounds, shape, boundary):
        box = [bounds if k == axis else (0, 1) for k in range(len(cells))]
        grid = (
            eno.CurvilinearGrid.from_mapping(wavy, *box, cells=shape)
            if curved
            else eno.Grid(*box, cells=shape)
        )
        return replace(density_wave(grid), boundary=boundary)

    shape = [n // 2 if k == axis else n for k, n in enumerate(cells)]
    shared = eno.Inflow((1, *[0] * len(cells), 1))
    sides = {
        name: shared if k == axis else eno.Periodic() for k, name in enumerate("xyz"[: len(cells)])
    }
    parts = [problem(bounds, shape, sides) for bounds in ((0, 0.5), (0.5, 1))]
    return [
        eno.Simulation(part, scheme) for part in (problem((0, 1), cells, eno.Periodic()), *parts)
    ]


def coupling_error(cells, axis, curved, scheme):
    whole, lower, upper = halves(cells, axis, curved, scheme)
    first, last = ("xyz"[axis] + end for end in ("min", "max"))

    def both(t, state):
        a, b = np.split(state, 2, axis + 1)
        for own, other, theirs in ((lower, upper, b), (upper, lower, a)):
            own.set_outside(first, other.inside(last, theirs))
            own.set_outside(last, other.inside(first, theirs))
        return np.concatenate([lower.rhs(t, a), upper.rhs(t, b)], axis + 1)

    start, state, dt = whole.solution(), whole.state.copy(), 0.1 / max(cells)
    for _ in range(max(cells) // 2):
        second = state + dt * both(0, state)
        third = 0.75 * state + 0.25 * (second + dt * both(0, second))
        state = state / 3 + 2 / 3 * (third + dt * both(0, third))
        whole.step(dt)
    coupled = replace(whole.solution(), state=state)
    assert totals(coupled) == pytest.approx(totals(start), abs=1e-13)
    return np.abs(state[0] - whole.state[0]).mean()


@pytest.mark.parametrize(
    ("cells", "axis", "curved", "scheme"),
    [
        ((40,), 0, False, "fv-eno3"),
        ((24, 18), 0, False, "fv-eno3"),
        ((24, 18), 1, True, "fv-eno3"),
        ((24, 18), 1, False, eno.FiniteDifference(eno.WENO(5, eps=1e-6))),
        ((10, 12, 14), 1, False, "fv-eno3"),
    ],
)
def test_two_coupled_halves_conserve_and_match_the_whole(cells, axis, curved, scheme):
    coarse, fine = (coupling_error([k * n for n in cells], axis, curved, scheme) for k in (1, 2))
    assert fine < max(coarse / 2**2.6, 1e-15)


def test_a_host_sets_the_outside_state_at_each_stage():
    grid, times = eno.Grid((0, 1), cells=20), []
    given = eno.Problem(eno.Advection(1), grid, 0, eno.Inflow(lambda x, t: np.sin(9 * t)), 1)
    hosted, plain = eno.Simulation(replace(given, boundary=eno.Inflow(0))), eno.Simulation(given)

    def feed(t, state):
        assert not state.flags.writeable
        times.append(t)
        hosted.set_outside("xmin", [np.sin(9 * t)])

    for _ in range(5):
        hosted.step(0.02, before_stage=feed), plain.step(0.02)
    assert times[:3] == [0, 0.02, 0.01]
    assert np.array_equal(hosted.state, plain.state)


def test_bad_coupling_is_refused():
    simulation = eno.Simulation(eno.problems.shu_osher(20))
    for call, message in (
        (lambda: simulation.boundary_flux("xmin"), "no flux to read"),
        (lambda: simulation.set_outside("xmax", (1, 0, 1)), "must be an Inflow"),
        (lambda: simulation.set_outside("xmin", (1, 0)), "must have shape"),
        (lambda: simulation.set_outside("xmin", (1, 5, 1)), "admissible"),
        (lambda: simulation.inside("ymin"), "choose from xmin, xmax"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


PROBLEMS = [
    replace(eno.problems.quadrants((90, 70)), t_end=0.02),
    replace(eno.problems.sod(300), equation=eno.Euler(5 / 3)),
    eno.problems.traffic(60),
    eno.problems.dam_break(60),
    eno.problems.acoustics(60),
    eno.problems.obstacle(18),
]


@pytest.mark.parametrize("pool", ["threads", "fork", pytest.param("spawn", marks=pytest.mark.slow)])
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork")
def test_simulations_run_side_by_side(pool):
    expected = [eno.solve(problem, threads=2) for problem in PROBLEMS]
    if pool == "threads":
        with ThreadPoolExecutor(6) as workers:
            found = list(workers.map(eno.solve, PROBLEMS))
    else:
        with multiprocessing.get_context(pool).Pool(2) as workers:
            found = workers.map_async(eno.solve, PROBLEMS).get(120)
    for a, b in zip(found, expected, strict=True):
        assert np.array_equal(a.state, b.state)
        assert a.scheme == b.scheme == pickle.loads(pickle.dumps(b.scheme))


def test_limits_on_threads_are_respected():
    if not eno._compiled.machine.has_openmp():
        pytest.skip("built without OpenMP")
    with threadpool_limits(3, "openmp"):
        assert thread_count(None) == 3
    code = """if True:
        import eno, os
        eno.Simulation(eno.problems.quadrants(200)).step()
        print(len(os.listdir("/proc/self/task")))
    """
    for threads in ("1", "3"):
        environment = os.environ | {"OMP_NUM_THREADS": threads, "OPENBLAS_NUM_THREADS": "1"}
        assert run_python(code, environment).stdout.strip() == threads


def test_the_import_is_light_and_writes_nothing():
    code = """if True:
        import os, sys
        sys.dont_write_bytecode, written = True, []

        def watch(event, arguments):
            if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
                written.extend({arguments[0]} - {os.devnull})

        sys.addaudithook(watch)
        import eno
        written = [path for path in written if "meson" not in path]  # an editable build's log
        print(written, sorted({"matplotlib", "xarray", "scipy", "tqdm"} & set(sys.modules)))
    """
    assert run_python(code).stdout.strip() == "[] []"


@pytest.mark.slow
@pytest.mark.parametrize("count", [600, 10_000])
def test_dropped_simulations_free_their_memory(count):
    problems = [
        eno.problems.sod(50),
        eno.problems.dam_break(50),
        eno.problems.shu_osher(50),
        eno.problems.traffic(50),
    ]

    def churn(count):
        for k in range(count):
            simulation = eno.Simulation(problems[k % 4], "fd-weno5" if k % 3 else "fv-eno3")
            simulation.step()
        last = weakref.ref(simulation)
        del simulation
        assert last() is None
        gc.collect()
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1]) * resource.getpagesize(), len(gc.get_objects())

    before, after = churn(200), churn(count)
    assert after[0] - before[0] < 1e6
    assert after[1] - before[1] < 100
