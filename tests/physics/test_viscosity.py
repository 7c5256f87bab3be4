"""Viscosity and diffusion, against manufactured and exact solutions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import (
    order_between,
    quick_and_slow,
    random_gas,
    ring,
    rough_grid,
    totals,
    wavy_edges,
    wavy_grid,
)

import eno

GAS = eno.NavierStokes(viscosity=lambda t: 0.01 * t**0.7, gas_constant=2)


def flow(*x):
    phases = 2 * np.pi * np.array(np.broadcast_arrays(*x))
    velocity = [0.3 * np.sin(phases.sum(axis=0) + k) * np.cos(phases[k - 1]) for k in range(len(x))]
    return (
        1 + 0.2 * np.sin(phases.sum(axis=0)),
        *velocity,
        1 + 0.2 * np.cos(phases[0] - phases[-1] + 1),
    )


def derivative(function, x, axis, h=2e-4):
    """Of fourth order."""

    def at(k):
        return np.array(function(*(line + k * h * (j == axis) for j, line in enumerate(x))))

    return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h)


def right_hand_side(*x, rounds=0, inviscid=0):
    """Of the equations for `flow`. With `rounds`, the last coordinate is a radius."""
    dims = len(x)

    def temperature(*x):
        return flow(*x)[-1] / (2 * flow(*x)[0])

    def fluxes(*x):
        density, *u, pressure = flow(*x)
        slopes = np.array([derivative(flow, x, k)[1:-1] for k in range(dims)])
        spreading = u[-1] / x[-1] if rounds else 0
        viscosity, swelling = GAS.viscosity(temperature(*x)), np.trace(slopes) + rounds * spreading
        stress = slopes + slopes.swapaxes(0, 1) - np.multiply.outer(np.eye(dims), 2 / 3 * swelling)
        stress = viscosity * stress - inviscid * np.multiply.outer(np.eye(dims), pressure)
        state, found = GAS.to_conserved(flow(*x)), []
        for k in range(dims):
            heat = viscosity * 7 / 0.72 * derivative(temperature, x, k)
            own = np.array([0 * density, *stress[k], (stress[k] * u).sum(axis=0) + heat])
            found.append(own - inviscid * u[k] * state)
        return np.array(found), viscosity * (2 * spreading - 2 / 3 * swelling)

    total = sum(derivative(lambda *x, k=k: fluxes(*x)[0][k], x, k) for k in range(dims))
    if rounds:
        through, hoop = fluxes(*x)
        total += rounds * through[-1] / x[-1]
        total[dims] -= rounds * hoop / x[-1]
    return total


def box(*cells, **options):
    return eno.Grid(*[(1, 2)] * len(cells), cells=cells, **options)


def bent_ring(n):
    x, y = wavy_grid((n, n + n // 4)).nodes
    return eno.CurvilinearGrid.from_nodes(x, y + 1, geometry="cylindrical")


GRIDS = {
    "1D": box,
    "2D": lambda n: box(n, n + n // 4),
    "3D": lambda n: box(n // 2, n // 2 + n // 8, n // 2 - n // 8),
    "stretched": lambda n: eno.Grid.from_edges(wavy_edges(n), wavy_edges(n + n // 4)),
    "wavy": lambda n: wavy_grid((n, n + n // 4)),
    "cylinder": lambda n: box(n, n + n // 4, geometry="cylindrical"),
    "sphere": lambda n: box(n, geometry="spherical"),
    "bent ring": bent_ring,
}


def viscous_rates(problem, scheme):
    runs = (eno.Simulation(replace(problem, equation=x), scheme) for x in (GAS, eno.Euler()))
    return np.subtract(*(run.rhs(0, run.state) for run in runs))


@pytest.mark.slow
def test_the_viscous_rates_of_finite_volumes_have_their_order_in_3d():
    def error(cells):
        grid = GRIDS["3D"](cells)
        modes = np.fft.fftn(right_hand_side(*grid.centers), axes=(1, 2, 3))
        for averaging in np.meshgrid(*map(np.fft.fftfreq, grid.shape), indexing="ij"):
            modes *= np.sinc(averaging)
        found = viscous_rates(eno.Problem(GAS, grid, flow, eno.Periodic(), 1), "fv-weno5")
        return np.abs(found - np.fft.ifftn(modes, axes=(1, 2, 3)).real).mean()

    assert order_between(error(48), error(96)) > 3.7


@quick_and_slow(
    ("name", "scheme", "order"),
    [(name, "fv-eno3", 3.7) for name in ("1D", "wavy", "cylinder", "sphere")]
    + [(name, "fd-weno5", 3.7) for name in ("1D", "2D", "cylinder")]
    + [("sphere", "fd-weno5", 1.9)],
    [(name, "fv-eno3", 3.7) for name in ("2D", "stretched", "bent ring")]
    + [("3D", "fd-weno5", 3.7), ("wavy", "fv-mc", 1.9)],
)
def test_the_viscous_rates_have_their_order(name, scheme, order):
    def error(cells):
        grid = GRIDS[name](cells)
        rounds = {None: 0, "cylindrical": 1, "spherical": 2}[grid.geometry]
        problem = eno.Problem(GAS, grid, flow, eno.Outflow() if rounds else eno.Periodic(), 1)
        found = viscous_rates(problem, scheme)
        law = eno.ConservationLaw([lambda q: 0 * q] * len(grid.shape), len(found))
        rates = eno.Problem(
            law, grid, lambda *x: right_hand_side(*x, rounds=rounds), eno.Outflow(), 0
        )
        inside = [slice(n // 4, -n // 4) if rounds else slice(None) for n in grid.shape]
        return np.abs(found - rates._initial_state(scheme[1] == "v"))[(..., *inside)].mean()

    assert order_between(error(24), error(48)) > order


@quick_and_slow(
    ("name", "scheme", "order"),
    [("2D", "fd-weno5", 3.7), ("wavy", "fv-eno3", 2.7)],
    [("2D", "fv-weno5", 3.7), ("wavy", "fv-weno5", 3.7), ("wavy", "fv-mc", 1.7)],
)
def test_a_manufactured_solution(name, scheme, order):
    def make(cells):
        known = {}

        def source(state, x, y, t):
            if (key := (x.flat[0], y.flat[0])) not in known:
                known[key] = -right_hand_side(x, y, inviscid=1)
            return known[key]

        return eno.Problem(
            GAS, GRIDS[name](cells), flow, eno.Periodic(), 0.03, source, lambda x, y, t: flow(x, y)
        )

    assert eno.convergence(make, scheme, [24, 48], field="velocity_x").orders()[-1] > order


@pytest.mark.parametrize(
    ("scheme", "order"), [("fv-weno5", 3.5), ("fd-weno5", 3.5), ("fv-eno3", 2.5)]
)
def test_beckers_shock(scheme, order):
    def make(cells):
        return replace(eno.problems.becker(cells), t_end=0.01)

    assert eno.convergence(make, scheme, [100, 200]).orders()[-1] > order


@pytest.mark.parametrize(
    ("scheme", "order"), [("fv-weno5", 3.5), ("fd-weno5", 3.5), ("fv-mc", 1.8)]
)
@pytest.mark.parametrize("own", [False, True])
def test_a_viscous_shock_of_burgers(scheme, order, own):
    def exact(x, t=0.0):
        return 0.5 - np.tanh((x - 0.5 * t) / 0.06)

    law = eno.Burgers(diffusivity=0.03)
    if own:
        law = eno.ConservationLaw(lambda q: q**2 / 2, 1, diffusivity=0.03)

    def make(cells):
        return eno.Problem(
            law, eno.Grid((-1, 1), cells=cells), exact, eno.Inflow(exact), 0.02, exact=exact
        )

    assert eno.convergence(make, scheme, [200, 400]).orders()[-1] > order


@pytest.mark.parametrize(
    ("name", "order"), [("2D", 3.7), ("wavy", 3.7), ("stretched", 3.7), ("3D", 3.5)]
)
def test_heat_decays_at_its_rate_with_a_step_that_limits_itself(name, order):
    def exact(*x_and_t):
        *x, t = x_and_t
        return np.sin(2 * np.pi * sum(x)) * np.exp(-4 * np.pi**2 * len(x) * t)

    def make(cells):
        return eno.Problem(
            eno.Advection(0, diffusivity=1), GRIDS[name](cells), lambda *x: exact(*x, 0),
            eno.Periodic(), 0.002, exact=exact,
        )  # fmt: skip

    assert eno.convergence(make, "fv-eno3", [24, 48]).orders()[-1] > order


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("end", ["xmin", "xmax"])
def test_an_inflow_holds_its_value_and_a_wall_or_an_outflow_insulates(scheme, end):
    def exact(x, t=0.0):
        return np.sin(np.pi / 2 * (x if end == "xmin" else 1 - x)) * np.exp(-(np.pi**2) * t / 4)

    for other in (eno.Wall(), eno.Outflow()):
        sides = {"x": other, end: eno.Inflow(0)}
        rod = eno.Problem(
            eno.Advection(0, diffusivity=1),
            eno.Grid((0, 1), cells=20),
            exact,
            sides,
            0.2,
            exact=exact,
        )
        assert eno.solve(rod, scheme).error("linf") < 1e-4


def test_each_variable_has_its_own_diffusivity():
    law = eno.ConservationLaw(lambda q: q, 2, diffusivity=(0, 0.02))
    waves = eno.Problem(law, box(64), lambda x: [np.sin(2 * np.pi * x)] * 2, eno.Periodic(), 0.25)
    heights = np.linalg.norm(eno.solve(waves, "fd-weno5").state, axis=1) / 32**0.5
    assert_allclose(heights, [1, np.exp(-0.02 * np.pi**2)], rtol=1e-4)


def couette(axis, dims, cells=16, solid=False):
    """The lower wall is adiabatic, and the upper one slides and is held at 1."""
    along, speed = (axis + 1) % dims, 0.8

    def exact(*x):
        y = x[axis]
        temperature = 1 + 0.72 * speed**2 / 7 * (1 - y**2)
        return 1 / temperature, *(speed * y * (k == along) for k in range(dims)), 1

    pad = 3 * solid
    bounds = [(-pad / cells, 1) if k == axis else (0, 4) for k in range(dims)]
    shape = [cells + pad if k == axis else 2 + k for k in range(dims)]
    grid = eno.Grid(*bounds, cells=shape, solid=lambda *x: x[axis] < 0)
    sides = dict.fromkeys("xyz"[:dims], eno.Periodic()) | {"xyz"[axis]: eno.NoSlip()}
    sides["xyz"[axis] + "max"] = eno.NoSlip(speed * np.eye(dims)[along], 1)
    rest = (1, *[0] * dims, 1)
    return eno.Problem(eno.NavierStokes(viscosity=0.2), grid, rest, sides, 16), exact


@pytest.mark.parametrize(
    ("scheme", "axis", "dims", "solid"),
    [
        ("fv-eno3", 0, 2, False),
        ("fv-eno3", 1, 2, True),
        ("fd-weno5", 1, 2, False),
        ("fd-weno5", 2, 3, True),
    ],
)
def test_couette_flow(scheme, axis, dims, solid):
    problem, exact = couette(axis, dims, solid=solid)
    solution, fluid = eno.solve(problem, scheme), ~problem.grid.solid
    density, *velocity, _ = exact(*problem.grid.centers)
    along = (axis + 1) % dims
    assert_allclose(solution["temperature"][fluid], 1 / density[fluid], rtol=1e-3)
    assert_allclose(solution["velocity_" + "xyz"[along]][fluid], velocity[along][fluid], atol=8e-4)
    shear = 0.2 * 0.8 * 4 ** (dims - 1)
    assert solution.force("solid" if solid else "xyz"[axis] + "min")[along] == pytest.approx(
        shear, rel=1e-3
    )
    assert solution.force("xyz"[axis] + "max")[along] == pytest.approx(-shear, rel=1e-3)


def test_flow_between_turning_cylinders():
    sides = {
        "xmin": eno.NoSlip(lambda x, y: (-0.3 * y, 0.3 * x), 1), "xmax": eno.NoSlip(temperature=1),
        "y": eno.Periodic(),
    }  # fmt: skip
    problem = eno.Problem(eno.NavierStokes(viscosity=0.1), ring((12, 40)), (1, 0, 0, 1), sides, 8)
    radius = np.hypot(*problem.grid.centers)
    assert_allclose(eno.solve(problem)["speed"], 0.1 * (4 / radius - radius), atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["fd-weno5", "fv-eno3"])
def test_flow_along_a_pipe_is_poiseuilles(scheme):
    grid = eno.Grid((0, 4), (0, 1), cells=(3, 16), geometry="cylindrical")
    problem = eno.Problem(
        eno.NavierStokes(viscosity=0.2), grid, (1, 0, 0, 1),
        {"x": eno.Periodic(), "y": eno.NoSlip(temperature=1)}, 8,
        source=lambda q, x, r, t: (0, 0.08, 0, 0.08 * q[1] / q[0]),
    )  # fmt: skip
    solution = eno.solve(problem, scheme)
    assert_allclose(solution["velocity_x"], 0.1 * (1 - grid.centers[1] ** 2), atol=3e-4)
    assert solution.force("ymax")[0] == pytest.approx(0.08 * 4 * np.pi, rel=1e-3)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("side", [eno.Wall(), eno.Wall(mirror=True), eno.Outflow()])
def test_a_stream_slips_past_other_sides(scheme, side):
    problem = eno.Problem(GAS, box(9, 12), (1, 0.5, 0, 1), {"x": eno.Periodic(), "y": side}, 0.1)
    assert_allclose(eno.solve(problem, scheme)["velocity_x"], 0.5, rtol=1e-14)
    solid = box(9, 12, solid=lambda x, y: y < 1.3)
    problem = replace(problem, grid=solid, boundary={**problem.boundary, "solid": eno.Wall()})
    assert_allclose(eno.solve(problem, scheme)["velocity_x"][~solid.solid], 0.5, rtol=1e-14)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.integers(0, 99), st.sampled_from(["fv-eno1", "fv-mc", "fv-eno3", "fv-weno5"]),
    st.sampled_from([1e-3, 0.1, 10]),
)  # fmt: skip
def test_a_closed_box_keeps_its_mass_and_energy_on_any_grid(seed, scheme, viscosity):
    rng = np.random.default_rng(seed)
    solid = rng.random((14, 11)) < 0.1
    grids = [
        eno.Grid.from_edges(*(np.cumsum(rng.uniform(0.01, 0.2, n)) for n in (15, 12)), solid=solid),
        rough_grid((14, 11), seed),
        eno.Grid((0, 1), (0, 1), cells=(14, 11), solid=solid, geometry="cylindrical"),
    ]
    gas = eno.NavierStokes(viscosity=viscosity)
    run = eno.Simulation(
        eno.Problem(gas, grids[seed % 3], random_gas((14, 11), seed), eno.NoSlip(), 9), scheme
    )
    start = run.solution()
    for _ in range(60):
        run.step()
    assert_allclose(totals(run.solution())[[0, 3]], totals(start)[[0, 3]], rtol=1e-13)
    assert np.nanmean(run.solution()["speed"]) < np.nanmean(start["speed"])
    assert run.solution().stats["retries"] == 0


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_mirrored_data_give_the_mirrored_answer_across_tiles(scheme):
    def run(state, solid):
        grid = eno.Grid(*((0, n / 128) for n in solid.shape), cells=solid.shape, solid=solid)
        return eno.solve(eno.Problem(GAS, grid, state, eno.NoSlip(), 2e-3), scheme)["pressure"]

    state, solid = random_gas((45, 270)), np.random.default_rng(1).random((45, 270)) < 0.01
    expected = run(state, solid)
    mirrored = state[:, ::-1] * np.reshape([1, -1, 1, 1], (4, 1, 1))
    assert_array_equal(run(mirrored, solid[::-1])[::-1], expected)
    assert_array_equal(run(state[[0, 2, 1, 3]].swapaxes(1, 2), solid.T).T, expected)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("name", ["blast_waves", "double_rarefaction", "leblanc"])
def test_strong_waves_stay_physical(scheme, name):
    problem = getattr(eno.problems, name)(100)
    gas = eno.NavierStokes(problem.equation.gamma, viscosity=lambda t: 1e-5 * np.sqrt(t))
    assert eno.solve(replace(problem, equation=gas), scheme)["pressure"].min() > 0


def test_an_isothermal_atmosphere_stays_at_rest():
    air = eno.problems.atmosphere(40)
    gas = eno.NavierStokes(viscosity=0.01, potential=air.equation.potential)
    assert (
        np.abs(eno.solve(replace(air, equation=gas, boundary=eno.NoSlip()))["velocity"]).max()
        < 1e-12
    )


def test_a_viscosity_follows_a_variable_that_changes_between_steps():
    def shear(x, y):
        return 1, 0, 0.1 * np.sin(2 * np.pi * x), 1

    factor = [0.01]
    gas = eno.NavierStokes(viscosity=lambda t: factor[0] + 0 * t)
    grid = eno.Grid((0, 1), (0, 1), cells=(16, 6))
    run = eno.Simulation(eno.Problem(gas, grid, shear, eno.Periodic(), 1))
    start = run.state[2].max()
    run.advance(0.5)
    factor[0] = 0.03
    run.advance(1)
    decay = np.exp(-((2 * np.pi) ** 2) * 0.5 * (0.01 + 0.03))
    assert run.state[2].max() / start == pytest.approx(decay, rel=0.01)


def test_the_units_do_not_matter():
    def run(speed, length):
        gas = eno.NavierStokes(viscosity=lambda t: 0.01 * speed * length * np.sqrt(t) / speed)
        grid = eno.Grid((0, length), cells=40)
        state = random_gas((40,)) * [[1], [speed], [speed**2]]
        return eno.solve(eno.Problem(gas, grid, state, eno.NoSlip(), 0.05 * length / speed))[
            "density"
        ]

    assert_allclose(run(340, 1e-3), run(1, 1), rtol=1e-9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: eno.NavierStokes(viscosity=-1), "viscosity must be at least 0"),
        (lambda: eno.NavierStokes(viscosity=1, prandtl=0), "prandtl must be greater than 0"),
        (lambda: eno.Burgers(diffusivity=-1), "diffusivity must be at least 0"),
        (lambda: eno.ConservationLaw(abs, 2, diffusivity=(1, 2, 3)), "one for each of"),
        (lambda: eno.NoSlip(temperature=0), "temperature must be greater than 0"),
        (lambda: viscous_box(eno.NoSlip(), eno.Euler()), "NoSlip is for NavierStokes"),
        (
            lambda: viscous_box(
                {"x": eno.Wall(), "y": eno.Wall(), "solid": eno.NoSlip()}, eno.Euler()
            ),
            "NoSlip is for",
        ),
        (
            lambda: viscous_box({"x": eno.Wall(), "y": eno.Wall(), "solid": eno.Outflow()}),
            "a Wall or a NoSlip",
        ),
        (lambda: viscous_box(eno.NoSlip((1, 0))), "must be along the wall"),
        (lambda: viscous_box(eno.NoSlip(1)), "needs 2 components"),
        (lambda: viscous_box(eno.NoSlip(temperature=lambda x, y: x - 1.5)), "must be positive"),
        (
            lambda: viscous_box(eno.Wall(), eno.NavierStokes(viscosity=lambda t: t - 2)),
            "is -1 at a temperature of 1",
        ),
        (
            lambda: eno.solve(viscous_box(eno.Wall()), "hancock"),
            "no stages in which to add viscosity",
        ),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def viscous_box(boundary, equation=GAS):
    return eno.Problem(equation, box(8, 6), (1, 0, 0, 1), boundary, 0.1)
