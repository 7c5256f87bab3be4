"""The flow passes through a wake cut as through any face, and walls feel its force."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quick_and_slow, random_gas, ring, totals

import eno


def slit(cells, side):
    """Parabolas round a half line, which is the whole of one side."""

    def mapping(*index):
        along, across = index[:: 1 if side[0] == "y" else -1]
        z = (along + 1j * (across if side.endswith("min") else 0.6 - across)) ** 2
        return z.real, z.imag

    order = slice(None, None, 1 if side[0] == "y" else -1)
    return eno.CurvilinearGrid.from_mapping(
        mapping, *[(-2, 2), (0, 0.6)][order], cells=(4 * cells, 5 * cells // 8)[order]
    )


def hill(x, y, t=0.0, diffusivity=0.0):
    width = 0.1 + 4 * diffusivity * t
    return 0.1 / width * np.exp(-((x - 2 - 0.3 * t) ** 2 + (y + 0.1 - t) ** 2) / width)


def gas(x, y, t=0.0):
    return 1 + hill(x, y, t), 0.3, 1, 1, hill(y + 2.1 - t, x - 2.1 - 0.3 * t)


def heat(x, y, t=0.0):
    return hill(x, y, t, 0.1)


FLOWS = {
    "density": (eno.Euler(tracers=["dye"]), gas),
    "dye": (eno.Euler(tracers=["dye"]), gas),
    "u": (eno.Advection((0.3, 1), diffusivity=0.1), heat),
}


@quick_and_slow(
    ("field", "side", "scheme", "order"),
    [
        ("density", "ymin", "fv-weno5-z", 3.7),
        ("density", "xmax", "fv-eno3", 2.6),
        ("dye", "ymax", "fv-eno3", 2.6),
        ("u", "xmin", "fv-weno5-z", 3.7),
    ],
    [("density", side, "fv-weno5-z", 3.7) for side in ("xmin", "xmax", "ymax")],
)
def test_the_rates_beside_it_have_the_full_order(field, side, scheme, order):
    def error(cells):
        (equation, exact), grid = FLOWS[field], slit(cells, side)
        sides = {"x": eno.Inflow(exact), "y": eno.Inflow(exact), side: eno.WakeCut(eno.Wall())}
        problem = eno.Problem(equation, grid, exact, sides, 1, exact=exact)
        run, later = eno.Simulation(problem, scheme), (problem._exact_at(t) for t in (1e-4, -1e-4))
        rates = np.subtract(*(problem._discretise("exact", x, True) for x in later)) / 2e-4
        x, y = grid.centers
        return np.abs(run.rhs(0, run.state) - rates)[-(field == "dye")][
            np.hypot(x - 2, y) < 0.6
        ].mean()

    assert np.log2(error(24) / error(48)) > order


@pytest.mark.parametrize(
    "scheme", ["fv-eno1", "fv-mc", "fv-eno3", "fv-eno4", "fv-weno5", "fv-weno7"]
)
@pytest.mark.parametrize("viscosity", [0, 0.01])
def test_nothing_is_lost_in_it(scheme, viscosity):
    grid = eno.problems.airfoil((80, 14), section="4415").grid
    equation = eno.NavierStokes(viscosity=viscosity, tracers=["dye"])
    state = [*random_gas(grid.shape), np.random.default_rng(1).random(grid.shape)]
    sides = {"x": eno.Wall(), "ymin": eno.WakeCut(eno.NoSlip()), "ymax": eno.Wall()}
    run = eno.Simulation(eno.Problem(equation, grid, state, sides, 1), scheme)
    for _ in range(5):
        run.step()
        fluxes = run.boundary_flux("ymin")
        assert np.abs(fluxes[0, :10]).min() > 0
        assert_allclose(fluxes[:, :10], -fluxes[:, :-11:-1], rtol=1e-11, atol=1e-14)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5"])
def test_a_symmetric_flow_stays_so(scheme):
    """Its metrics are so only to round-off, which the stencils' switches magnify in a long run."""
    solution = eno.solve(eno.problems.airfoil((64, 12), mach=0.6, angle=0), scheme, steps=30)
    assert_allclose(solution["pressure"], solution["pressure"][::-1], rtol=1e-13)
    assert abs(solution.force("ymin")[1]) < 1e-13


def test_a_uniform_stream_stays_so_with_a_source_and_any_other_side():
    stream = (1, 0.4, 0.7, 1)
    for otherwise in (eno.Inflow(stream), eno.Outflow(), eno.GhostState(lambda gas, x, y, t: gas)):
        problem = eno.problems.airfoil((48, 10), section="2412")
        sides = {"x": eno.Outflow(), "ymin": eno.WakeCut(otherwise), "ymax": eno.Inflow(stream)}
        run = eno.Simulation(
            replace(problem, initial=stream, boundary=sides, source=lambda q, x, y, t: q)
        )
        assert_allclose(run.rhs(0, run.state), run.state, rtol=1e-9)


def test_a_blast_crosses_it_and_is_kept():
    grid = eno.problems.airfoil((64, 12)).grid

    def blast(x, y):
        return 1, 0, 0, 1e-6 + (np.hypot(x - 1.1, y - 0.1) < 0.09)

    sides = {"x": eno.Wall(), "ymin": eno.WakeCut(eno.Wall()), "ymax": eno.Wall()}
    run = eno.Simulation(eno.Problem(eno.Euler(), grid, blast, sides, 1))
    start = run.solution()
    run.advance(0.5)
    assert run.solution()["pressure"][grid.centers[1] < 0].max() > 1e-2
    assert_allclose(totals(run.solution())[[0, 3]], totals(start)[[0, 3]], rtol=1e-12)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5", "hancock"])
def test_still_gas_pushes_with_its_pressure(scheme):
    grid = eno.Grid((0, 2), (0, 3), cells=(10, 12), solid=lambda x, y: (x > 1.2) & (y < 1))
    solution = eno.solve(eno.Problem(eno.Euler(), grid, (1, 0, 0, 2), eno.Wall(), 0), scheme)
    forces = [solution.force(side) for side in ("xmin", "xmax", "ymin", "ymax", "solid")]
    assert_allclose(forces, [(-6, 0), (4, 0), (0, -2.4), (0, 4), (2, -1.6)], atol=1e-12)


def test_a_body_in_an_atmosphere_is_buoyed_by_the_weight_that_it_displaces():
    grid = eno.Grid(
        (0, 1), (0, 1), cells=(16, 20), solid=lambda x, y: np.hypot(x - 0.5, y - 0.5) < 0.2
    )

    def air(x, y):
        return np.exp(-y), 0, 0, np.exp(-y)

    problem = eno.Problem(eno.Euler(potential=lambda x, y: y), grid, air, eno.Wall(), 0)
    weight = (air(*grid.centers)[0] * grid.volumes)[grid.solid].sum()
    assert_allclose(eno.solve(problem).force("solid"), (0, weight), atol=1e-3 * weight)


def test_a_ramp_feels_the_pressure_behind_its_shock():
    problem = eno.problems.ramp(36)
    behind, length = problem.exact(1.0, 0.18, 0)[3], problem.grid.nodes[0].max()
    drag = eno.solve(problem).force("ymin")[0]
    assert drag == pytest.approx(behind * length * np.tan(np.radians(10)), rel=0.01)


def test_a_file_keeps_the_cut_and_gives_the_force(tmp_path):
    problem = eno.problems.airfoil(32)
    equation = eno.NavierStokes(viscosity=0.01)
    sides = {**problem.boundary, "ymin": eno.WakeCut(eno.NoSlip(temperature=0.8))}
    solution = eno.solve(replace(problem, equation=equation, boundary=sides, t_end=0.05))
    solution.save(tmp_path / "wing.nc")
    loaded = eno.load(tmp_path / "wing.nc")
    assert (loaded.problem.equation, loaded.problem.boundary) == (equation, sides)
    assert_allclose(loaded.force("ymin"), solution.force("ymin"), rtol=1e-12)


def with_cut(grid, equation=None, side=None):
    sides = {"x": eno.Wall(), "y": eno.Wall(), "ymin": side or eno.WakeCut(eno.Wall())}
    return eno.Problem(equation or eno.Euler(), grid, (1, 0, 0, 1), sides, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: eno.WakeCut(eno.Periodic()), "only a whole side"),
        (lambda: with_cut(eno.Grid((0, 1), (0, 1), cells=5)), "no two of ymin do"),
        (lambda: with_cut(ring((6, 20))), "no two of ymin do"),
        (
            lambda: with_cut(slit(8, "ymin"), eno.Euler(potential=np.hypot)),
            "does not work with gravity",
        ),
        (
            lambda: with_cut(
                eno.CurvilinearGrid.from_nodes(*slit(8, "ymin").nodes, solid=lambda x, y: x > 3)
            ),
            "without solid cells",
        ),
        (
            lambda: with_cut(
                slit(8, "ymin"),
                side=eno.Piecewise(
                    lambda x, y: np.arange(32) < 9, eno.WakeCut(eno.Wall()), eno.Wall()
                ),
            ),
            "on both sides",
        ),
        (lambda: eno.problems.airfoil(section="12"), "four digits"),
        (lambda: eno.problems.airfoil(section="2012"), "no place for its camber"),
        (lambda: eno.solve(eno.problems.sod(20)).force("xmin"), "xmin has no wall"),
        (lambda: eno.solve(eno.problems.sod(20)).force("solid"), "no solid cells"),
        (lambda: eno.solve(replace(eno.problems.swirl(12), t_end=0)).force("xmin"), "no momentum"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
